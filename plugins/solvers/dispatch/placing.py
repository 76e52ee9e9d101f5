"""The first pass of decoding: each operation goes after all that came before it on its machine."""

from typing import Any

import numpy as np

from ..shared import tuning
from ..shared.changeovers import changeover_between
from ..shared.compiled import inlined, portable
from .state import ANY, State
from .tables import Tables

_changeover_between = portable(changeover_between)


@inlined
def place_all(tables: Tables, state: State) -> bool:
    """False if campaigns wait for each other in a circle."""
    none, slots, has_casts = len(state.order), state.slots, len(tables.casts) > 0
    for machine in range(len(state.loads)):
        load = state.loads[machine]
        load.free, load.busy, load.first, load.last, load.span = (
            load.floor,
            0,
            none,
            none,
            tables.machines[machine].span,
        )
    state.run[0].changeovers = 0
    if has_casts:
        _count_obstacles(tables, state)
    count, packed = 0, 0
    for stage in range(len(tables.borders) - 1):
        for place in range(tables.borders[stage], tables.borders[stage + 1]):
            operation, waiting = state.order[np.uint64(place)], 0
            while True:
                leader, is_ready = tables.operations[operation].leader, True
                if has_casts:
                    operation = operation if leader == none else leader
                    slots[operation].pending -= 1
                    is_ready = slots[operation].pending == 0
                if is_ready:
                    if leader == none:
                        _place(tables, state, operation)
                    else:
                        _place_campaign(tables, state, operation)
                    while operation != none:
                        this = tables.operations[operation]
                        state.placed[np.uint64(count)], count = operation, count + 1
                        if has_casts and this.after != none:
                            state.stack[waiting], waiting = this.after, waiting + 1
                        operation = this.follower
                if not waiting:
                    break
                waiting -= 1
                operation = state.stack[waiting]
        if count != tables.borders[stage + 1]:
            return False
        packed = pack_stage(tables, state, stage, packed)
    return True


@inlined
def _count_obstacles(tables: Tables, state: State) -> None:
    """An operation waits for its turn and for its job. A campaign's first waits for all that its members do."""
    none = len(state.order)
    for operation in range(none):
        state.slots[operation].pending = 0
    for operation in range(none):
        this = tables.operations[operation]
        state.slots[operation if this.leader == none else np.int64(this.leader)].pending += 1 + (
            this.before != none
        )


@inlined
def fit(tables: Tables, span: Any, start: Any, length: Any) -> tuple[Any, Any]:
    """The first start from then on that meets no downtime, and the downtime that follows the work."""
    while tables.spans[span].start < start + length:
        start, span = max(start, tables.spans[span].end), np.uint32(span + 1)
    return start, span


@inlined
def _changeover(tables: Tables, machine: Any, before: Any, after: Any) -> Any:
    if not tables.machines[machine].changes_over or before == len(tables.operations) - 1:
        return 0
    one, other = tables.operations[before], tables.operations[after]
    return _changeover_between(tables.changeovers, np.int64(machine), one.family, other.family)


@inlined
def _place(tables: Tables, state: State, operation: Any) -> None:
    this, gene = tables.operations[operation], state.genes[operation]
    ready = max(state.slots[this.before].end + this.least, gene.floor)
    first, end = (
        (np.uint32(0), this.count) if gene.choice == ANY else (gene.choice, np.uint32(gene.choice + 1))
    )
    least, best, best_start, best_lag, best_span = np.inf, first, 0, 0, np.uint32(0)
    for choice in range(first, end):
        option = tables.options[this.options + choice]
        load = state.loads[option.machine]
        start, lag, span = ready, 0, load.span
        if option.ticks:
            lag = _changeover(tables, option.machine, load.last, operation)
            start, span = fit(tables, span, max(ready, load.free + lag), option.ticks)
        value = start + option.ticks + tuning.HASTE * (option.ticks + lag)
        if value < least:
            least, best, best_start, best_lag, best_span = value, choice, start, lag, span
    _append(tables, state, operation, best, best_start, best_lag, best_span)


@inlined
def _place_campaign(tables: Tables, state: State, leader: Any) -> None:
    none, gene = len(state.order), state.genes[leader]
    least, best, best_start, best_lag, best_span = np.inf, gene.choice, 0, 0, np.uint32(0)
    for choice in range(tables.operations[leader].count):
        if gene.choice != ANY and gene.choice != choice:
            continue
        machine = tables.options[tables.operations[leader].options + choice].machine
        start, length, lag, member, span = gene.floor, 0, 0, leader, state.loads[machine].span
        while member != none:
            this = tables.operations[member]
            start, ticks = (
                max(start, state.slots[this.before].end + this.least - length),
                tables.options[this.options + choice].ticks,
            )
            lag = (
                _changeover(tables, machine, state.loads[machine].last, member)
                if ticks and not length
                else lag
            )
            length, member = length + ticks, this.follower
        if length:
            start, span = fit(tables, span, max(start, state.loads[machine].free + lag), length)
        if start + length < least:
            least, best, best_start, best_lag, best_span = start + length, choice, start, lag, span
    member = leader
    while member != none:
        _append(tables, state, member, best, best_start, best_lag, best_span)
        best_lag = best_lag if state.slots[member].end == best_start else 0
        best_start, member = state.slots[member].end, tables.operations[member].follower


@inlined
def _append(
    tables: Tables, state: State, operation: Any, choice: Any, start: Any, lag: Any, span: Any
) -> None:
    option, slot, none = (
        tables.options[tables.operations[operation].options + choice],
        state.slots[operation],
        len(state.order),
    )
    slot.start, slot.end, slot.machine, slot.choice = start, start + option.ticks, option.machine, choice
    slot.previous, slot.next, slot.lag, slot.span = none, none, 0, span
    if option.ticks:
        load = state.loads[option.machine]
        slot.previous, slot.lag, state.slots[load.last].next = load.last, lag, operation
        load.first = operation if load.last == none else load.first
        load.last, load.free, load.span = operation, slot.end, span
        load.busy += lag + option.ticks
        state.run[0].changeovers += lag


@inlined
def pack_stage(tables: Tables, state: State, stage: int, done: int) -> int:
    """Close up the stage's no-idle machines to the right, between two downtimes. `done` counts the packed ones."""
    none, slots = len(state.order), state.slots
    while done < len(tables.packed) and tables.machines[tables.packed[done]].stage == stage:
        load, span = state.loads[tables.packed[done]], tables.machines[tables.packed[done]].span
        operation, done = load.last, done + 1
        end = fit(tables, span, slots[operation].end - load.busy, load.busy)[0] + load.busy
        while operation != none:
            slot = slots[operation]
            slot.start, slot.end = end - (slot.end - slot.start), end
            if tables.operations[operation].leader != none:
                _bring_empty_members(tables, state, operation)
            end, operation = slot.start - slot.lag, slot.previous
    return done


@inlined
def _bring_empty_members(tables: Tables, state: State, operation: Any) -> None:
    """A campaign's operations of length 0 are in no machine's sequence, yet must move with their neighbours."""
    none, slots = len(state.order), state.slots
    member = tables.operations[operation].follower
    while member != none and slots[member].start == slots[member].end:
        slots[member].start = slots[member].end = slots[operation].end
        member = tables.operations[member].follower
    member = tables.operations[operation].leader
    while slots[member].start == slots[member].end:
        slots[member].start = slots[member].end = slots[operation].start
        member = tables.operations[member].follower
