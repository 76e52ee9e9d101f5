"""The kernel: try a move, decode the plan, and keep it or undo it."""

import numpy as np

from ..shared.compiled import below, exponential, inlined, kernel
from .moves.delays import move_campaign, move_floor
from .moves.jobs import move_in_line, move_job
from .moves.operations import exchange, move_across, move_along
from .moves.picking import any_distance
from .pricing import evaluate, true_cost
from .state import BROKEN, Settings, State
from .tables import Tables


@kernel
def anneal(tables: Tables, state: State, settings: Settings, moves: int) -> tuple[int, int, int]:
    """The plan is first priced as it stands, as prices and settings may have changed.

    Gives how many moves were worse, how many of those were accepted, and how many began from broken rules.
    """
    run, worse, accepted, invalid = state.run[0], 0, 0, 0
    for move in range(moves + 1):
        run.low, run.high, limit = len(state.order), -1, np.inf
        if move:
            invalid += run.broken > 0
            limit = run.cost + settings.temperature * exponential(state.dice)
            _propose(tables, state, settings)
            if run.high < 0:
                continue
        cost = evaluate(tables, state, settings, limit)
        worse += move > 0 and cost > run.cost
        if cost <= limit:
            accepted += move > 0 and cost > run.cost
            run.cost, run.broken = cost, state.terms[BROKEN]
            _keep(tables, state, settings)
        else:
            _undo(state)
    return worse, accepted, invalid


@inlined
def _propose(tables: Tables, state: State, settings: Settings) -> None:
    draw, kind = below(state.dice, 1 << 20) / (1 << 20), 0
    while draw >= state.mix[kind]:
        kind += 1
    if kind < 2 and settings.is_line:
        move_in_line(tables, state, any_distance(state.dice, len(tables.jobs) - 1), kind == 1)
        state.run[0].low, state.run[0].high = 0, len(state.order) - 1
    elif kind < 2:
        move_job(tables, state, kind == 1)
    elif kind == 2:
        move_along(tables, state)
    elif kind == 3:
        move_across(tables, state, settings.scale)
    elif kind == 4:
        exchange(tables, state)
    elif kind == 5:
        move_floor(tables, state, settings.scale, settings.justifies)
    else:
        move_campaign(tables, state, settings.scale, settings.justifies)


@inlined
def _keep(tables: Tables, state: State, settings: Settings) -> None:
    count, run = len(state.order), state.run[0]
    if not run.broken and true_cost(state) < run.best:
        run.best = true_cost(state)
        for operation in range(count):
            state.best[0, operation], state.best[1, operation] = (
                state.slots[operation].start,
                state.slots[operation].machine,
            )
    for operation in range(count):
        gene, slot = state.genes[operation], state.slots[operation]
        gene.key, gene.choice = slot.start, slot.choice
        state.kept_slots[operation] = slot
    if not settings.is_line and run.cost < np.inf:
        _sort_by_time(tables, state)
    for place in range(count):
        state.kept_order[place], state.kept_genes[place] = state.order[place], state.genes[place]
    for place in range(len(tables.jobs)):
        state.line[1, place] = state.line[0, place]
    run.culprit = _culprit(tables, state) if 0 < run.broken < np.inf else -1
    for load in state.loads:
        load.kept_floor, load.kept_first = load.floor, load.first


@inlined
def _culprit(tables: Tables, state: State) -> int:
    """A random operation that waits too long, ends past its deadline or follows idle time, or else -1."""
    none, slots, found, faults = len(state.order), state.slots, -1, 0
    for operation in range(none):
        this, slot = tables.operations[operation], slots[operation]
        is_late = this.after == none and slot.end > tables.jobs[this.job].deadline
        idles = (
            tables.machines[slot.machine].no_idle
            and slot.previous != none
            and slot.start > slots[slot.previous].end + slot.lag
        )
        if is_late or idles or slot.start > slots[this.before].end + this.most:
            faults += 1
            found = found if below(state.dice, faults) else operation
    return found


@inlined
def _sort_by_time(tables: Tables, state: State) -> None:
    """This changes no timetable, and neighbours in the order become those in time."""
    order, genes = state.order, state.genes
    for stage in range(len(tables.borders) - 1):
        for unsorted in range(tables.borders[stage] + 1, tables.borders[stage + 1]):
            operation, place = order[np.uint64(unsorted)], unsorted
            while (
                place > tables.borders[stage]
                and genes[order[np.uint64(place - 1)]].key > genes[operation].key
            ):
                order[np.uint64(place)] = order[np.uint64(place - 1)]
                genes[order[np.uint64(place)]].place = place
                place -= 1
            order[np.uint64(place)], genes[operation].place = operation, place


@inlined
def _undo(state: State) -> None:
    for place in range(state.run[0].low, state.run[0].high + 1):
        state.order[np.uint64(place)] = operation = state.kept_order[np.uint64(place)]
        state.genes[operation] = state.kept_genes[operation]
    for load in state.loads:
        load.floor = load.kept_floor
    for place in range(state.line.shape[1]):
        state.line[0, place] = state.line[1, place]
