"""Pins: an operation waits for its time, and breaks the rule if it must start then and comes later."""

from ...shared.compiled import inlined
from ...shared.compiled.types import Index, Real, Ticks
from ..state import State
from ..tables import Tables


@inlined
def ready(tables: Tables, state: State, operation: Index, start: Ticks) -> Ticks:
    return max(start, tables.more.steps[operation].earliest)


@inlined
def broken(tables: Tables, state: State, ticks: Real) -> Real:
    for operation in tables.more.pinned:
        ticks += max(0, state.slots[operation].start - tables.more.steps[operation].latest)
    return ticks


@inlined
def is_at_fault(tables: Tables, state: State, operation: Index, is_found: bool) -> bool:
    return is_found or state.slots[operation].start > tables.more.steps[operation].latest
