"""A proof for small shops with fine times that never has to tell one tick from the next.

To refute "one tick better" CP-SAT may walk through a billion ticks. So it is asked instead for any sequences
that come within a margin of the best. The core times those exactly, they are ruled out, and it is asked again.
"""

import time
from collections.abc import Callable

from ortools.sat.python import cp_model

from noidle_core import Context, Instance

from .model import ShopModel, pair_count
from .runner import run

_COARSEST_HORIZON = 2**14  # the margin is the horizon over this, and a finer one is needless
_MOST_PAIRS = 120  # larger shops have too many ties to go through


def may_stall(shop: Instance) -> bool:
    return int(shop.loads.sum()) > _COARSEST_HORIZON and pair_count(shop.machine_indices) <= _MOST_PAIRS


def exhaust_ties(
    model: ShopModel,
    context: Context,
    limits: Callable[[], list[tuple[cp_model.LinearExpr, int]]],
    until: float,
) -> bool:
    """Whether all sequences that nearly keep the limits have now been timed. The model remembers them."""
    margin = model.horizon // _COARSEST_HORIZON
    while not context.should_stop() and time.monotonic() < until:
        for figure, most in limits():
            model.model.add(figure <= most + margin)
        outcome = run(model, context, lambda _: time.monotonic() > until)
        if outcome.infeasible:
            return True
        if outcome.solution:
            model.forbid(outcome.solution)
    return False
