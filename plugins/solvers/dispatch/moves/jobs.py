"""Move a whole job next to another in every stage, or exchange the two.

    before   mix   A b c d        after an insertion   b c A d        after an exchange   c b A d
             bake    A b d c                             b d c A                            c b d A

Where the other job does not come to a stage, or jobs come twice, the operations move by the same time instead.
"""

from typing import Any

import numpy as np

from ...shared.compiled import below, chance, inlined
from .. import tuning
from ..state import ANY, State, shift, shift_in_time
from ..tables import Tables
from .operations import trade_places
from .picking import any_neighbour, any_operation


@inlined
def move_job(tables: Tables, state: State, exchanges: bool) -> None:
    none, one = len(state.order), any_operation(state)
    other = any_neighbour(tables, state, one, none)
    delay, is_later = (
        state.genes[other].key - state.genes[one].key,
        state.genes[other].place > state.genes[one].place,
    )
    rechooses = chance(state.dice, tuning.RECHOOSE)
    for turn in range(1 + exchanges):
        job, partner = tables.jobs[tables.operations[one].job], tables.operations[other].job
        for step in range(job.last - job.first + 1):
            operation = np.uint32(
                np.int64(job.last) - np.int64(step) if delay > 0 else np.int64(job.first) + np.int64(step)
            )
            beside = tables.visits[tables.operations[operation].stage, partner]
            if beside == none:
                shift_in_time(tables, state, operation, state.genes[operation].key + delay)
            elif exchanges:
                if not turn:
                    trade_places(tables, state, operation, beside)
                continue
            else:
                place, target = np.int64(state.genes[operation].place), np.int64(state.genes[beside].place)
                shift(
                    state,
                    operation,
                    target + (is_later and place > target) - (not is_later and place < target),
                )
            if rechooses and tables.operations[operation].leader == none:
                state.genes[operation].choice = ANY
        one, other, delay = other, one, -delay


@inlined
def move_in_line(tables: Tables, state: State, distance: Any, exchanges: bool) -> None:
    """Under permutation the jobs have one order, from which each stage's is written anew."""
    line, jobs = state.line[0], len(tables.jobs)
    length = (
        1
        if exchanges or below(state.dice, 3)
        else 1 + below(state.dice, 1 + min(jobs // 4, tuning.LONGEST_BLOCK))
    )
    if length + distance <= jobs:
        first = below(state.dice, jobs - length - distance + 1)
        if exchanges:
            line[first], line[first + distance] = line[first + distance], line[first]
        else:
            turn = length if below(state.dice, 2) else distance
            for step in range(length + distance):
                source = step + turn - (length + distance) * (step + turn >= length + distance)
                line[first + step] = state.line[1, first + source]
    count = 0
    for stage in range(len(tables.visits)):
        for place in range(jobs):
            operation = tables.visits[stage, line[place]]
            if operation != len(state.order):
                state.order[np.uint64(count)], state.genes[operation].place = operation, count
                count += 1
