"""The annealing loop: weigh the violated precedences, then try moves near them."""

from typing import Any

from ...anneal import tuning
from ..compiled import below, chance, exponential, inlined, kernel
from .moves.push import push
from .moves.reinsert import reinsert
from .moves.shift import shift_machine
from .moves.swap import swap
from .timetable import Settings, Timetable, is_violated


@kernel
def sweep_until_valid(table: Timetable, settings: Settings, sweeps: int) -> tuple[int, int, float]:
    """Stop early at a valid timetable, unless spans are priced. Gives the sweeps done, the number of violated
    precedences, and the change in cost by the moves of the last sweep."""
    operations, dice, change = table.operations, table.dice, 0.0
    priced = False
    for machine in table.machines:
        priced |= machine.price > 0
    for done in range(sweeps):
        violated = reweigh(table, settings)
        if not violated and not priced:
            return done, 0, change
        change = 0.0
        for machine in table.machines:
            change += shift_machine(table, settings, machine)
        for _ in range(settings.sweep):
            place = _pick_place(table, violated)
            machine = table.machines[operations[table.order[place]].machine]
            threshold = settings.heat * settings.scale * exponential(dice)
            if machine.repeats or (not machine.packed and chance(dice, tuning.PUSHES)):
                change += push(table, settings, machine, place, threshold)
            elif chance(dice, tuning.SWAPS):
                change += swap(table, settings, machine, place, threshold)
            else:
                change += reinsert(table, settings, machine, place, threshold)
    violated = 0
    for index in range(1, len(operations) - 1):
        violated += is_violated(operations, index)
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
def reweigh(table: Timetable, settings: Settings) -> int:
    """Precedences that stay violated grow heavier, and all weights sink back towards 1."""
    violated = 0
    for index in range(1, len(table.operations) - 1):
        operation = table.operations[index]
        if operation.weight > tuning.AT_REST:
            operation.weight = 1 + (operation.weight - 1) * settings.decay
        if is_violated(table.operations, index):
            operation.weight = min(
                tuning.HEAVIEST, operation.weight + settings.raise_by + settings.growth * operation.weight
            )
            table.violated[violated] = index
            violated += 1
    return violated


@inlined
def _pick_place(table: Timetable, violated: int) -> Any:
    """Mostly near one end of a violated precedence."""
    if not violated or not chance(table.dice, tuning.FOCUS):
        return below(table.dice, len(table.order))
    operation = table.operations[table.violated[below(table.dice, violated)] + below(table.dice, 2)]
    machine = table.machines[operation.machine]
    return min(
        max(
            operation.place + below(table.dice, 2 * tuning.FOCUS_PLACES + 1) - tuning.FOCUS_PLACES,
            machine.first,
        ),
        machine.end - 1,
    )
