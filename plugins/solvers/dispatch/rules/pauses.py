"""Pauses. Work begins at a working moment; `timeline` knows when it ends."""

from ...shared.compiled import inlined
from ...shared.compiled.types import Index, Ticks
from ..state import State
from ..tables import Tables
from ..timeline import start_of, work_at


@inlined
def fit(tables: Tables, state: State, machine: Index, operation: Index, length: Ticks, start: Ticks) -> Ticks:
    return start_of(tables, machine, work_at(tables, machine, start))
