"""Take an operation to another of its machines, alone or in exchange for one that is there.

    before   M1  [a][V ][b]        alone   M1  [a][b]              in exchange   M1  [a][d][b]
             M2  [c][d][e]                 M2  [c][V][d][e]                      M2  [c][V][e]

A packed machine closes up or opens out on one side. On any other, neighbours yield no further than they must.
"""

from typing import Any, NamedTuple

import numpy as np

from ..shared.annealing.timetable import Timetable, cost_at, end_at, move, put, room, start_at
from ..shared.compiled import Ints, below, inlined


class Options(NamedTuple):
    """As in a plant's choices, but with operations counted from 1."""

    offsets: Ints
    machines: Ints
    ticks: Ints
    logged: Ints  # how many entries of `moved` the move under way has made


@inlined
def transfer(table: Timetable, options: Options, index: Any, threshold: float) -> Any:
    operations, dice, this = table.operations, table.dice, table.operations[index]
    option = options.offsets[index] + below(dice, options.offsets[index + 1] - options.offsets[index])
    home, host = table.machines[this.machine], table.machines[options.machines[option]]
    if options.machines[option] == this.machine:
        return 0.0
    ready, latest = room(operations, index, host)
    time = (
        this.start
        if below(dice, 2)
        else np.floor(ready + (min(latest, this.start + this.ticks) - ready) * below(dice, 8) / 7)
    )
    place = host.first
    while (
        place < host.end and start_at(table, place) + end_at(table, place) < 2 * time + options.ticks[option]
    ):
        place += 1
    partner, its_ticks, old_ticks, old_place = 0, 0.0, this.ticks, np.int64(this.place)
    if below(dice, 2) and host.first < host.end:
        rival = min(max(place - below(dice, 2), host.first), host.end - 1)
        for its_option in range(options.offsets[table.order[rival]], options.offsets[table.order[rival] + 1]):
            if options.machines[its_option] == this.machine:
                partner, its_ticks, place = (
                    int(np.int64(table.order[rival])),
                    float(options.ticks[its_option]),
                    rival,
                )
    options.logged[0], change, partner_ticks = 0, 0.0, operations[partner].ticks
    # The same steps twice: into the host, then into the place that this leaves at home.
    times, ticks = (time, this.start), (float(options.ticks[option]), its_ticks)
    for turn in range(2):
        machine, left = (home, old_place - 1) if turn else (host, place - 1)
        right, entrant = left + 1 + (turn or partner > 0), partner if turn else np.int64(index)
        start = _start_between(table, machine, left, right, times[turn], ticks[turn])
        if entrant:
            _log(table, options, entrant)
            change += _resize(operations, entrant, start, ticks[turn])
        for side in (-1, 1):
            edge = start + ticks[turn] * (side > 0)
            change += _make_room(table, options, machine, right if side > 0 else left, side, edge)
    if change > threshold:
        for undone in range(options.logged[0]):
            operations[table.moved[undone]].start = table.moved_from[undone]
        this.ticks, operations[partner].ticks = old_ticks, partner_ticks
        return 0.0
    _relink(table, index, partner, place, options.machines[option])
    return change


@inlined
def _start_between(table: Timetable, machine: Any, left: Any, right: Any, time: Any, ticks: Any) -> Any:
    has_left, has_right = left >= machine.first, right < machine.end
    if not machine.packed or not (has_left or has_right):
        return max(time, 0.0)
    # The side with fewer operations gives way more often.
    keeps_left = below(table.dice, machine.end - machine.first + 1) <= left - machine.first + 1
    return (
        end_at(table, left) if has_left and (keeps_left or not has_right) else start_at(table, right) - ticks
    )


@inlined
def _log(table: Timetable, options: Options, index: Any) -> None:
    table.moved[options.logged[0]], table.moved_from[options.logged[0]] = index, table.operations[index].start
    options.logged[0] += 1


@inlined
def _resize(operations: Any, index: Any, start: Any, ticks: Any) -> Any:
    before = cost_at(operations, index, operations[index].start)
    operations[index].start, operations[index].ticks = start, ticks
    return cost_at(operations, index, start) - before


@inlined
def _make_room(table: Timetable, options: Options, machine: Any, place: Any, side: int, edge: Any) -> Any:
    """Its cost is infinite if work would begin before 0, or too much would have to move."""
    change = 0.0
    while machine.first <= place < machine.end:
        by = edge - (start_at(table, place) if side > 0 else end_at(table, place))
        if by == 0 or (by * side < 0 and not machine.packed):
            break
        if options.logged[0] >= len(table.moved) - 1:
            return np.inf
        _log(table, options, table.order[place])
        change += move(table.operations, table.order[place], by)
        edge, place = edge + side * table.operations[table.order[place]].ticks, place + side
    return np.inf if edge < 0 else change


@inlined
def _relink(table: Timetable, index: Any, partner: Any, place: Any, target: Any) -> None:
    this = table.operations[index]
    home, host, source, old_place = (
        table.machines[this.machine],
        table.machines[target],
        this.machine,
        np.int64(this.place),
    )
    if partner:
        put(table, partner, old_place)
        table.operations[partner].machine = source
    else:
        home.end -= 1
        for free in range(old_place, home.end):
            put(table, table.order[free + 1], free)
        for free in range(host.end, place, -1):
            put(table, table.order[free - 1], free)
        host.end += 1
    put(table, index, place)
    this.machine = target
    for machine in (home, host):
        survey(table, machine)


@inlined
def survey(table: Timetable, machine: Any) -> None:
    """What the other moves need to know about a machine whose operations have changed."""
    machine.repeats = False
    for place in range(machine.first, machine.end):
        this, after = table.operations[table.order[place]], table.operations[table.order[place] + 1]
        machine.repeats |= this.least >= 0 and after.machine == this.machine
    if machine.packed and machine.first < machine.end:
        machine.opens = start_at(table, machine.first)
        machine.span = end_at(table, machine.end - 1) - machine.opens
