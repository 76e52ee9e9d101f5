"""Anneals a window of the order. Only the jobs from the first changed place on are placed again."""

from typing import NamedTuple

import numpy as np

from ..shared.compiled import Dice, any_distance, below, chance, exponential, inlined, kernel, portable
from ..shared.compiled.types import Array, Count, Real, Record, Records, Ticks
from ..shared.terms import Job, measure_jobs, priced
from ..shared.whole_jobs import placing
from ..shared.whole_jobs.pieces import Pieces
from ..shared.whole_jobs.placing import PLACED, Timeline
from . import tuning

_place_piece = portable(placing.place_piece)
_remove_blocks = portable(placing.remove_blocks)
_set_times = portable(placing.set_times)
_book = portable(placing.book)


class Run(Record):
    placed: Count  # the jobs at the head of `order` that are on the timeline
    agreed: Count  # and how many of those are where `kept` has them
    depth: Count
    cost: Real
    best: Real
    temperature: Real
    pressure: Real  # the price of a tick by which a job ends later, whatever its dates


class Plan(NamedTuple):
    """There are no campaigns, so each job is a piece, and each operation a block."""

    order: Array[Count]
    kept: Array[Count]
    best: Array[Count]
    standing: Array[Count]  # as on the timeline
    kept_starts: Array[Ticks]
    kept_options: Array[Count]
    quiet: Array[Ticks]  # by place: when all jobs before it have ended
    terms: Array[Real]
    prices: Array[Real]
    run: Records[Run]
    dice: Dice


@kernel
def anneal(
    pieces: Pieces, line: Timeline, plan: Plan, jobs: Records[Job], first: Count, moves: Count
) -> tuple[Count, Count]:
    """`jobs` are those of the window, which begins at the place `first`. With no moves, it is placed and priced.

    Gives how many moves were worse, and how many of those were accepted.
    """
    run, end = plan.run[0], first + len(jobs)
    worse = accepted = 0
    for _ in range(max(moves, 1)):
        changed, limit = first, np.inf
        if moves:
            changed = _propose(plan, first, end)
            limit = run.cost + run.temperature * exponential(plan.dice)
        cost = np.inf
        if _place(pieces, line, plan, changed, end):
            measure_jobs(jobs, line.ends, plan.terms)
            cost = priced(plan.terms, plan.prices)
            for job in jobs:
                cost += run.pressure * line.ends[job.last]
        if moves and cost > run.cost:
            worse += 1
            accepted += 1 if cost <= limit else 0
        if cost <= limit:
            run.cost, run.agreed = cost, run.placed
            _keep(pieces, line, plan, first, changed, end)
        else:
            run.agreed = changed
            for place in range(changed, end):
                plan.order[place] = plan.kept[place]
    return worse, accepted


@inlined
def _propose(plan: Plan, first: Count, end: Count) -> Count:
    """Gives the first place that has changed."""
    order, distance = plan.order, any_distance(plan.dice, end - first - 1)
    low = first + below(plan.dice, end - first - distance)
    high = low + distance
    if chance(plan.dice, tuning.EXCHANGES):
        order[low], order[high] = order[high], order[low]
    else:
        turn = 1 if below(plan.dice, 2) else distance
        for step in range(distance + 1):
            order[low + step] = plan.kept[low + (step + turn) % (distance + 1)]
    return low


@inlined
def _place(pieces: Pieces, line: Timeline, plan: Plan, changed: Count, end: Count) -> bool:
    run = plan.run[0]
    while run.placed > min(run.agreed, changed):
        run.placed -= 1
        job = plan.standing[run.placed]
        _remove_blocks(pieces, line, pieces.offsets[job], pieces.offsets[job + 1])
    while run.placed < end:
        job = plan.order[run.placed]
        first, last = pieces.offsets[job], pieces.offsets[job + 1] - 1
        if run.placed < changed:
            for operation in range(first, last + 1):
                choice = plan.kept_options[operation] - pieces.options[operation]
                _set_times(pieces, line, operation, choice, plan.kept_starts[operation])
                _book(pieces, line, operation)
        else:
            for operation in range(first, last + 1):
                line.floors[operation] = 0
            if (
                _place_piece(pieces, line, job, run.depth, plan.quiet[run.placed], tuning.MOST_TRIES)
                != PLACED
            ):
                return False
        plan.standing[run.placed] = job
        plan.quiet[run.placed + 1] = max(plan.quiet[run.placed], line.ends[last])
        run.placed += 1
    return True


@inlined
def _keep(pieces: Pieces, line: Timeline, plan: Plan, first: Count, changed: Count, end: Count) -> None:
    for place in range(changed, end):
        plan.kept[place] = job = plan.order[place]
        for operation in range(pieces.offsets[job], pieces.offsets[job + 1]):
            plan.kept_starts[operation] = line.starts[operation]
            plan.kept_options[operation] = line.chosen[operation]
    run = plan.run[0]
    if run.cost < run.best:
        run.best = run.cost
        for place in range(first, end):
            plan.best[place] = plan.order[place]
