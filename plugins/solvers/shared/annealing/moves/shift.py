"""Slide all of a machine's work, mostly by a little.

before   [a ][b   ][c]
after       [a ][b   ][c]
"""

from typing import Any

import numpy as np

from ....anneal import tuning
from ...compiled import below, exponential, inlined
from ..timetable import Settings, Timetable, end_at, move, start_at


@inlined
def shift_machine(table: Timetable, settings: Settings, machine: Any) -> Any:
    if not machine.packed and not machine.price:
        return 0.0
    by = (1 + np.floor(tuning.STRIDE * settings.scale * exponential(table.dice) ** 2)) * (
        2 * below(table.dice, 2) - 1
    )
    by = min(max(by, -start_at(table, machine.first)), settings.horizon - end_at(table, machine.end - 1))
    change = 0.0
    for place in range(machine.first, machine.end):
        change += move(table.operations, table.order[place], by)
    if change <= settings.heat * settings.scale * exponential(table.dice):
        machine.opens += by * machine.packed
        return change
    for place in range(machine.first, machine.end):
        table.operations[table.order[place]].start -= by
    return 0.0
