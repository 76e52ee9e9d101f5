"""Jackson's rule for J2|nᵢ≤2, no-idle|Cmax (paper §2.2.2 and §3), in O(n log n).

By Proposition 2 one machine's work can be shifted right until neither idles, at no cost. So the schedule
is optimal for every objective and every no-idle set.
"""

import numpy as np

from noidle_core import Answer, Context, Instance, Objective, Solver, hookimpl

from .johnson import johnson_order
from .shared.two_machines import (
    jobs_of_size,
    not_two_alternating_machines,
    not_two_operations_at_most,
    time_two_machines,
)


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if obstacle := not_two_alternating_machines(shop) or not_two_operations_at_most(shop):
        return False, obstacle
    return True, "at most two machines, and no job visits one twice"


def solve(shop: Instance, context: Context) -> Answer:
    singles, pairs = jobs_of_size(shop, 1), jobs_of_size(shop, 2)
    i1, i2 = (singles[shop.machine_indices[singles] == machine] for machine in (0, 1))
    r12, r21 = (johnson_order(shop, pairs[shop.machine_indices[pairs] == machine]) for machine in (0, 1))
    starts = time_two_machines(shop, [np.concatenate([r12, i1, r21 + 1]), np.concatenate([r21, i2, r12 + 1])])
    reason = "Jackson's rule is optimal even when machines may idle, and this schedule has no idle time."
    return Answer(starts=starts, status="optimal", reason=reason)


@hookimpl
def noidle_solvers() -> list[Solver]:
    summary = "Jackson's rule for two machines and at most two operations a job"
    return [
        Solver(
            name="jackson",
            summary=summary,
            guarantee="polynomial",
            applies=applies,
            solve=solve,
            rank=40,
            trusted=True,
            terms=["makespan", "idle"],
        )
    ]
