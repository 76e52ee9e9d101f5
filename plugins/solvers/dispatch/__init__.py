"""Any plant under any objective, by annealing the order in which operations are dispatched."""

from noidle_core import Context, Instance, Objective, Solver, hookimpl

from .. import anneal, flexible, flowshop
from ..shared import tuning as sizes
from ..shared.declarations import ALL_RULES, ALL_TERMS
from ..shared.stages import circles_between_no_idle
from . import tuning


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    is_plain = not shop.rules and objective in list(Objective)
    is_line = shop.rules == ("permutation",) and objective == "makespan"
    if is_plain or (is_line and flowshop.applies(shop, objective)[0]):
        return False, "the searches for plain shops are stronger here"
    return True, "it takes any plant, of any size"


def share(shop: Instance, objective: Objective) -> float:
    """Where a special search is stronger, this one gets only what time that leaves, and so is not even compiled."""
    rules = set(shop.rules)
    if objective == "makespan" and shop.ticks.all():
        if rules <= {*flexible.RULES} and flexible.applies(shop, objective)[0]:
            return 0
        if rules <= {*anneal.REPAIRED_RULES} and circles_between_no_idle(shop):
            return 0
    return shop.n_operations > tuning.TINY


def solve(shop: Instance, context: Context) -> None:
    from ..shared.first_schedules.opening import open_with_a_rule, place_whole_jobs

    open_with_a_rule(shop, context)
    if shop.plant.permutation and shop.n_jobs * shop.n_machines > sizes.MOST_CELLS:
        # The moves of a line need a table of all jobs by all machines.
        if not shop.no_idle or "idle" in context.objective.terms:
            place_whole_jobs(shop, context)
        return
    from .search import search

    search(shop, context)


@hookimpl
def noidle_solvers() -> list[Solver]:
    return [
        Solver(
            name="dispatch",
            summary="Compiled annealing for any plant and objective: schedules, but no proofs",
            guarantee="heuristic",
            applies=applies,
            solve=solve,
            rank=20,
            share=share,
            trusted=True,
            rules=ALL_RULES,
            terms=ALL_TERMS,
        )
    ]
