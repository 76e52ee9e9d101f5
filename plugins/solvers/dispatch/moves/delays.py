"""Hold work back on purpose: an operation, a no-idle machine's opening, or a campaign with all that feeds it.

before   furnace  [a][b]  [c]            after   furnace      [a][b]  [c]
         caster       [a][b][c]                  caster           [a][b][c]
"""

import numpy as np

from ...shared.compiled import below, inlined
from ..state import ANY, State, shift_in_time, touch
from ..tables import FREE, Tables
from .picking import any_delay, any_operation


@inlined
def move_floor(tables: Tables, state: State, scale: float, justifies: bool) -> None:
    none, operation, delay = len(state.order), any_operation(state), any_delay(state.dice, scale)
    is_set = below(state.dice, 8) > 0
    last = tables.jobs[tables.operations[operation].job].last
    operation = operation if tables.operations[operation].leader != none or below(state.dice, 2) else last
    leader, machine = tables.operations[operation].leader, state.kept_slots[operation].machine
    if tables.machines[machine].mode != FREE and (leader == none or below(state.dice, 2)):
        load = state.loads[machine]
        load.floor = max(0, state.kept_slots[load.kept_first].start + delay) * (
            is_set and load.kept_first != none
        )
        touch(state, state.genes[operation].place)
    elif justifies:
        operation = last if leader == none else leader
        state.genes[operation].floor = max(0, state.kept_slots[operation].start + delay) * is_set
        touch(state, state.genes[operation].place)


@inlined
def move_campaign(tables: Tables, state: State, scale: float, justifies: bool) -> None:
    none, leader = len(state.order), np.uint32(tables.casts[below(state.dice, len(tables.casts))])
    delay, rechooses = any_delay(state.dice, scale * (1 << below(state.dice, 5))), below(state.dice, 3)
    member = leader
    while member != none:
        job = tables.jobs[tables.operations[member].job]
        for step in range(job.last - job.first + 1):
            operation = np.uint32(
                np.int64(job.last) - np.int64(step) if delay > 0 else np.int64(job.first) + np.int64(step)
            )
            shift_in_time(tables, state, operation, state.genes[operation].key + delay)
            if rechooses > (tables.operations[operation].leader != none):
                state.genes[operation].choice = ANY
        member = tables.operations[member].follower
    state.genes[leader].floor = max(0, state.kept_slots[leader].start + delay) * justifies
