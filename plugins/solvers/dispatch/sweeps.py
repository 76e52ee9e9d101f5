"""The later passes of decoding, which keep every machine's order and only delay operations."""

from typing import Any

import numpy as np

from ..shared.compiled import inlined
from .placing import fit, pack_stage
from .state import EARLINESS, FLOW_TIME, IDLE, MAKESPAN, State
from .tables import FAR, FREE, HELD, PULLED, Tables


@inlined
def _start_at(slot: Any, start: Any) -> None:
    slot.start, slot.end = start, start + slot.end - slot.start


@inlined
def pull(tables: Tables, state: State) -> bool:
    """Backwards: delay what ends too long before its job's, or its no-idle machine's, next operation."""
    none, slots, has_moved = len(state.order), state.slots, False
    for place in range(none - 1, -1, -1):
        operation = state.placed[np.uint64(place)]
        slot, after = slots[operation], tables.operations[operation].after
        end = slots[after].start - tables.operations[after].most
        if tables.machines[slot.machine].mode == PULLED and slot.next != none:
            end = max(end, slots[slot.next].start - slots[slot.next].lag)
        has_moved |= end > slot.end
        _start_at(slot, slot.start + max(0, end - slot.end))
    return has_moved


@inlined
def push(tables: Tables, state: State) -> None:
    """Forwards: delay what now starts too early for its job, its machine, its campaign or downtime."""
    none, slots, packed = len(state.order), state.slots, 0
    for stage in range(len(tables.borders) - 1):
        for place in range(tables.borders[stage], tables.borders[stage + 1]):
            operation = state.placed[np.uint64(place)]
            this, slot = tables.operations[operation], slots[operation]
            if this.leader == none:
                start = max(
                    slot.start, slots[this.before].end + this.least, slots[slot.previous].end + slot.lag
                )
                if slot.end > slot.start:
                    start, slot.span = fit(tables, slot.span, start, slot.end - slot.start)
                _start_at(slot, start)
            elif this.leader == operation:
                _push_campaign(tables, state, operation)
        packed = pack_stage(tables, state, stage, packed)


@inlined
def _push_campaign(tables: Tables, state: State, leader: Any) -> None:
    none, slots = len(state.order), state.slots
    start, length, member = 0, 0, leader
    while member != none:
        this, slot = tables.operations[member], slots[member]
        start = max(start, max(slot.start, slots[this.before].end + this.least) - length)
        start = start if length else max(start, slots[slot.previous].end + slot.lag)
        length, member = length + slot.end - slot.start, this.follower
    start, member = fit(tables, slots[leader].span, start, length)[0] if length else start, leader
    while member != none:
        _start_at(slots[member], start)
        start, member = slots[member].end, tables.operations[member].follower


@inlined
def justify(tables: Tables, state: State, rounds: int) -> None:
    """Take every operation as far right as costs nothing, which shortens waits, earliness and idle time."""
    none, slots, prices = len(state.order), state.slots, state.prices[0]
    finish = 0
    for job in tables.jobs:
        finish = max(finish, slots[job.last].end)
    for operation in range(none):
        slot, this = slots[operation], tables.operations[operation]
        mode, end = tables.machines[slot.machine].mode, FAR
        if this.after == none:
            job = tables.jobs[this.job]
            is_early = prices[EARLINESS] > 0 and job.due < FAR
            end = min(job.due, job.deadline, finish if prices[MAKESPAN] > 0 or not is_early else FAR)
            end = end if is_early or (prices[IDLE] > 0 and not prices[FLOW_TIME]) else 0
        slot.earliest = slot.start
        if this.leader == none and (mode == FREE or (mode == HELD and slot.next != none)):
            _start_at(slot, slot.start + max(0, end - slot.end))
    for done in range(rounds + 1):
        for place in range(none - 1, -1, -1):
            _keep_before_successors(tables, state, state.placed[np.uint64(place)])
        if done == rounds or not _keep_longest_waits(tables, state):
            break


@inlined
def _keep_before_successors(tables: Tables, state: State, operation: Any) -> None:
    slots, after = state.slots, tables.operations[operation].after
    slot = slots[operation]
    length = slot.end - slot.start
    end = min(
        slot.end,
        slots[after].start - tables.operations[after].least,
        slots[slot.next].start - slots[slot.next].lag,
    )
    start, span, up = slot.earliest, slot.span, slot.earliest
    while length and tables.spans[span].start < end:
        start = tables.spans[span].start - length if tables.spans[span].start - length >= up else start
        up, span = max(up, tables.spans[span].end), np.uint32(span + 1)
    _start_at(slot, end - length if end - length >= up else start)


@inlined
def _keep_longest_waits(tables: Tables, state: State) -> bool:
    has_moved = False
    for place in range(len(state.order)):
        this, slot = tables.operations[place], state.slots[place]
        start = max(slot.earliest, state.slots[this.before].end + this.most)
        if start < slot.start:
            _start_at(slot, start)
            has_moved = True
    return has_moved
