"""FJ | r, least waits | Cmax by tabu search inside a small population, where all machines may idle."""

from noidle_core import Context, Instance, Objective, Solver, hookimpl

from ..shared.declarations import ALL_TERMS
from . import tuning

RULES = ("choice", "release", "wait")


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if not shop.rules:
        return False, "the searches for plain shops are stronger here"
    if objective.levels[0] != {"makespan": 1}:
        return False, "the objective does not begin with the makespan"
    if shop.no_idle and "idle" not in objective.terms:
        return False, "some machines must not stand idle"
    if (shop.plant.waits.most < shop.plant.never).any():
        return False, "there are longest waits"
    return True, "a flexible job shop whose machines may idle"


def share(shop: Instance, objective: Objective) -> float:
    return shop.n_operations > tuning.TINY


def solve(shop: Instance, context: Context) -> None:
    from ..shared.first_schedules.opening import open_with_a_rule

    open_with_a_rule(shop, context)
    from .search import search

    search(shop, context)


@hookimpl
def noidle_solvers() -> list[Solver]:
    return [
        Solver(
            name="flexible",
            summary="Tabu search for the makespan of flexible job shops",
            guarantee="heuristic",
            applies=applies,
            solve=solve,
            rank=30,
            share=share,
            trusted=True,
            rules=RULES,
            terms=ALL_TERMS,
        )
    ]
