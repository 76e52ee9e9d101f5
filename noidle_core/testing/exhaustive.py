"""Exhaustive search for tiny shops, one tick at a time. It shares no code and no idea with the solvers."""

import functools
from collections.abc import Collection, Sequence
from itertools import product

Route = Sequence[tuple[str, int]]


def optimum(routes: Sequence[Route], no_idle: Collection[str], objective: str) -> tuple[int, int] | None:
    """The best (makespan, idle time), or None if there is no schedule. Durations must be whole.

    How much of each job is done tells all that matters for the future: which operations are under way, and
    which machines have begun but not finished. So every choice of what to run next is tried once from there.
    """
    # For each tick of a job's work: its machine, and whether it continues an operation.
    work = [[(machine, tick > 0) for machine, length in route for tick in range(length)] for route in routes]

    @functools.cache
    def rest(done: tuple[int, ...]) -> tuple[int, int] | None:
        pending = [job for job, ticks in enumerate(work) if done[job] < len(ticks)]
        if not pending:
            return 0, 0
        begun = {machine for job, ticks in enumerate(work) for machine, _ in ticks[: done[job]]}
        unfinished = {machine for job, ticks in enumerate(work) for machine, _ in ticks[done[job] :]}
        hot = begun & unfinished & set(no_idle)
        outcomes = []
        for runs in product(*([True] if work[job][done[job]][1] else [True, False] for job in pending)):
            running = [job for job, chosen in zip(pending, runs, strict=True) if chosen]
            machines = {work[job][done[job]][0] for job in running}
            idle = len(hot - machines)
            if not running or len(machines) < len(running) or (idle and objective == "makespan"):
                continue
            if later := rest(tuple(ticks + (job in running) for job, ticks in enumerate(done))):
                outcomes.append((later[0] + 1, later[1] + idle))
        return min(
            outcomes, key=lambda pair: pair[::-1] if objective == "idle-then-makespan" else pair, default=None
        )

    return rest((0,) * len(work))
