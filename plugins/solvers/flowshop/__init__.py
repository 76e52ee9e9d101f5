"""F | prmu, mixed no-idle | Cmax by iterated greedy, and by branch and bound where the line is no-idle."""

from graphlib import CycleError, TopologicalSorter

import numpy as np

from noidle_core import Answer, Context, Instance, Objective, Solver, hookimpl

from . import tuning


def machine_order(shop: Instance) -> list[int]:
    """An order of the machines that every job follows, perhaps with skips. Raises CycleError without one."""
    machines, in_one_job = shop.machine_indices, np.diff(shop.job_indices) == 0
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(shop.n_machines), ()))
    for step in np.unique((machines[:-1] * shop.n_machines + machines[1:])[in_one_job]).tolist():
        sorter.add(step % shop.n_machines, step // shop.n_machines)
    return list(sorter.static_order())


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if shop.n_jobs * shop.n_machines > tuning.MOST_CELLS:
        return False, f"a table of all jobs by all machines would have over {tuning.MOST_CELLS:,} cells"
    if shop.n_machines > tuning.MOST_MACHINES:
        return False, f"there are more than {tuning.MOST_MACHINES:,} machines"
    try:
        machine_order(shop)
    except CycleError as error:
        cycle = [shop.machines[machine] for machine in error.args[1]]
        route = " to ".join(cycle if len(cycle) <= 5 else [*cycle[:3], "…", cycle[-1]])
        return False, f"it is no flow shop: the routes lead from {route}"
    return True, "a flow shop: all jobs pass the machines in one direction"


def share(shop: Instance, objective: Objective) -> float:
    if shop.n_operations <= tuning.TINY:
        return 0
    return (
        tuning.MOST_SHARE
        if shop.rules
        else min(tuning.MOST_SHARE, shop.n_operations / tuning.OPERATIONS_A_SHARE)
    )


def solve(shop: Instance, context: Context) -> None:
    from .search import search

    search(shop, machine_order(shop), context)


def can_branch(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if not shop.rules:
        return False, "the shop does not ask for a permutation"
    if objective == "makespan-then-idle":
        return False, "this objective lets machines idle"
    if shop.n_machines < 2 or shop.n_operations < shop.n_jobs * shop.n_machines:
        return False, "not every job visits the same two or more machines"
    if not shop.no_idle_mask[machine_order(shop)[1:-1]].all():
        return False, "a machine in the middle of the line may idle"
    if not 1 < shop.n_jobs <= tuning.MOST_JOBS_TO_BRANCH:
        return False, f"it takes 2 to {tuning.MOST_JOBS_TO_BRANCH:,} jobs"
    return True, "one job order on a no-idle line"


def branching_share(shop: Instance, objective: Objective) -> float:
    if not tuning.TINY < shop.n_operations <= tuning.MOST_TO_PROVE:
        return 0
    return (
        tuning.SHARE_TO_PROVE
        if shop.n_jobs <= tuning.FEW_JOBS or shop.n_machines <= tuning.FEW_MACHINES
        else 1
    )


def branch(shop: Instance, context: Context) -> Answer | None:
    from ..permutation.search import prove

    return prove(shop, machine_order(shop), context)


@hookimpl
def noidle_solvers() -> list[Solver]:
    return [
        Solver(
            name="flowshop",
            summary="NEH and iterated greedy for flow shops, with one job order on all machines",
            guarantee="heuristic",
            applies=applies,
            solve=solve,
            rank=30,
            share=share,
            trusted=True,
            rules=["permutation"],
        ),
        Solver(
            name="permutation",
            summary="Branch and bound for no-idle permutation flow shops: schedules and proofs",
            guarantee="exact",
            applies=can_branch,
            solve=branch,
            rank=15,
            share=branching_share,
            trusted=True,
            rules=["permutation"],
        ),
    ]
