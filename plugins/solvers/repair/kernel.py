"""The annealing loop for plants, in which waits and dates are priced too, and operations change machines."""

import numpy as np

from ..anneal import tuning
from ..shared.annealing.kernel import reweigh
from ..shared.annealing.moves.push import push
from ..shared.annealing.moves.reinsert import reinsert
from ..shared.annealing.moves.shift import shift_machine
from ..shared.annealing.moves.swap import swap
from ..shared.annealing.timetable import Settings, Timetable
from ..shared.compiled import below, chance, exponential, inlined, kernel
from .transfer import Options, survey, transfer


@kernel
def sweep_plant(
    table: Timetable, options: Options, settings: Settings, sweeps: int
) -> tuple[int, int, float]:
    """Stop early at a valid timetable. Gives the sweeps done, the violations, and the last sweep's change in cost."""
    dice, change, violated = table.dice, 0.0, 1
    for machine in table.machines:
        survey(table, machine)
    for done in range(sweeps):
        violated = reweigh(table, settings)
        if not violated:
            return done, 0, change
        change = 0.0
        for machine in table.machines:
            change += shift_machine(table, settings, machine) if machine.first < machine.end else 0.0
        for _ in range(settings.sweep):
            index = _pick_operation(table, violated)
            machine, place = (
                table.machines[table.operations[index].machine],
                np.int64(table.operations[index].place),
            )
            threshold = settings.heat * settings.scale * exponential(dice)
            if options.offsets[index + 1] - options.offsets[index] > 1 and chance(dice, tuning.TRANSFERS):
                change += transfer(table, options, index, threshold)
            elif machine.repeats or (not machine.packed and chance(dice, tuning.PUSHES)):
                change += push(table, settings, machine, place, threshold)
            elif chance(dice, tuning.SWAPS):
                change += swap(table, settings, machine, place, threshold)
            else:
                change += reinsert(table, settings, machine, place, threshold)
    return sweeps, violated, change


@inlined
def _pick_operation(table: Timetable, violated: int) -> int:
    """Mostly near one end of a violation."""
    count = len(table.operations) - 2
    if not chance(table.dice, tuning.FOCUS):
        return 1 + below(table.dice, count)
    operation = table.operations[
        min(table.violated[below(table.dice, violated)] + below(table.dice, 2), count)
    ]
    machine = table.machines[operation.machine]
    place = operation.place + below(table.dice, 2 * tuning.FOCUS_PLACES + 1) - tuning.FOCUS_PLACES
    return int(np.int64(table.order[min(max(place, machine.first), machine.end - 1)]))
