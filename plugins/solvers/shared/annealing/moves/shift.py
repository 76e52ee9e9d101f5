"""Slide all of a machine's work, mostly by a little.

before   [a ][b   ][c]
after       [a ][b   ][c]
"""

import numpy as np

from ...compiled import any_side, exponential, inlined
from ...compiled.types import Real
from .. import tuning
from ..timetable import Machine, Settings, Timetable, end_at, move, start_at


@inlined
def shift_machine(table: Timetable, settings: Settings, machine: Machine) -> Real:
    if not (machine.packed or machine.price) or machine.first == machine.end:
        return 0.0
    by = (1 + np.floor(tuning.STRIDE * settings.scale * exponential(table.dice) ** 2)) * any_side(table.dice)
    by = min(max(by, -start_at(table, machine.first)), settings.horizon - end_at(table, machine.end - 1))
    change = 0.0
    for place in range(machine.first, machine.end):
        change += move(table.operations, table.order[place], by)
    if change <= settings.heat * settings.scale * exponential(table.dice):
        if machine.packed:
            machine.opens += by
        return change
    for place in range(machine.first, machine.end):
        table.operations[table.order[place]].start -= by
    return 0.0
