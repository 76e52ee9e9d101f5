"""What the core proves before any search: bounds, or that there is no schedule."""

from collections.abc import Iterator

import numpy as np

from noidle_core.analysis.bounds.makespan import makespan_bound
from noidle_core.analysis.bounds.window_test import window_test
from noidle_core.schema.instance import Instance, evolve
from noidle_core.schema.objective import Objective, forbids_idle, level_of
from noidle_core.solving import tuning
from noidle_core.solving.claims import CORE, WINDOW_TEST, Claim
from noidle_core.solving.reduction import Reduction

_STAGGERING = (
    "No no-idle schedule exists. However the machines' starts are staggered, "
    "some machine runs out of operations that are ready before it has finished."
)


def core_proofs(reduction: Reduction, seconds: float) -> Iterator[Claim]:
    objective, decimals = reduction.objective, reduction.original.decimals
    terms = dict.fromkeys(objective.terms | {"makespan"}, 0)
    if not reduction.is_plain:
        from noidle_core.analysis.bounds.plant import PlantBounds

        bounds = PlantBounds(reduction.shop, seconds)
        if reason := bounds.contradiction(reduction.original):
            yield Claim(CORE, trusted=True, infeasible=True, reason=reason)
            return
        terms = {term: bounds[term] for term in terms}
    if (plain := _plain_relaxation(reduction)) is not None:
        proof = window_test(plain, decimals)
        packed = None if proof else makespan_bound(plain, no_idle=True, seconds=seconds)
        if not forbids_idle(objective):
            terms["makespan"] = max(
                terms["makespan"], makespan_bound(plain, no_idle=False, seconds=seconds) or 0
            )
            terms["idle"] = max(int(packed is None), _idle_bound(plain, seconds))
            if packed is not None and level_of(objective, "idle") == 0:
                yield Claim(CORE, trusted=True, makespan=packed, only_without_idle=True)
        elif packed is None:
            yield Claim(WINDOW_TEST, trusted=True, infeasible=True, reason=proof or _STAGGERING)
            return
        else:
            terms["makespan"] = max(terms["makespan"], packed)
    yield Claim(CORE, trusted=True, makespan=terms["makespan"], levels=_levels(objective, terms))


def _levels(objective: Objective, terms: dict[str, int]) -> tuple[int, ...]:
    return tuple(
        sum(int(factor) * terms[term] for term, factor in level.items()) for level in objective.levels
    )


def _idle_bound(plain: Instance, seconds: float) -> int:
    """With many jobs for each no-idle machine the programme gives 0, and only delays the search."""
    if plain.n_operations > tuning.MOST_FOR_IDLE_BOUND or plain.n_jobs >= tuning.ROOMY * len(plain.no_idle):
        return 0
    from noidle_core.analysis.bounds.idle_time import idle_bound

    return idle_bound(plain, tuning.IDLE_BOUND_TIMES * seconds)


def _plain_relaxation(reduction: Reduction) -> Instance | None:
    """A plain shop of which every schedule of the plant is one too, so that its bounds and proofs carry over.

    Most rules only forbid schedules. A changeover lets a machine stand, so that machine is no longer no-idle. So
    does a pause, where an operation is taken to run unbroken from its start. With a choice or a batch machine the
    machines' totals are unknown, and nothing carries over.
    """
    shop = reduction.shop
    if reduction.is_plain:
        return shop
    if "choice" in shop.rules or "batch" in shop.rules or not shop.ticks.any():
        return None
    is_packed = shop.no_idle_mask & (shop.plant.changeovers.longest == 0)
    is_packed[shop.plant.pauses.machines] = False
    packed = np.flatnonzero(is_packed)
    return Reduction.of(evolve(shop, plant=None, no_idle=[shop.machines[machine] for machine in packed])).shop
