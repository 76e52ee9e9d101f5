"""Compiled local search for any job shop, any no-idle set and any objective."""

from noidle_core import Context, Instance, Objective, Solver, hookimpl

from . import tuning


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    return True, "it takes any job shop, of any size"


def share(shop: Instance, objective: Objective) -> float:
    return 0 if shop.n_operations <= tuning.TINY else 1


def solve(shop: Instance, context: Context) -> None:
    from .search import search

    search(shop, context)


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
        )
    ]
