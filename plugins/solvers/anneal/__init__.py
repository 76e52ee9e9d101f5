"""Compiled local search for any job shop, any no-idle set and any objective."""

from noidle_core import Context, Instance, Objective, Solver, hookimpl

from ..shared.declarations import ALL_TERMS
from ..shared.stages import circles_between_no_idle
from . import tuning

REPAIRED_RULES = ("choice", "release", "deadline", "wait")


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    return True, "it takes any job shop, of any size"


def share(shop: Instance, objective: Objective) -> float:
    return 0 if shop.n_operations <= tuning.TINY else 1


def solve(shop: Instance, context: Context) -> None:
    from .search import search

    search(shop, context)


def can_repair(shop: Instance, objective: Objective) -> tuple[bool, str]:
    if not shop.rules and objective in list(Objective):
        return False, "the searches for plain shops are stronger here"
    if "idle" in objective.terms and objective.levels[0] != {"idle": 1}:
        return False, "this objective lets machines idle"
    if circles_between_no_idle(shop):
        return True, "a plant in which work circles between no-idle machines"
    if shop.no_idle and shop.plant.may_have_no_schedule:
        return True, "it finds a first schedule where longest waits or deadlines surround a no-idle machine"
    return False, "no-idle machines are not what makes this plant hard"


def repair_plant(shop: Instance, context: Context) -> None:
    from ..shared.first_schedules.opening import open_with_a_rule

    open_with_a_rule(shop, context)
    if (goes_on := circles_between_no_idle(shop)) or context.best is None or context.best.idle_time:
        from ..repair.search import search

        search(shop, context, goes_on)


@hookimpl
def noidle_solvers() -> list[Solver]:
    return [
        Solver(
            name="anneal",
            summary="Compiled local search for any shop: schedules, but no proofs",
            guarantee="heuristic",
            applies=applies,
            solve=solve,
            rank=20,
            share=share,
            trusted=True,
        ),
        Solver(
            name="repair",
            summary="The same annealing for job shops with choices, dates and waits around no-idle machines",
            guarantee="heuristic",
            applies=can_repair,
            solve=repair_plant,
            rank=25,
            share=share,
            trusted=True,
            rules=REPAIRED_RULES,
            terms=ALL_TERMS,
        ),
    ]
