"""Exchange two operations. Those in between move by the difference in length only.

before   [A][b ][c][D    ]
after    [D    ][b ][c][A]
"""

from ...compiled import any_side, below, inlined
from ...compiled.types import Count, Real
from .. import tuning
from ..timetable import Machine, Settings, Timetable, cost_of_moving, put


@inlined
def swap(table: Timetable, settings: Settings, machine: Machine, place: Count, threshold: Real) -> Real:
    operations = table.operations
    other = place + (2 + below(table.dice, tuning.REACH)) * any_side(table.dice)
    left, right = min(place, other), max(place, other)
    if left < machine.first or right >= machine.end:
        return 0.0
    first, second = table.order[left], table.order[right]
    by = operations[second].ticks - operations[first].ticks
    distance = operations[second].start - operations[first].start
    change = cost_of_moving(operations, first, distance + by) + cost_of_moving(operations, second, -distance)
    if change > threshold + tuning.HOPELESS_SWAP * settings.scale:
        return 0.0
    for between in range(left + 1, right):
        change += cost_of_moving(operations, table.order[between], by)
    if change > threshold:
        return 0.0
    for between in range(left + 1, right):
        operations[table.order[between]].start += by
    operations[first].start += distance + by
    operations[second].start -= distance
    put(table, second, left)
    put(table, first, right)
    return change
