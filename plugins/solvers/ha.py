"""Hefetz and Adiri's longest-remaining-time rule for J2|pᵢⱼ=1|Cmax (paper §2.3), in linear time."""

import numpy as np

from noidle_core import Answer, Context, Instance, Objective, Solver, hookimpl

from .shared.two_machines import Ints, not_equal_durations, not_two_alternating_machines


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if obstacle := not_two_alternating_machines(shop) or not_equal_durations(shop):
        return False, obstacle
    if shop.no_idle:
        return False, f'"{shop.no_idle[0]}" is no-idle'
    return True, "two ordinary machines, equal durations and alternating routes"


def solve(shop: Instance, context: Context) -> Answer:
    reason = "The longest-remaining-time rule is optimal (Hefetz and Adiri; Theorem 1 of the paper)."
    return Answer(starts=highest_label_first(shop) * shop.ticks[0], status="optimal", reason=reason)


def highest_label_first(
    shop: Instance, late_machine: int | None = None, first_job: int | None = None
) -> Ints:
    """Each operation's time slot. For algorithm IT, `first_job` takes slot 0 and `late_machine` skips it."""
    labels = shop.job_offsets[1:][shop.job_indices] - np.arange(shop.n_operations)
    keys = labels.max() - labels + 1
    if first_job is not None:
        keys[shop.job_offsets[first_job]] = 0
    order = np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")

    taken = [bytearray(shop.n_operations + 2) for _ in range(2)]
    first_free = [int(machine == late_machine) for machine in range(2)]
    ready = [0] * shop.n_jobs
    slots = []
    for job, machine in zip(
        shop.job_indices[order].tolist(), shop.machine_indices[order].tolist(), strict=True
    ):
        if ready[job] > first_free[machine]:
            slot = taken[machine].find(0, ready[job])
        else:
            slot = taken[machine].find(0, first_free[machine])
            first_free[machine] = slot + 1
        taken[machine][slot] = 1
        ready[job] = slot + 1
        slots.append(slot)
    by_operation = np.empty(shop.n_operations, dtype=np.int64)
    by_operation[order] = slots
    return by_operation


@hookimpl
def noidle_solvers() -> list[Solver]:
    summary = "Hefetz and Adiri's rule for two ordinary machines and equal durations"
    return [
        Solver(
            name="ha",
            summary=summary,
            guarantee="polynomial",
            applies=applies,
            solve=solve,
            rank=20,
            trusted=True,
        )
    ]
