"""Loads a timetable, and calls the annealing kernel on it."""

import numpy as np

from noidle_core import Instance

from ..shared.annealing.kernel import fit_windows, sweep_until_valid
from ..shared.annealing.timetable import MACHINE, OPERATION, Settings, Timetable
from ..shared.compiled import Flags, Floats, Ints, new_dice
from ..shared.first_schedules.in_step import by_machine
from . import tuning


class Annealer:
    """A timetable on which machines are either `packed` or free to idle anywhere before the horizon."""

    def __init__(self, shop: Instance, packed: Flags, generator: np.random.Generator) -> None:
        self.shop, self.generator, count = shop, generator, shop.n_operations
        machines = np.zeros(shop.n_machines, dtype=MACHINE)
        machines["packed"] = packed
        repeated = (np.diff(shop.machine_indices) == 0) & (np.diff(shop.job_indices) == 0)
        machines["repeats"][shop.machine_indices[1:][repeated]] = True
        self.table = Timetable(
            operations=np.zeros(count + 2, dtype=OPERATION),
            machines=machines,
            order=np.zeros(count, dtype=np.uint32),
            violated=np.zeros(count, dtype=np.int64),
            moved=np.zeros(tuning.MOST_PUSHED, dtype=np.int64),
            moved_from=np.zeros(tuning.MOST_PUSHED),
            dice=new_dice(generator),
        )
        self.operations = self.table.operations[1:-1]
        self.operations["ticks"], self.operations["machine"] = shop.ticks, shop.machine_indices
        self.settings = Settings(
            horizon=0.0,
            scale=float(shop.ticks.mean()),
            sweep=count // tuning.OPERATIONS_A_MOVE + tuning.LEAST_SWEEP,
        )
        self.sweeps_a_burst = max(1, tuning.MOVES_A_BURST // self.settings.sweep)

    def load(self, starts: Floats | Ints, horizon: int) -> None:
        """Take the order from these times, and keep as near to them as the machines' rules allow."""
        order, borders = by_machine(self.shop, starts)
        machines = self.table.machines
        self.table.order[:] = order + 1
        self.operations["place"][order] = np.arange(len(order))
        self.operations["start"] = np.floor(starts)
        self.operations["weight"] = np.append(np.diff(self.shop.job_indices) == 0, False)
        machines["first"], machines["end"] = borders[:-1], borders[1:]
        middles = np.bincount(self.shop.machine_indices, (starts + self.shop.ticks / 2) * self.shop.ticks)
        machines["opens"] = np.round(middles / self.shop.loads - self.shop.loads / 2)
        self.set_horizon(horizon)

    def set_horizon(self, horizon: int, earlier_by: float = 0.0) -> None:
        machines, loads = self.table.machines, self.shop.loads
        machines["opens"] = np.clip(machines["opens"] - earlier_by, 0, horizon - loads) * machines["packed"]
        machines["span"] = np.where(machines["packed"], loads, horizon)
        fit_windows(self.table, float(earlier_by))
        self.settings = self.settings._replace(horizon=float(horizon))

    def set_growth(self, growth: float) -> None:
        self.settings = self.settings._replace(growth=growth)

    def sweep(self, sweeps: int) -> tuple[int, bool]:
        """The sweeps done, and whether the timetable is now a valid schedule."""
        done, violated, _ = sweep_until_valid(self.table, self.settings, sweeps)
        return done, not violated

    def starts(self) -> Ints:
        return np.array(self.operations["start"], dtype=np.int64)
