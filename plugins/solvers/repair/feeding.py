"""A first timetable for no-idle machines behind longest waits: the next job is the first that can be there in time."""

from itertools import islice

import numpy as np

from noidle_core import Context, Instance, Schedule

from ..shared.compiled import inlined, kernel, portable
from ..shared.compiled.types import Array, Count, Ticks
from ..shared.first_schedules.priorities import first_keys
from ..shared.first_schedules.whole import order_by
from ..shared.stages import stages_of
from ..shared.tuning import LATEST
from ..shared.whole_jobs import placing
from ..shared.whole_jobs.pieces import FAR, Pieces, pieces_of
from ..shared.whole_jobs.placing import PLACED, Timeline, empty_timeline
from . import tuning

_place_piece = portable(placing.place_piece)
_remove_blocks = portable(placing.remove_blocks)


def fed_timetable(shop: Instance, context: Context) -> Schedule | None:
    """The best from some priority rules. Where no job could be in time, it has idle time."""
    pieces, found = pieces_of(shop), []
    assert pieces is not None
    until = (1 - tuning.FEEDING_PART) * context.seconds_left
    for keys in islice(first_keys(shop, stages_of(shop)), tuning.FEEDING_RULES):
        line, order = empty_timeline(shop), order_by(pieces, keys)
        for first in range(0, shop.n_jobs, tuning.JOBS_A_CALL):
            end = min(first + tuning.JOBS_A_CALL, shop.n_jobs)
            if context.should_stop() or not feed(pieces, line, shop.no_idle_mask, order, first, end):
                return None
        if max(line.ends) <= LATEST:
            machines = shop.plant.choices.machines[np.asarray(line.chosen)]
            found.append(Schedule(shop, np.asarray(line.starts), context.objective, machines))
        if context.seconds_left < until:
            break
    slight = shop.ticks.mean()  # so little idle time is soon repaired
    return min(found, key=lambda each: (max(each.idle_time, slight), each.value), default=None)


def load_feeding_kernel(shop: Instance) -> None:
    pieces = pieces_of(shop)
    assert pieces is not None
    feed(pieces, empty_timeline(shop), shop.no_idle_mask, np.arange(shop.n_jobs), 0, 0)


@kernel
def feed(
    pieces: Pieces, line: Timeline, no_idle: Array[bool], order: Array[Count], first: Count, end: Count
) -> bool:
    """Fill these places of the order. A job that is taken out of turn moves forward in it."""
    for place in range(first, end):
        least, best = FAR, place
        last = min(place + tuning.CANDIDATES, len(order))
        # The last round places the best again, if none has been in time.
        for candidate in range(place, last + 1):
            chosen = best if candidate == last else candidate
            job = order[chosen]
            for operation in range(pieces.offsets[job], pieces.offsets[job + 1]):
                line.floors[operation] = 0
            if _place_piece(pieces, line, job, tuning.DEPTH, FAR // 4, tuning.MOST_TRIES) != PLACED:
                return False
            idle = _idle_before(pieces, line, no_idle, job)
            if not idle or candidate == last:
                break
            if idle < least:
                least, best = idle, candidate
            _remove_blocks(pieces, line, pieces.offsets[job], pieces.offsets[job + 1])
        for later in range(chosen, place, -1):
            order[later] = order[later - 1]
        order[place] = job
    return True


@inlined
def _idle_before(pieces: Pieces, line: Timeline, no_idle: Array[bool], job: Count) -> Ticks:
    """The gaps at the end of the job's no-idle machines."""
    idle = 0
    for operation in range(pieces.offsets[job], pieces.offsets[job + 1]):
        machine = pieces.machines[line.chosen[operation]]
        last = line.lasts[machine] - 1
        if no_idle[machine] and last > line.firsts[machine]:
            idle += line.opens[last] - line.closes[last - 1]
    return idle
