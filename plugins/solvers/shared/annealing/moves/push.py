"""Give an operation a new time, and perhaps a new place. Its neighbours yield no further than they must.

    before   [A  ]  [b] [c ]    [d]
    after         [A  ][b][c ]  [d]

It moves each neighbour before it prices the next, so it is also right where a job repeats a machine.
"""

from ...compiled import inlined
from ...compiled.types import Count, Real
from .. import tuning
from ..timetable import Machine, Settings, Timetable, end_at, move, put, start_at
from .proposal import propose


@inlined
def push(table: Timetable, settings: Settings, machine: Machine, place: Count, threshold: Real) -> Real:
    operations, index = table.operations, table.order[place]
    new_place, start = propose(table, settings, machine, place)
    if start == operations[index].start or not machine.first <= new_place < machine.end:
        return 0.0
    change = -machine.price * (end_at(table, machine.end - 1) - start_at(table, machine.first))
    table.moved[0], table.moved_from[0] = index, operations[index].start
    count = 1
    change += move(operations, index, start - operations[index].start)
    fits = True
    for side in (-1, 1):
        edge = start + operations[index].ticks if side > 0 else start
        other = new_place if (place - new_place) * side > 0 else new_place + side
        while machine.first <= other < machine.end and fits:
            if other != place:
                neighbour = table.order[other]
                by = edge - (start_at(table, other) if side > 0 else end_at(table, other))
                if by * side <= 0:
                    break
                table.moved[count], table.moved_from[count] = neighbour, operations[neighbour].start
                change += move(operations, neighbour, by)
                edge += side * operations[neighbour].ticks
                count += 1
                fits = count < tuning.MOST_PUSHED
            other += side
        fits &= machine.opens <= edge <= machine.opens + machine.span
    if machine.price:
        second, last_but_one = min(machine.first + 1, machine.end - 1), max(machine.end - 2, machine.first)
        opens = min(start, start_at(table, machine.first), start_at(table, second))
        closes = max(end_at(table, place), end_at(table, machine.end - 1), end_at(table, last_but_one))
        change += machine.price * (closes - opens)
    if not fits or change > threshold:
        for undone in range(count):
            operations[table.moved[undone]].start = table.moved_from[undone]
        return 0.0
    side = 1 if new_place > place else -1
    for free in range(place, new_place, side):
        put(table, table.order[free + side], free)
    put(table, index, new_place)
    return change
