"""The timetable that annealing works on, and its cost.

The cost is the weighted sum of the overlaps between a job's consecutive operations, plus a price on the
spans of some machines. Times are whole numbers in floats, which is exact below the limit on total time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...anneal import tuning
from ..compiled import Dice, Floats, Ints, by_fields, inlined

# `weight` belongs to the precedence towards the next operation, and is 0 at the end of a job.
OPERATION = np.dtype([("start", "f8"), ("ticks", "f8"), ("weight", "f8"), ("machine", "u4"), ("place", "u4")])
# In a plant the weight also prices its dates, and at the end of a job the wait is from far below 0 to far above.
PLANT_OPERATION = np.dtype(
    [*OPERATION.descr, *((name, "f8") for name in ("least", "most", "release", "deadline"))]
)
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
    raise_by: float = tuning.RAISE_BY
    decay: float = tuning.DECAY
    heat: float = tuning.TEMPERATURE


@inlined
def _plain_is_violated(operations: Any, index: Any) -> Any:
    operation = operations[index]
    return (operation.weight > 0) & (operation.start + operation.ticks > operations[index + 1].start)


@inlined
def _plain_cost_at(operations: Any, index: Any, start: Any) -> Any:
    before, this = operations[np.uint64(index - 1)], operations[np.uint64(index)]
    early = before.start + before.ticks - start
    late = start + this.ticks - operations[np.uint64(index + 1)].start
    return before.weight * max(early, 0.0) + this.weight * max(late, 0.0)


@inlined
def _plain_room(operations: Any, index: Any, machine: Any) -> Any:
    before, this = operations[index - 1], operations[index]
    ready = before.start + before.ticks if before.weight else machine.opens
    return ready, (operations[index + 1].start if this.weight else machine.opens + machine.span) - this.ticks


@inlined
def _own_violation(this: Any, start: Any, following: Any) -> Any:
    end = start + this.ticks
    waited = max(max(end + this.least - following, following - end - this.most), 0.0)
    return waited + max(this.release - start, 0.0) + max(end - this.deadline, 0.0)


@inlined
def _plant_is_violated(operations: Any, index: Any) -> Any:
    return _own_violation(operations[index], operations[index].start, operations[index + 1].start) > 0


@inlined
def _plant_cost_at(operations: Any, index: Any, start: Any) -> Any:
    before, this = operations[np.uint64(index - 1)], operations[np.uint64(index)]
    waited = start - before.start - before.ticks
    cost = before.weight * max(max(before.least - waited, waited - before.most), 0.0)
    return cost + this.weight * _own_violation(this, start, operations[np.uint64(index + 1)].start)


@inlined
def _plant_room(operations: Any, index: Any, machine: Any) -> Any:
    before, this, after = operations[index - 1], operations[index], operations[index + 1]
    ready = max(
        max(before.start + before.ticks + before.least, after.start - this.most - this.ticks), this.release
    )
    latest = min(
        min(after.start - this.least, this.deadline) - this.ticks, before.start + before.ticks + before.most
    )
    return ready, latest if machine.packed else min(latest, machine.span - this.ticks)


is_violated = by_fields(_plain_is_violated, most=_plant_is_violated)
cost_at = by_fields(_plain_cost_at, most=_plant_cost_at)  # of an operation's precedences, if it started then
room = by_fields(_plain_room, most=_plant_room)  # the first and the last start that its job leaves it


@inlined
def cost_of_moving(operations: Any, index: Any, by: Any) -> Any:
    start = operations[index].start
    return cost_at(operations, index, start + by) - cost_at(operations, index, start)


@inlined
def move(operations: Any, index: Any, by: Any) -> Any:
    change = cost_of_moving(operations, index, by)
    operations[index].start += by
    return change


@inlined
def start_at(table: Timetable, place: Any) -> Any:
    return table.operations[table.order[place]].start


@inlined
def end_at(table: Timetable, place: Any) -> Any:
    operation = table.operations[table.order[place]]
    return operation.start + operation.ticks


@inlined
def put(table: Timetable, index: Any, place: Any) -> None:
    table.order[place] = index
    table.operations[index].place = place
