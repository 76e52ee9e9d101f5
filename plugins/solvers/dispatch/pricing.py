"""Decodes a plan and prices it: every term, and by how much its rules are broken."""

from typing import Any

import numpy as np

from ..shared.compiled import inlined
from .placing import place_all
from .state import (
    BROKEN,
    CHANGEOVERS,
    EARLINESS,
    FLOW_TIME,
    IDLE,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    WAITING,
    Settings,
    State,
)
from .sweeps import justify, pull, push
from .tables import FAR, Tables


@inlined
def evaluate(tables: Tables, state: State, settings: Settings, limit: float) -> Any:
    """The plan's cost, or any number above `limit` once it is sure to pass that."""
    if not place_all(tables, state):
        state.terms[BROKEN] = np.inf
        return np.inf
    for done in range(settings.rounds):
        if not settings.justifies and not done and limit < np.inf:
            _measure_jobs(tables, state)  # delays can only add to these
            if _priced(state, 0) > limit:
                return np.inf
        if not pull(tables, state):
            break
        push(tables, state)
    if settings.justifies:
        justify(tables, state, settings.rounds)
    _measure_jobs(tables, state)
    _measure_gaps(tables, state, settings)
    return _priced(state, 0)


@inlined
def true_cost(state: State) -> Any:
    return _priced(state, 1)


@inlined
def _priced(state: State, row: int) -> Any:
    cost = 0.0
    for term in range(BROKEN + 1):
        cost += state.prices[row, term] * state.terms[term]
    return cost


@inlined
def _measure_jobs(tables: Tables, state: State) -> None:
    finish, worst, overdue, tardiness, earliness, late, flow = 0, 0, 0, 0.0, 0.0, 0.0, 0.0
    for job in tables.jobs:
        end = state.slots[job.last].end
        finish, worst, overdue = (
            max(finish, end),
            max(worst, end - job.due),
            overdue + max(0, end - job.deadline),
        )
        lateness = job.weight * ((end - job.due) * (job.due < FAR))
        tardiness, earliness = tardiness + max(lateness, 0.0), earliness + max(-lateness, 0.0)
        late, flow = late + job.weight * (end > job.due), flow + job.weight * (end - job.release)
    terms = state.terms
    terms[MAKESPAN], terms[MAX_TARDINESS], terms[TARDINESS], terms[EARLINESS] = (
        finish,
        worst,
        tardiness,
        earliness,
    )
    terms[LATE_JOBS], terms[FLOW_TIME], terms[BROKEN], terms[CHANGEOVERS] = (
        late,
        flow,
        overdue,
        state.run[0].changeovers,
    )
    terms[IDLE] = terms[WAITING] = 0


@inlined
def _measure_gaps(tables: Tables, state: State, settings: Settings) -> None:
    none, slots, idle, waiting, broken = len(state.order), state.slots, 0.0, 0.0, 0.0
    for machine in range(len(state.loads)):
        load = state.loads[machine]
        if tables.machines[machine].no_idle and load.last != none:
            idle += slots[load.last].end - slots[load.first].start - load.busy
    for operation in range(none * settings.has_waits):
        this = tables.operations[operation]
        waited = (slots[operation].start - slots[this.before].end - this.least) * (this.before != none)
        waiting, broken = waiting + waited, broken + max(0, waited + this.least - this.most)
    # A campaign is placed whole, and so may step out of the one job order.
    for operation in range(none * (settings.is_line and len(tables.casts) > 0)):
        previous = slots[operation].previous
        if previous != none:
            broken += settings.scale * (state.genes[previous].place > state.genes[operation].place)
    state.terms[IDLE], state.terms[WAITING] = idle, waiting
    state.terms[BROKEN] += broken + idle * settings.is_strict
