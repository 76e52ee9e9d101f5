"""Where a push should take an operation: towards the times at which its job has room for it.

    its job       [before]                [after]
                          |ready     due|
    its machine   [a]  [b]   [THIS]  [c]  [d]

Either it goes next to another operation, or it keeps its place and goes to `ready`, `due` or a neighbour.
"""

import numpy as np

from ...compiled import any_side, below, exponential, inlined
from ...compiled.types import Count, Real
from .. import tuning
from ..timetable import Machine, Settings, Timetable, end_at, room, start_at


@inlined
def propose(table: Timetable, settings: Settings, machine: Machine, place: Count) -> tuple[Count, Real]:
    dice, index = table.dice, table.order[place]
    side = any_side(dice)
    this = table.operations[index]
    ready, due = room(table.operations, index, machine)
    if machine.packed or below(dice, 2):
        other = place + side * (1 + below(dice, 1 + below(dice, tuning.REACH)))
        if not machine.first <= other < machine.end:
            return other, this.start
        if side > 0:
            limit = start_at(table, other + 1) if other + 1 < machine.end else machine.opens + machine.span
            return other, max(
                end_at(table, other) - this.ticks, min(end_at(table, other), limit - this.ticks, due)
            )
        limit = end_at(table, other - 1) if other > machine.first else machine.opens
        return other, min(start_at(table, other), max(start_at(table, other) - this.ticks, limit, ready))
    if ready > this.start and (due >= this.start or side > 0):
        start = ready
    elif due < this.start:
        start = due
    elif below(dice, 2):
        start = this.start + side * np.ceil(settings.scale * exponential(dice) / 2)
    elif side > 0:
        start = min(due, start_at(table, place + 1) - this.ticks) if place + 1 < machine.end else due
    else:
        start = max(ready, end_at(table, place - 1)) if place > machine.first else ready
    if not below(dice, tuning.PARTIAL_PUSH_ODDS):
        start = this.start + np.floor((start - this.start) * below(dice, 1024) / 1024)
    return place, start
