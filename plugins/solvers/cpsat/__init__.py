"""Any job shop, any no-idle set and any objective, by constraint programming with OR-Tools' CP-SAT."""

from noidle_core import Answer, Context, Instance, Objective, Solver, hookimpl


def applies(shop: Instance, objective: Objective) -> tuple[bool, str]:
    # CP-SAT requires that the sizes of all its domains add up within 64 bits.
    if 4 * int(shop.loads.sum()) * (shop.n_operations + 2 * shop.n_machines + 2) >= 2**62:
        return False, "the times have too many digits for this many operations"
    return True, "it takes any job shop"


def share(shop: Instance, objective: Objective) -> float:
    """Proofs come on small shops. On large ones the workers are better spent on search."""
    return 1 if shop.n_operations <= 700 else 0


def solve(shop: Instance, context: Context) -> Answer | None:
    from .search import search

    return search(shop, context)


@hookimpl
def noidle_solvers() -> list[Solver]:
    return [
        Solver(
            name="cpsat",
            summary="Constraint programming for any shop: schedules and proofs",
            guarantee="exact",
            applies=applies,
            solve=solve,
            rank=10,
            share=share,
            trusted=True,
        )
    ]
