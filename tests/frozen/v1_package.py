"""A sample plugin: a solver for single-stage shops, and a format with one job to a line."""

import numpy as np

import noidle_core as noidle

HEADER = "routes:"


def applies(shop: noidle.Instance, objective: noidle.Objective) -> tuple[bool, str]:
    machines = shop.machine_indices
    moves = np.flatnonzero(machines != machines[shop.job_offsets[shop.job_indices]])
    if len(moves):
        return False, f'job "{shop.operation(int(moves[0])).job}" uses several machines'
    return True, "every job stays on one machine"


def solve(shop: noidle.Instance, context: noidle.Context) -> noidle.Answer:
    """Any order of whole jobs is optimal. Shortest first also gives the least mean completion time."""
    order = np.arange(shop.n_operations)
    if context.options["shortest_first"]:
        order = np.argsort(np.bincount(shop.job_indices, shop.ticks)[shop.job_indices], kind="stable")
    return noidle.Answer(
        sequences=[order[shop.machine_indices[order] == machine] for machine in range(shop.n_machines)],
        status="optimal",
        reason="No machine ever waits, so the busiest one sets the makespan.",
    )


def read(source: noidle.Source) -> noidle.Instance:
    """After the header come lines such as `rye | mixer 3 | oven 7`."""
    jobs = {}
    for number, line in enumerate(source.text.split("\n")[1:], 2):
        if not line.strip():
            continue
        job, *steps = (part.strip() for part in line.split("|"))
        pairs = [step.rsplit(maxsplit=1) for step in steps]
        if job in jobs or not pairs or any(len(pair) != 2 for pair in pairs):
            raise source.error("expected a new job and its steps, as in  rye | mixer 3 | oven 7", number)
        try:
            jobs[job] = [(machine, source.duration(time)) for machine, time in pairs]
        except noidle.InputError as error:
            raise source.error(str(error), number) from None
    return noidle.Instance.from_jobs(jobs)


def write(shop: noidle.Instance) -> str:
    for name in (*shop.job_names, *shop.machines):
        if "|" in name or name != name.strip() or not name.isprintable():
            raise noidle.InputError(f"the name {name!r} would not read back")
    lines = (
        " | ".join([job.name, *(f"{step.machine} {step.duration}" for step in job.operations)])
        for job in shop.jobs
    )
    return "\n".join([HEADER, *lines]) + "\n"


@noidle.hookimpl
def noidle_solvers() -> list[noidle.Solver]:
    return [
        noidle.Solver(
            name="single-stage",
            summary="Shops in which every job stays on one machine",
            guarantee="polynomial",
            applies=applies,
            solve=solve,
            rank=100,
            options={"shortest_first": True},
        )
    ]


@noidle.hookimpl
def noidle_formats() -> list[noidle.Format]:
    return [
        noidle.Format(
            name="routes",
            summary="One job to a line, with bars between its steps",
            detect=lambda source: source.text.startswith(HEADER),
            read=read,
            write=write,
            extensions=[".routes"],
            holds=["job names", "machine names", "decimals"],
        )
    ]
