"""Permutation. The moves keep one job order, but a campaign is placed whole, and so may step out of it."""

from ...shared.compiled import inlined
from ...shared.compiled.types import Real
from ..state import State
from ..tables import Tables


@inlined
def broken(tables: Tables, state: State, ticks: Real) -> Real:
    none, run = len(state.order), state.run[0]
    if run.is_line and len(tables.casts):
        for operation in range(none):
            previous = state.slots[operation].previous
            if previous != none and state.genes[previous].place > state.genes[operation].place:
                ticks += run.scale
    return ticks
