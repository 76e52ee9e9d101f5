"""`noidle solve` and `noidle explain`."""

import json
from typing import Annotated

import typer

from noidle_core import charts, schedule_files, selection, solving
from noidle_core.cli import arguments, report
from noidle_core.cli.arguments import (
    Debug,
    Disable,
    Encoding,
    File,
    From,
    Goal,
    Json,
    Member,
    NoIdle,
    Plugins,
    Seed,
    SolverOptions,
    TimeLimit,
)
from noidle_core.cli.chart import chart
from noidle_core.cli.console import Console, Exit, running
from noidle_core.cli.layout import columns
from noidle_core.cli.live import live_progress
from noidle_core.files import check_writable, suffix_among, write_atomically
from noidle_core.instance import describe
from noidle_core.objective import Status
from noidle_core.result import Result, to_json

_EXITS = {Status.INFEASIBLE: Exit.INFEASIBLE, Status.UNKNOWN: Exit.NO_ANSWER}


def solve(
    file: File,
    solver: Annotated[str | None, typer.Option(metavar="NAME", help="Use this solver alone.")] = None,
    objective: Goal = "makespan",
    no_idle: NoIdle = None,
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads; by default one a core.")] = None,
    option: SolverOptions = None,
    initial: Annotated[
        str | None, typer.Option(metavar="FILE", help="A saved schedule to start from.")
    ] = None,
    as_json: Json = False,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Save the schedule: .json, .csv or .xlsx."),
    ] = None,
    gantt: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the chart: .png, .svg or .pdf.")
    ] = None,
    format: From = None,
    member: Member = None,
    encoding: Encoding = None,
    plugin: Plugins = None,
    disable: Disable = None,
    debug: Debug = False,
) -> None:
    """Find the best schedule, or prove that there is none.

    Ctrl-C ends the search with the best schedule so far. The exit code is 3 for infeasible and 4 for unknown.
    """
    with running(plugin, disable, debug) as (console, registry):
        shop = arguments.load(file, format, member, encoding, no_idle, registry)
        for path, suffixes in ((output, schedule_files.SUFFIXES), (gantt, charts.SUFFIXES)):
            if path is not None:
                suffix_among(path, suffixes)
                arguments.check_not_an_input(path, [file])
                check_writable(path)
        start = None if initial is None else schedule_files.read_schedule(initial, encoding=encoding)
        with live_progress(console, time_limit) as progress:
            result = solving.solve(
                shop,
                solver,
                objective,
                time_limit,
                seed,
                workers,
                options=arguments.option_values(option),
                initial=start,
                progress=progress,
                registry=registry,
            )
        if as_json:
            console.write(to_json(result))
        else:
            choice = ""
            if used := registry.solvers.get(result.solver):
                verdict = selection.ask(used, selection.reduced(shop).shop, result.objective)
                choice = f"{'as asked' if solver else 'chosen'}: {verdict.reason}"
            console.print(report.summary(shop, result, choice, time_limit, console.width))
            if result.schedule is not None:
                console.print("\n" + chart(result.schedule, console.width))
                console.print("\n" + report.timetable(result.schedule, console.width))
        _save(result, output, gantt, console)
        raise typer.Exit(_EXITS.get(result.status, Exit.DONE))


def _save(result: Result, output: str | None, gantt: str | None, console: Console) -> None:
    if result.schedule is None:
        for path in filter(None, (output, gantt)):
            console.tell(f"warning: there is no schedule, so {path} is not written")
        return
    if output is not None:
        schedule_files.write_schedule(result, output)
    if gantt is not None:
        from noidle_core.drawing import picture

        write_atomically(gantt, picture(result.schedule, suffix_among(gantt, charts.SUFFIXES)[1:]))


def explain(
    file: File,
    objective: Goal = "makespan",
    no_idle: NoIdle = None,
    as_json: Json = False,
    format: From = None,
    member: Member = None,
    encoding: Encoding = None,
    plugin: Plugins = None,
    disable: Disable = None,
    debug: Debug = False,
) -> None:
    """Say of every solver whether it applies, and why or why not."""
    with running(plugin, disable, debug) as (console, registry):
        shop = arguments.load(file, format, member, encoding, no_idle, registry)
        verdicts = selection.explain(shop, objective, registry=registry)
        selected = next((verdict.name for verdict in verdicts if verdict.applies), None)
        if as_json:
            solvers = [
                {
                    "name": each.name,
                    "guarantee": each.solver.guarantee,
                    "applies": each.applies,
                    "reason": each.reason,
                }
                for each in verdicts
            ]
            console.print(json.dumps({"version": 1, "selected": selected, "solvers": solvers}, indent=2))
            return
        rows = [
            (each.name, each.solver.guarantee, "yes" if each.applies else "no", each.reason)
            for each in verdicts
        ]
        console.print(f"{describe(shop)}\n")
        console.print(columns([("solver", "guarantee", "applies", "why"), *rows], console.width))
        console.print(f"\nsolve starts with {selected}." if selected else "\nNo solver applies.")
