"""Move one operation: along its machine, to another machine, or into the place of another.

before       oven.1  a B c       along   B a c       across   a c         exchange   a E c
             oven.2  d E f               d E f                d B E f                d B f
"""

from typing import Any

import numpy as np

from ...shared.compiled import below, exponential, inlined
from ..state import State, choice_of, drag, shift_in_time, touch
from ..tables import Tables
from .picking import any_loose_operation, any_neighbour, any_operation


@inlined
def move_along(tables: Tables, state: State) -> None:
    operation, is_later = any_loose_operation(tables, state), below(state.dice, 2)
    passed = operation
    for _ in range(1 + np.int64(exponential(state.dice))):
        slot = state.kept_slots[passed]
        following = slot.next if is_later else slot.previous
        passed = passed if following == len(state.order) else following
    drag(tables, state, operation, state.genes[passed].place)


@inlined
def move_across(tables: Tables, state: State, scale: float) -> None:
    operation = any_loose_operation(tables, state)
    for _ in range(len(state.order)):
        operation = operation if tables.operations[operation].count > 1 else any_operation(state)
        if tables.operations[operation].count > 1:
            break
    leader, count = tables.operations[operation].leader, int(np.int64(tables.operations[operation].count))
    operation = operation if leader == len(state.order) else leader
    shift_in_time(
        tables,
        state,
        operation,
        state.genes[operation].key + np.int64(scale * (below(state.dice, 64) / 32 - 1)),
    )
    state.genes[operation].choice = (
        state.kept_slots[operation].choice + 1 + below(state.dice, count - 1)
    ) % count


@inlined
def exchange(tables: Tables, state: State) -> None:
    one = any_loose_operation(tables, state)
    other = any_neighbour(tables, state, one, 2 * len(state.loads) // len(tables.visits) + 2)
    if tables.visits[tables.operations[one].stage, tables.operations[one].job] == one:
        trade_places(tables, state, one, other)
    elif tables.operations[one].job != tables.operations[other].job:
        place, target = state.genes[one].place, state.genes[other].place
        for turn in range(2):
            drag(tables, state, other if turn else one, place if turn else target)
        _trade_machines(tables, state, one, other)


@inlined
def trade_places(tables: Tables, state: State, one: Any, other: Any) -> None:
    """Only in a stage that no job comes to twice."""
    first, second = state.genes[one], state.genes[other]
    first.place, second.place, first.key, second.key = second.place, first.place, second.key, first.key
    state.order[first.place], state.order[second.place] = one, other
    touch(state, first.place)
    touch(state, second.place)
    _trade_machines(tables, state, one, other)


@inlined
def _trade_machines(tables: Tables, state: State, one: Any, other: Any) -> None:
    for turn in range(2):
        taker, giver = (other, one) if turn else (one, other)
        state.genes[taker].choice = choice_of(tables, taker, state.kept_slots[giver].machine)
