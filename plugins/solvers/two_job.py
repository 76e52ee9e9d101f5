"""The corrected enumerator for J2|n=2, no-idle|Cmax (paper §5), in linear time.

The nine cases of Proposition 6 miss about half of the feasible shops. Instead: between two visits to a
machine a job is on the other one, so the second job must fill the gap, and each machine strictly
alternates between the jobs. That leaves at most four pairs of sequences to time.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from noidle_core import Answer, Context, Instance, Objective, Solver, hookimpl

from .shared.two_machines import Ints, not_two_alternating_machines, time_two_machines


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if shop.n_jobs > 2:
        return False, f"{shop.n_jobs} jobs have work, more than two"
    if obstacle := not_two_alternating_machines(shop):
        return False, obstacle
    if shop.no_idle != shop.machines:
        return False, "not every machine is no-idle"
    if objective == "makespan-then-idle":
        return False, "it looks at no-idle schedules only, and one with idle time may be shorter"
    return True, "at most two jobs that alternate between two no-idle machines"


def solve(shop: Instance, context: Context) -> Answer:
    choices = [list(_alternations(shop, machine)) for machine in range(shop.n_machines)]
    timed = (time_two_machines(shop, sequences) for sequences in product(*choices))
    schedules = [starts for starts in timed if starts is not None]
    cases = [str(case) for case in paper_cases(shop)]
    in_paper = (
        f"It matches the paper's case{'s' * (len(cases) > 1)} {' and '.join(cases)}."
        if cases
        else "None of the paper's nine cases matches."
    )
    if schedules:
        best = min(schedules, key=lambda starts: int((starts + shop.ticks).max()))
        reason = f"Each machine must alternate between the jobs, and this is the best way. {in_paper}"
        return Answer(starts=best, status="optimal", reason=reason)
    reason = f"No no-idle schedule exists. {_obstacle(shop, choices)} {in_paper}"
    return Answer(status="infeasible" if context.objective == "makespan" else None, reason=reason)


def _visits(shop: Instance, machine: int) -> list[Ints]:
    operations = np.flatnonzero(shop.machine_indices == machine)
    return np.split(operations, [np.searchsorted(operations, shop.job_offsets[1])])


def _alternations(shop: Instance, machine: int) -> Iterator[Ints]:
    first, second = _visits(shop, machine)
    for opener, follower in ((first, second), (second, first)):
        if len(opener) - len(follower) in (0, 1):
            sequence = np.empty(len(opener) + len(follower), dtype=np.int64)
            sequence[0::2], sequence[1::2] = opener, follower
            yield sequence


def _obstacle(shop: Instance, choices: list[list[Ints]]) -> str:
    if all(choices):
        jobs, machines = ('" and "'.join(names) for names in (shop.job_names, shop.machines))
        return f'"{machines}" must each alternate between jobs "{jobs}", and no offset between their starts fits.'
    machine = choices.index([])
    few, many = sorted(_visits(shop, machine), key=len)
    return (
        f'Job "{shop.operation(int(many[0])).job}" visits "{shop.machines[machine]}" {len(many)} times, '
        f"and other work can fill only {len(few)} of the gaps."
    )


def paper_cases(shop: Instance) -> list[int]:
    """Which of the nine cases of §5 hold, with the paper's indices from 1."""
    if shop.n_jobs != 2:
        return []
    p1, p2 = np.split(shop.ticks, [shop.job_offsets[1]])
    n1, n2 = len(p1), len(p2)
    same_start = shop.machine_indices[0] == shop.machine_indices[n1]

    def equal(first: int, last: int, shift1: int = 0, shift2: int = 0) -> bool:
        """p₁,ⱼ₊shift1 = p₂,ⱼ₊shift2 for j from first to last."""
        return np.array_equal(p1[first - 1 + shift1 : last + shift1], p2[first - 1 + shift2 : last + shift2])

    cases = (
        n1 == n2 and not same_start and equal(2, n1 - 1),
        n1 == n2 and same_start and equal(1, n1 - 1, shift1=1),
        n1 == n2 and same_start and equal(1, n1 - 1, shift2=1),
        n1 == n2 + 1 and not same_start and equal(2, n2),
        n1 == n2 + 1 and same_start and equal(1, n2 - 1, shift1=1),
        n2 == n1 + 1 and not same_start and equal(2, n1),
        n2 == n1 + 1 and same_start and equal(1, n1 - 1, shift2=1),
        n1 == n2 + 2 and same_start and equal(1, n2, shift1=1),
        n2 == n1 + 2 and same_start and equal(1, n1, shift2=1),
    )
    return [number for number, holds in enumerate(cases, 1) if holds]


@hookimpl
def noidle_solvers() -> list[Solver]:
    summary = "The corrected enumerator for two jobs on two no-idle machines"
    return [
        Solver(
            name="two-job",
            summary=summary,
            guarantee="polynomial",
            applies=applies,
            solve=solve,
            rank=30,
            trusted=True,
        )
    ]
