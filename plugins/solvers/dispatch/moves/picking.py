"""Random operations and distances, mostly near ones, as far moves are seldom accepted."""

from typing import Any

import numpy as np

from ...shared.compiled import Dice, below, chance, exponential, inlined
from .. import tuning
from ..state import State
from ..tables import Tables


@inlined
def any_operation(state: State) -> Any:
    """While a rule is broken, often one near the fault: a large plant has too many others."""
    count = len(state.order)
    if state.run[0].culprit < 0 or not chance(state.dice, tuning.FOCUS):
        return np.uint32(below(state.dice, count))
    place = (
        state.genes[state.run[0].culprit].place
        + below(state.dice, 2 * tuning.FOCUS_PLACES + 1)
        - tuning.FOCUS_PLACES
    )
    return state.order[min(max(place, 0), count - 1)]


@inlined
def any_loose_operation(tables: Tables, state: State) -> Any:
    """Seldom one inside a campaign, whose place is fixed by the others."""
    operation = any_operation(state)
    for _ in range(3):
        operation = (
            operation if tables.operations[operation].leader == len(state.order) else any_operation(state)
        )
    return operation


@inlined
def any_distance(dice: Dice, reach: Any) -> Any:
    """From 1 to the reach, with all orders of magnitude about equally likely."""
    doublings = 1
    while reach >> doublings:
        doublings += 1
    return 1 + below(dice, max(1, min(reach, 1 << below(dice, doublings + 1))))


@inlined
def any_delay(dice: Dice, scale: float) -> Any:
    return np.int64(1 + scale * exponential(dice) ** 2 / 4) * (2 * below(dice, 2) - 1)


@inlined
def any_neighbour(tables: Tables, state: State, operation: Any, reach: Any) -> Any:
    """Another operation of the same stage, or the same one if it is alone."""
    stage, place = tables.operations[operation].stage, np.int64(state.genes[operation].place)
    first, last = tables.borders[stage], tables.borders[stage + 1] - 1
    step = any_distance(state.dice, min(reach, last - first)) * (2 * below(state.dice, 2) - 1)
    return state.order[min(max(place + (step if first <= place + step <= last else -step), first), last)]
