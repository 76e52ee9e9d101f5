"""F | prmu, mixed no-idle | Cmax by iterated greedy."""

from noidle_core import Context, Instance, Objective, Solver, hookimpl

from ..shared.declarations import TINY, moved_to
from ..shared.lines import why_no_flow_shop
from . import tuning

__getattr__ = moved_to("permutation", can_branch="applies", branching_share="share", branch="solve")


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if shop.n_jobs * shop.n_machines > tuning.MOST_CELLS:
        return False, f"a table of all jobs by all machines would have over {tuning.MOST_CELLS:,} cells"
    if shop.n_machines > tuning.MOST_MACHINES:
        return False, f"there are more than {tuning.MOST_MACHINES:,} machines"
    if reason := why_no_flow_shop(shop):
        return False, reason
    return True, "a flow shop: all jobs pass the machines in one direction"


def share(shop: Instance, objective: Objective) -> float:
    if shop.n_operations <= TINY:
        return 0
    if shop.rules:
        return tuning.MOST_SHARE
    return min(tuning.MOST_SHARE, shop.n_operations / tuning.OPERATIONS_A_SHARE)


def outdoes(shop: Instance, objective: Objective) -> list[str]:
    return ["dispatch"] if objective == "makespan" else []


def solve(shop: Instance, context: Context) -> None:
    from .search import search

    search(shop, context)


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
            outdoes=outdoes,
            trusted=True,
            rules=["permutation"],
        )
    ]
