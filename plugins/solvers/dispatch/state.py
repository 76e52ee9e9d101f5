"""What the search changes, and the timetable that it decodes to.

A plan is an order of dispatch, stage by stage, and for each operation a machine and a floor under its start.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..shared.compiled import Dice, Floats, Ints, inlined, new_dice
from .tables import FAR, Tables

ANY = 2**31  # as a choice: the decoder picks the machine

# `choice` counts within the operation's options. `key` is about when it runs, for moves that go by time.
GENE = np.dtype([("floor", "i8"), ("key", "i8"), ("place", "u4"), ("choice", "u4")])
# `lag` is the changeover before it, and `span` the next downtime on its machine.
SLOT = np.dtype(
    [
        *((name, "i8") for name in ("start", "end", "lag", "earliest")),
        *((name, "u4") for name in ("machine", "choice", "previous", "next", "span", "pending")),
    ]
)
# `busy` is work and changeovers. `floor` is part of the plan, and `kept_floor` what a rejected move returns to.
LOAD = np.dtype(
    [
        *((name, "i8") for name in ("free", "busy", "floor", "kept_floor")),
        *((name, "u4") for name in ("first", "last", "span", "kept_first")),
    ]
)
# `low` and `high` enclose the places that the current move has touched. `culprit` breaks a rule, if any does.
RUN = np.dtype(
    [
        ("low", "i8"),
        ("high", "i8"),
        ("culprit", "i8"),
        ("changeovers", "i8"),
        ("cost", "f8"),
        ("broken", "f8"),
        ("best", "f8"),
    ]
)

TERMS = (
    "makespan",
    "idle",
    "tardiness",
    "earliness",
    "late-jobs",
    "max-tardiness",
    "flow-time",
    "waiting",
    "changeovers",
)
MAKESPAN, IDLE, TARDINESS, EARLINESS, LATE_JOBS, MAX_TARDINESS, FLOW_TIME, WAITING, CHANGEOVERS, BROKEN = (
    range(10)
)


class State(NamedTuple):
    """The arrays that are not `kept_` belong to the move under trial."""

    order: NDArray[np.uint32]
    genes: NDArray[Any]
    slots: NDArray[Any]
    loads: NDArray[Any]
    placed: NDArray[np.uint32]  # as `order`, but with each campaign together where it became ready
    stack: NDArray[np.uint32]
    line: NDArray[np.uint32]  # under permutation: the order of the jobs, as tried and as kept
    kept_order: NDArray[np.uint32]
    kept_genes: NDArray[Any]
    kept_slots: NDArray[Any]
    best: Ints  # the starts and the machines of the best valid timetable
    terms: Floats
    prices: Floats  # of the terms: in the search, and in truth
    mix: Floats  # the moves' chances, added up
    run: NDArray[Any]
    dice: Dice


class Settings(NamedTuple):
    scale: float  # a typical duration
    rounds: int
    is_strict: bool  # idle time breaks a rule
    has_waits: bool  # there are longest waits, or waiting has a price
    justifies: bool  # some term gains from delay
    is_line: bool  # permutation
    temperature: float


def new_state(tables: Tables, generator: np.random.Generator) -> State:
    count = len(tables.operations) - 1
    slots, genes, order = (
        np.zeros(count + 1, dtype=SLOT),
        np.zeros(count + 1, dtype=GENE),
        np.zeros(count, dtype=np.uint32),
    )
    slots["start"][count] = FAR
    return State(
        order=order,
        genes=genes,
        slots=slots,
        loads=np.zeros(len(tables.machines), dtype=LOAD),
        placed=order.copy(),
        stack=np.zeros(count + 1, dtype=np.uint32),
        line=np.zeros((2, len(tables.jobs)), dtype=np.uint32),
        kept_order=order.copy(),
        kept_genes=genes.copy(),
        kept_slots=slots.copy(),
        best=np.zeros((2, count), dtype=np.int64),
        terms=np.zeros(BROKEN + 1),
        prices=np.zeros((2, BROKEN + 1)),
        mix=np.zeros(7),
        run=np.zeros(1, dtype=RUN),
        dice=new_dice(generator),
    )


@inlined
def touch(state: State, place: Any) -> None:
    run = state.run[0]
    run.low, run.high = min(run.low, place), max(run.high, place)


@inlined
def shift(state: State, operation: Any, target: Any) -> None:
    """Take an operation to another place. Those in between close up."""
    order, genes = state.order, state.genes
    place, goal = np.int64(genes[operation].place), np.int64(target)
    touch(state, place)
    touch(state, goal)
    step = 1 if goal > place else -1
    while place != goal:
        order[np.uint64(place)] = other = order[np.uint64(place + step)]
        genes[other].place = place
        place += step
    order[np.uint64(goal)], genes[operation].place = operation, goal


@inlined
def shift_in_time(tables: Tables, state: State, operation: Any, key: Any) -> None:
    """Take an operation to where that time is in its stage, but not past its own job's other operations."""
    order, genes, this = state.order, state.genes, tables.operations[operation]
    place, step = np.int64(genes[operation].place), 1 if key > genes[operation].key else -1
    while tables.borders[this.stage] <= place + step < tables.borders[this.stage + 1]:
        other = order[np.uint64(place + step)]
        if (key - genes[other].key) * step <= 0 or other == this.before or other == this.after:
            break
        place += step
    genes[operation].key = key
    shift(state, operation, place)


@inlined
def drag(tables: Tables, state: State, operation: Any, target: Any) -> None:
    """Shift an operation, and with it those of its job that it passes."""
    is_later, moving = target > state.genes[operation].place, np.uint32(operation)
    while True:
        shift(state, moving, target)
        moving = tables.operations[moving].after if is_later else tables.operations[moving].before
        if moving == len(state.order):
            return
        if (state.genes[moving].place > target) if is_later else (state.genes[moving].place < target):
            return


@inlined
def choice_of(tables: Tables, operation: Any, machine: Any) -> Any:
    this = tables.operations[operation]
    for choice in range(this.count):
        if tables.options[this.options + choice].machine == machine:
            return np.int64(choice)
    return ANY
