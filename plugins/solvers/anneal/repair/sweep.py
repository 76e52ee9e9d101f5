"""Annealing on timetables that keep every machine's rules and may break the jobs' precedences.

The cost is the weighted sum of the overlaps between a job's consecutive operations, plus a price on the
spans of some machines. Each move returns the change in cost that it made, 0 if it was rejected.
Times are whole numbers in floats, which is exact below the limit on total time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...compiled import Dice, Floats, Ints, below, chance, exponential, inlined, kernel

# `weight` belongs to the precedence towards the next operation, and is 0 at the end of a job.
OPERATION = np.dtype([("start", "f8"), ("ticks", "f8"), ("weight", "f8"), ("machine", "u4"), ("place", "u4")])
# `first` and `end` are places in the order. The work lies between `opens` and `opens + span`.
MACHINE = np.dtype(
    [
        ("first", "i8"),
        ("end", "i8"),
        ("opens", "f8"),
        ("span", "f8"),
        ("price", "f8"),
        ("packed", "?"),
        ("repeats", "?"),
    ],
    align=True,
)
MOST_PUSHED = 32

_TEMPERATURE, _STRIDE = 0.018, 0.35  # in typical durations
_FOCUS, _SWAPS, _PUSHES = 0.5, 0.5, 0.8  # chances
_REACH = 6  # places


class Timetable(NamedTuple):
    """Operations count from 1 here: with a dummy at either end, every one has two neighbours."""

    operations: NDArray[Any]
    machines: NDArray[Any]
    order: NDArray[np.uint32]
    violated: Ints
    moved: Ints
    moved_from: Floats
    dice: Dice


class Settings(NamedTuple):
    horizon: float
    scale: float  # a typical duration
    sweep: int  # moves between two changes of the weights
    growth: float = 0.0  # of a violated precedence's weight, on top of `raise_by`
    raise_by: float = 0.07
    decay: float = 0.997


@kernel
def sweep_until_valid(table: Timetable, settings: Settings, sweeps: int) -> tuple[int, int, float]:
    """Stop early at a valid timetable, unless spans are priced. Gives the sweeps done, the number of violated
    precedences, and the change in cost by the moves of the last sweep."""
    operations, dice, change = table.operations, table.dice, 0.0
    priced = False
    for machine in table.machines:
        priced |= machine.price > 0
    for done in range(sweeps):
        violated = _reweigh(table, settings)
        if not violated and not priced:
            return done, 0, change
        change = 0.0
        for machine in table.machines:
            change += _shift_machine(table, settings, machine)
        for _ in range(settings.sweep):
            place = _pick_place(table, violated)
            machine = table.machines[operations[table.order[place]].machine]
            threshold = _TEMPERATURE * settings.scale * exponential(dice)
            if machine.repeats or (not machine.packed and chance(dice, _PUSHES)):
                change += _push(table, settings, machine, place, threshold)
            elif chance(dice, _SWAPS):
                change += _swap(table, settings, machine, place, threshold)
            else:
                change += _reinsert(table, settings, machine, place, threshold)
    violated = 0
    for index in range(1, len(operations) - 1):
        violated += _is_violated(operations, index)
    return sweeps, violated, change


@kernel
def fit_windows(table: Timetable, earlier_by: float) -> None:
    """Move all work earlier, then squeeze it into the machines' windows without changing the order."""
    for machine in table.machines:
        free, latest = machine.opens, machine.opens + machine.span
        for place in range(machine.first, machine.end):
            latest -= table.operations[table.order[place]].ticks
        for place in range(machine.first, machine.end):
            operation = table.operations[table.order[place]]
            operation.start = min(max(operation.start - earlier_by, free), latest)
            free, latest = operation.start + operation.ticks, latest + operation.ticks


@inlined
def _is_violated(operations: Any, index: Any) -> Any:
    operation = operations[index]
    return (operation.weight > 0) & (operation.start + operation.ticks > operations[index + 1].start)


@inlined
def _reweigh(table: Timetable, settings: Settings) -> int:
    """Precedences that stay violated grow heavier, and all weights sink back towards 1."""
    violated = 0
    for index in range(1, len(table.operations) - 1):
        operation = table.operations[index]
        if operation.weight > 1.001:
            operation.weight = 1 + (operation.weight - 1) * settings.decay
        if _is_violated(table.operations, index):
            operation.weight = min(
                1e6, operation.weight + settings.raise_by + settings.growth * operation.weight
            )
            table.violated[violated] = index
            violated += 1
    return violated


@inlined
def _pick_place(table: Timetable, violated: int) -> Any:
    """Mostly near one end of a violated precedence."""
    if not violated or not chance(table.dice, _FOCUS):
        return below(table.dice, len(table.order))
    operation = table.operations[table.violated[below(table.dice, violated)] + below(table.dice, 2)]
    machine = table.machines[operation.machine]
    return min(max(operation.place + below(table.dice, 5) - 2, machine.first), machine.end - 1)


@inlined
def _cost_at(operations: Any, index: Any, start: Any) -> Any:
    """The cost of an operation's two precedences if it started then."""
    before, this = operations[np.uint64(index - 1)], operations[np.uint64(index)]
    early = before.start + before.ticks - start
    late = start + this.ticks - operations[np.uint64(index + 1)].start
    return before.weight * max(early, 0.0) + this.weight * max(late, 0.0)


@inlined
def _cost_of_moving(operations: Any, index: Any, by: Any) -> Any:
    start = operations[index].start
    return _cost_at(operations, index, start + by) - _cost_at(operations, index, start)


@inlined
def _move(operations: Any, index: Any, by: Any) -> Any:
    change = _cost_of_moving(operations, index, by)
    operations[index].start += by
    return change


@inlined
def _start(table: Timetable, place: Any) -> Any:
    return table.operations[table.order[place]].start


@inlined
def _end(table: Timetable, place: Any) -> Any:
    operation = table.operations[table.order[place]]
    return operation.start + operation.ticks


@inlined
def _put(table: Timetable, index: Any, place: Any) -> None:
    table.order[place] = index
    table.operations[index].place = place


@inlined
def _shift_machine(table: Timetable, settings: Settings, machine: Any) -> Any:
    if not machine.packed and not machine.price:
        return 0.0
    by = (1 + np.floor(_STRIDE * settings.scale * exponential(table.dice) ** 2)) * (
        2 * below(table.dice, 2) - 1
    )
    by = min(max(by, -_start(table, machine.first)), settings.horizon - _end(table, machine.end - 1))
    change = 0.0
    for place in range(machine.first, machine.end):
        change += _move(table.operations, table.order[place], by)
    if change <= _TEMPERATURE * settings.scale * exponential(table.dice):
        machine.opens += by * machine.packed
        return change
    for place in range(machine.first, machine.end):
        table.operations[table.order[place]].start -= by
    return 0.0


@inlined
def _swap(table: Timetable, settings: Settings, machine: Any, place: Any, threshold: float) -> Any:
    """Exchange two operations. Those in between move by the difference in length only."""
    operations, other = (
        table.operations,
        place + (2 + below(table.dice, _REACH)) * (2 * below(table.dice, 2) - 1),
    )
    left, right = min(place, other), max(place, other)
    if left < machine.first or right >= machine.end:
        return 0.0
    first, second = table.order[left], table.order[right]
    by, distance = (
        operations[second].ticks - operations[first].ticks,
        operations[second].start - operations[first].start,
    )
    change = _cost_of_moving(operations, first, distance + by) + _cost_of_moving(
        operations, second, -distance
    )
    if change > threshold + settings.scale:
        return 0.0  # those in between rarely win that much back
    for between in range(left + 1, right):
        change += _cost_of_moving(operations, table.order[between], by)
    if change > threshold:
        return 0.0
    for between in range(left + 1, right):
        operations[table.order[between]].start += by
    operations[first].start += distance + by
    operations[second].start -= distance
    _put(table, second, left)
    _put(table, first, right)
    return change


@inlined
def _reinsert(table: Timetable, settings: Settings, machine: Any, place: Any, threshold: float) -> Any:
    """Take an operation to the best place nearby on one side. Those it passes move by its length."""
    operations, index, side = table.operations, table.order[place], 2 * below(table.dice, 2) - 1
    ticks = operations[index].ticks
    room = machine.end - 1 - place if side > 0 else place - machine.first
    passed = -_cost_at(operations, index, operations[index].start)
    if room and room == machine.end - 1 - machine.first:  # leaving an end of the machine closes a gap
        inner = place + side
        passed -= machine.price * (_start(table, max(place, inner)) - _end(table, min(place, inner)))
    best, best_place, best_start = threshold, place, 0.0
    for step in range(1, min(room, _REACH) + 1):
        other = place + side * step
        passed += _cost_of_moving(operations, table.order[other], -side * ticks)
        start = _end(table, other) - ticks if side > 0 else _start(table, other)
        change = passed + _cost_at(operations, index, start)
        if change <= best:
            best, best_place, best_start = change, other, start
        elif change > threshold + 3 * settings.scale:
            break
    if best_place == place:
        return 0.0
    for free in range(place, best_place, side):
        _put(table, table.order[free + side], free)
        operations[table.order[free]].start -= side * ticks
    _put(table, index, best_place)
    operations[index].start = best_start
    return best


@inlined
def _push(table: Timetable, settings: Settings, machine: Any, place: Any, threshold: float) -> Any:
    """Give an operation a new time, and perhaps a new place. Its neighbours yield no further than they must."""
    operations, index = table.operations, table.order[place]
    new_place, start = _propose(table, settings, machine, place)
    if start == operations[index].start or not machine.first <= new_place < machine.end:
        return 0.0
    change = -machine.price * (_end(table, machine.end - 1) - _start(table, machine.first))
    table.moved[0], table.moved_from[0], count = index, operations[index].start, 1
    change += _move(operations, index, start - operations[index].start)
    fits = True
    for side in (-1, 1):
        edge = start + operations[index].ticks * (side > 0)
        other = new_place if (place - new_place) * side > 0 else new_place + side
        while machine.first <= other < machine.end and fits:
            if other != place:
                neighbour = table.order[other]
                by = edge - (_start(table, other) if side > 0 else _end(table, other))
                if by * side <= 0:
                    break
                table.moved[count], table.moved_from[count] = neighbour, operations[neighbour].start
                change += _move(operations, neighbour, by)
                edge += side * operations[neighbour].ticks
                count += 1
                fits = count < MOST_PUSHED
            other += side
        fits &= machine.opens <= edge <= machine.opens + machine.span
    if machine.price:
        opens = min(
            start, _start(table, machine.first), _start(table, min(machine.first + 1, machine.end - 1))
        )
        closes = max(
            _end(table, place), _end(table, machine.end - 1), _end(table, max(machine.end - 2, machine.first))
        )
        change += machine.price * (closes - opens)
    if not fits or change > threshold:
        for undone in range(count):
            operations[table.moved[undone]].start = table.moved_from[undone]
        return 0.0
    side = 1 if new_place > place else -1
    for free in range(place, new_place, side):
        _put(table, table.order[free + side], free)
    _put(table, index, new_place)
    return change


@inlined
def _propose(table: Timetable, settings: Settings, machine: Any, place: Any) -> tuple[Any, Any]:
    """A place and a start, drawn towards the times at which the operation's job has room for it."""
    dice, index, side = table.dice, table.order[place], 2 * below(table.dice, 2) - 1
    before, this = table.operations[index - 1], table.operations[index]
    ready = before.start + before.ticks if before.weight else machine.opens
    due = (table.operations[index + 1].start if this.weight else machine.opens + machine.span) - this.ticks
    if machine.packed or below(dice, 2):
        other = place + side * (1 + below(dice, 1 + below(dice, _REACH)))
        if not machine.first <= other < machine.end:
            return other, this.start
        if side > 0:
            limit = _start(table, other + 1) if other + 1 < machine.end else machine.opens + machine.span
            return other, max(
                _end(table, other) - this.ticks, min(_end(table, other), limit - this.ticks, due)
            )
        limit = _end(table, other - 1) if other > machine.first else machine.opens
        return other, min(_start(table, other), max(_start(table, other) - this.ticks, limit, ready))
    if ready > this.start and (due >= this.start or side > 0):
        start = ready
    elif due < this.start:
        start = due
    elif below(dice, 2):
        start = this.start + side * np.ceil(settings.scale * exponential(dice) / 2)
    elif side > 0:
        start = min(due, _start(table, place + 1) - this.ticks) if place + 1 < machine.end else due
    else:
        start = max(ready, _end(table, place - 1)) if place > machine.first else ready
    if not below(dice, 4):
        start = this.start + np.floor((start - this.start) * below(dice, 1024) / 1024)
    return place, start
