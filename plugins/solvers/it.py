"""Algorithm IT for J2|pᵢⱼ=1|Lex(Cmax, Ā) (paper §4), in linear time.

It proves optimality when its schedule has no idle time, or by Theorem 2. The paper does not prove that
idle time here rules out a no-idle schedule, so in every other case the shop is handed on.
"""

import numpy as np

from noidle_core import Answer, Context, Instance, Objective, Schedule, Solver, hookimpl

from .ha import highest_label_first
from .shared.two_machines import not_equal_durations, not_two_alternating_machines


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if obstacle := not_two_alternating_machines(shop) or not_equal_durations(shop):
        return False, obstacle
    if not shop.no_idle:
        return False, "no machine is no-idle"
    return True, "two machines, equal durations and alternating routes"


def solve(shop: Instance, context: Context) -> Answer:
    best = s = Schedule(shop, highest_label_first(shop) * shop.ticks[0])
    if s.idle_time:
        h = int(np.diff(shop.job_offsets).argmax())
        other_machine = 1 - int(shop.machine_indices[shop.job_offsets[h]])
        s_prime = Schedule(shop, highest_label_first(shop, other_machine, h) * shop.ticks[0])
        if context.objective == "makespan-then-idle":
            best = min(s, s_prime, key=lambda schedule: (schedule.makespan, schedule.idle_time))
        else:
            best = min(s, s_prime, key=lambda schedule: (schedule.idle_time, schedule.makespan))

    if not best.idle_time and best.makespan == s.makespan:
        reason = (
            "No schedule is shorter even when machines may idle (Theorem 1), and this one has no idle time."
        )
        return Answer(starts=best.starts, status="optimal", reason=reason)
    if context.objective == "makespan-then-idle" and shop.no_idle == shop.machines:
        reason = "The better of S and S′ has the least makespan, then the least idle time (Theorem 2)."
        return Answer(starts=best.starts, status="optimal", reason=reason)
    if best.idle_time and context.objective == "makespan":
        return Answer(lower_bound=int(s.makespan), reason="S and S′ both have idle time.")
    return Answer(starts=best.starts, lower_bound=int(s.makespan))


@hookimpl
def noidle_solvers() -> list[Solver]:
    summary = "Algorithm IT for two machines with no-idle and equal durations"
    return [
        Solver(
            name="it",
            summary=summary,
            guarantee="polynomial",
            applies=applies,
            solve=solve,
            rank=20,
            trusted=True,
        )
    ]
