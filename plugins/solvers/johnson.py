"""Johnson's rule for F2|no-idle|Cmax (paper §2.2.1 and §2.2.3), in O(n log n).

Shifting the second machine's work to the right costs nothing, so the schedule is optimal for every
objective and every no-idle set. A job may skip a machine, as when one of its durations is zero.
"""

import numpy as np

from noidle_core import Answer, Context, Instance, Objective, Solver, hookimpl

from .shared.two_machines import (
    Ints,
    jobs_of_size,
    not_two_alternating_machines,
    not_two_operations_at_most,
    time_two_machines,
)


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if obstacle := not_two_alternating_machines(shop) or not_two_operations_at_most(shop):
        return False, obstacle
    entries = shop.machine_indices[jobs_of_size(shop, 2)]
    if not len(entries):
        return False, "no job visits two machines"
    if entries.min() != entries.max():
        return False, "the jobs pass the two machines in both directions"
    return True, "a two-machine flow shop"


def solve(shop: Instance, context: Context) -> Answer:
    firsts, singles = johnson_order(shop, jobs_of_size(shop, 2)), jobs_of_size(shop, 1)
    on_entry = shop.machine_indices[singles] == shop.machine_indices[firsts[0]]
    sequences = [
        np.concatenate([firsts, singles[on_entry]]),
        np.concatenate([singles[~on_entry], firsts + 1]),
    ]
    starts = time_two_machines(shop, sequences)
    reason = "Johnson's rule is optimal even when machines may idle, and this schedule has no idle time."
    return Answer(starts=starts, status="optimal", reason=reason)


def johnson_order(shop: Instance, firsts: Ints) -> Ints:
    """Two-operation jobs, given by their first operations: I₁ by rising p₁, then I₂ by falling p₂."""
    p1, p2 = shop.ticks[firsts], shop.ticks[firsts + 1]
    longest = int(shop.ticks.max())
    keys = np.where(p1 <= p2, p1, 2 * longest + 1 - p2)
    # NumPy sorts keys of up to 16 bits in linear time.
    return firsts[np.argsort(keys.astype(np.min_scalar_type(2 * longest + 1)), kind="stable")]


@hookimpl
def noidle_solvers() -> list[Solver]:
    summary = "Johnson's rule for two-machine flow shops"
    return [
        Solver(
            name="johnson",
            summary=summary,
            guarantee="polynomial",
            applies=applies,
            solve=solve,
            rank=50,
            trusted=True,
            rules=["permutation"],
            terms=["makespan", "idle"],
        )
    ]
