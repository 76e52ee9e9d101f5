"""Take an operation to the best place nearby on one side. Those that it passes move by its length.

before   [A  ][b][c ][d]
after    [b][c ][A  ][d]
"""

from ...compiled import any_side, inlined
from ...compiled.types import Count, Real
from .. import tuning
from ..timetable import Machine, Settings, Timetable, cost_at, cost_of_moving, end_at, put, start_at


@inlined
def reinsert(table: Timetable, settings: Settings, machine: Machine, place: Count, threshold: Real) -> Real:
    operations, index = table.operations, table.order[place]
    side = any_side(table.dice)
    ticks = operations[index].ticks
    room = machine.end - 1 - place if side > 0 else place - machine.first
    passed = -cost_at(operations, index, operations[index].start)
    if room and room == machine.end - 1 - machine.first:  # leaving an end of the machine closes a gap
        inner = place + side
        passed -= machine.price * (start_at(table, max(place, inner)) - end_at(table, min(place, inner)))
    best, best_place, best_start = threshold, place, 0.0
    for step in range(1, min(room, tuning.REACH) + 1):
        other = place + side * step
        passed += cost_of_moving(operations, table.order[other], -side * ticks)
        start = end_at(table, other) - ticks if side > 0 else start_at(table, other)
        change = passed + cost_at(operations, index, start)
        if change <= best:
            best, best_place, best_start = change, other, start
        elif change > threshold + tuning.HOPELESS_REINSERTION * settings.scale:
            break
    if best_place == place:
        return 0.0
    for free in range(place, best_place, side):
        put(table, table.order[free + side], free)
        operations[table.order[free]].start -= side * ticks
    put(table, index, best_place)
    operations[index].start = best_start
    return best
