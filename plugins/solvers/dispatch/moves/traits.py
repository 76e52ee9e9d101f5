"""Split a load or merge two, or let an operation ask another resource first.

before   kiln  [a b c] [d]        after a split   [a] [b c] [d]        after a merge   [a b c d]
"""

from ...shared.compiled import below, inlined
from ..extension import if_extended
from ..state import State
from ..tables import Tables
from .shifting import touch


@inlined
def _change_trait(tables: Tables, state: State) -> None:
    operation = tables.more.variable[below(state.dice, len(tables.more.variable))]
    trait, is_load = (
        state.more.traits[operation],
        tables.more.sites[state.kept_slots[operation].machine].capacity > 0,
    )
    may_choose = len(tables.more.options) > len(tables.more.needs)
    if is_load and (not may_choose or below(state.dice, 3)):
        trait.is_apart = not trait.is_apart
    else:
        trait.turn = below(state.dice, 1 << 16)
    touch(state, state.genes[operation].place)


@inlined
def _nothing(tables: Tables, state: State) -> None:
    pass


change_trait = if_extended(_change_trait, _nothing)
