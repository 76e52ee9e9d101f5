"""`solve_many`."""

import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any, Unpack

from noidle_core.basics.arguments import FUNCTION, TEXT, check, checked_path, of_type, several, wrong_type
from noidle_core.basics.errors import InputError, counted, warn
from noidle_core.batch.run import Run, Task
from noidle_core.files.disk import PathLike
from noidle_core.files.hints import HintArguments, Hints
from noidle_core.hooks.registry import Registry, checked_registry, look_up
from noidle_core.hooks.solver import Solver
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import Objective
from noidle_core.solving.solve import AUTOMATIC, check_settings, core_count, solver_options

if TYPE_CHECKING:
    from concurrent.futures import Executor


def solve_many(
    instances: Iterable[Instance | PathLike] | Instance | PathLike,
    solvers: Iterable[str | Solver | None] | str | Solver | None = None,
    seeds: Iterable[int] = (0,),
    *,
    objective: str = "makespan",
    time_limit: float = 10,
    workers: int = 1,
    parallel: int | None = None,
    options: Mapping[str, Any] | None = None,
    no_idle: str | Sequence[str] | None = None,
    permutation: bool = False,
    format: str | None = None,
    instance: str | None = None,
    encoding: str | None = None,
    output: PathLike | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[Run, int, int], object] | None = None,
    registry: Registry | None = None,
    **hints: Unpack[HintArguments],
) -> list[Run]:
    """Solve each shop with each solver and seed. Gives the rows in that order; a failure costs its own row.

    instances: shops, files, collections and folders.
    solvers: None or "auto" stands for automatic selection.
    workers: the threads of one run. `parallel` runs go at once; by default as many as the cores allow.
    output: a CSV file that gets each row as it finishes. Runs that it already has are not repeated.
    executor: any `concurrent.futures` executor, instead of processes on this computer.
    progress: called with each new row, how many rows are done, and how many there will be.

    The further arguments are those of `read`.
    """
    from noidle_core.batch import execution, inputs, ledger, losses, planning

    check(of_type("a whole number", numbers.Real).or_none, parallel=parallel)
    check(TEXT.or_none, format=format, instance=instance, encoding=encoding)
    check(of_type("True or False", bool), permutation=permutation)
    check(TEXT, objective=objective)
    check(FUNCTION.or_none, progress=progress)
    check(several("a list of whole numbers, such as range(3)"), seeds=seeds)
    output = None if output is None else checked_path(output, "output")
    if not isinstance(no_idle, str | None):
        no_idle = _listed("no_idle", no_idle, str, "machine names")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise wrong_type("executor", "a concurrent.futures executor", executor)
    if isinstance(instances, Mapping | bytes):
        raise wrong_type("instances", "a list of shops and paths", instances)
    given = _listed("instances", instances, Instance | str | os.PathLike, "shops and paths")
    registry, seeds = checked_registry(registry), list(seeds)
    chosen = _checked_solvers(solvers, registry)
    for seed in seeds or [0]:
        check_settings(time_limit, seed, workers)
    seeds = list(dict.fromkeys(seeds))
    if parallel is not None and parallel < 1:
        raise InputError(f"parallel must be 1 or more, not {parallel}")
    if format is not None:
        look_up(registry, registry.formats, "format", format)
    only = chosen[0] if len(chosen) == 1 else None
    solver_options(
        {} if options is None else options,
        registry.solvers[only] if isinstance(only, str) else only,
        registry,
    )
    settings = {
        "objective": str(Objective(objective)),
        "time_limit": float(time_limit),
        "workers": workers,
        "options": dict(options or {}),
    }
    shops = inputs.Inputs(format, instance, encoding, Hints.of(hints), registry, output).shops(given)
    changes = {"no_idle": no_idle, "permutation": permutation or None}
    planned = list(planning.plan(shops, chosen, [*map(int, seeds)], changes, settings, registry))
    keys = [each.row.key if isinstance(each, Task) else each.key for each in planned]

    with ExitStack() as stack:
        saved = stack.enter_context(ledger.open_ledger(output)) if output is not None and planned else None
        rows = {key: saved.rows[key] for key in keys if key in saved.rows} if saved else {}
        missing = [each for each, key in zip(planned, keys, strict=True) if key not in rows]

        def record(row: Run) -> None:
            rows[row.key] = row
            if saved and not losses.is_lost(row):
                saved.add(row)
            if progress:
                progress(row, len(rows), len(keys))

        for each in missing:
            if isinstance(each, Run):
                record(each)
        tasks = [each for each in missing if isinstance(each, Task)]
        finished = execution.finish(
            tasks, executor, parallel or max(1, core_count() // (workers or core_count()))
        )
        for row in stack.enter_context(closing(finished)):
            record(row)
    if lost := sum(map(losses.is_lost, rows.values())):
        warn(f"the executor failed before {counted(lost, 'run')} could finish; run the batch again for those")
    return [rows[key] for key in keys]


def _listed(name: str, given: object, kind: Any, takes: str) -> list[Any]:
    """One of the kind stands for a list of one."""
    if isinstance(given, kind):
        return [given]
    if not isinstance(given, Iterable):
        raise wrong_type(name, f"a list of {takes}", given)
    items = list(given)
    for item in items:
        if not isinstance(item, kind):
            raise wrong_type(name, takes, item)
    return items


def _checked_solvers(
    solvers: Iterable[str | Solver | None] | str | Solver | None, registry: Registry
) -> list[str | Solver | None]:
    given = _listed("solvers", solvers, str | Solver | None, "names and Solvers")
    chosen = list(dict.fromkeys(None if solver == AUTOMATIC else solver for solver in given))
    for solver in chosen:
        if solver is not None and not isinstance(solver, Solver):
            look_up(registry, registry.solvers, "solver", solver)
    return chosen
