"""Drives the annealing kernel: towards a shorter schedule, or towards one with less idle time."""

import numpy as np

from noidle_core import Answer, Context, Instance

from ...compiled import Flags, Floats, Ints, new_dice
from ..construction import by_machine, progress_in_job
from .sweep import (
    MACHINE,
    MOST_PUSHED,
    OPERATION,
    Settings,
    Timetable,
    fit_windows,
    sweep_until_valid,
)

_MOVES_A_BURST = 200_000
_SWEEPS_A_CALL = 20  # what a return to Python costs
_PATIENCE = 4000  # sweeps
_FIRST_PATIENCE = 150_000
_MOST_CELLS_TO_TIME = 10_000_000
# Fast-growing weights break stubborn knots, but wreck a shop that has barely any schedule.
_GROWTH = 0.1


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
            moved=np.zeros(MOST_PUSHED, dtype=np.int64),
            moved_from=np.zeros(MOST_PUSHED),
            dice=new_dice(generator),
        )
        self.operations = self.table.operations[1:-1]
        self.operations["ticks"], self.operations["machine"] = shop.ticks, shop.machine_indices
        self.settings = Settings(horizon=0.0, scale=float(shop.ticks.mean()), sweep=count // 3 + 10)
        self.sweeps_a_burst = max(1, _MOVES_A_BURST // self.settings.sweep)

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


class Shortening:
    """Finds a schedule within a target makespan, lowers the target, and repairs the schedule again."""

    def __init__(self, shop: Instance, context: Context, generator: np.random.Generator) -> None:
        self.shop, self.context, self.generator = shop, context, generator
        self.packed = shop.no_idle_mask & (context.objective != "makespan-then-idle")
        self.annealer = Annealer(shop, self.packed, generator)
        self.makespan: int | None = None  # of the schedule that the timetable comes from
        self.step = 0.03  # of the gap to the bound
        self.stalled, self.restarts, self.patience = 0, 0, _PATIENCE
        self._restart()

    def burst(self) -> Answer | None:
        self._catch_up()
        found, sweeps = None, self.annealer.sweeps_a_burst
        while sweeps > 0 and (self.makespan is None or self.makespan > self.context.lower_bound):
            done, valid = self.annealer.sweep(sweeps)
            sweeps, self.stalled = sweeps - done - _SWEEPS_A_CALL, self.stalled + done
            if valid:
                found = self.annealer.starts()
                self._aim_below(found)
        if found is not None:
            return Answer(starts=found - found.min())
        if self.makespan is None and self.stalled > _FIRST_PATIENCE * (1 + self.restarts / 4):
            self._restart()
        elif self.makespan is not None and self.stalled > self.patience:
            self.step, self.patience = self.step / 2, 2 * self.patience
            self.annealer.set_horizon(self._target())
            self.annealer.set_growth(0.0 if self.annealer.settings.growth else _GROWTH)
        return None

    def _catch_up(self) -> None:
        """Go over to a better schedule from elsewhere, but not while this search still gains."""
        best = self.context.best
        if best is None or (best.idle_time and self.packed.any()):
            return
        if self.makespan is None or (best.makespan < self.makespan and self.stalled > _PATIENCE / 3):
            self.annealer.load(best.starts, int(best.makespan))
            self._aim_below(best.starts)

    def _restart(self) -> None:
        """Spread the jobs over a generous horizon, with some noise in their order after the first time."""
        shop, bound = self.shop, self.context.lower_bound
        progress = progress_in_job(shop)
        if self.restarts:
            progress += self.generator.normal(0, 0.1, shop.n_jobs)[shop.job_indices]
        horizon = min(int(shop.loads.sum()), bound * (2 + self.restarts))
        self.annealer.load(progress * min(horizon, 1.2 * bound) + max(0, horizon - 1.2 * bound) / 2, horizon)
        self.stalled, self.restarts = 0, self.restarts + 1

    def _aim_below(self, starts: Ints) -> None:
        if self.makespan is None and self.stalled < _PATIENCE:
            self.annealer.set_growth(_GROWTH)
        self.patience = _PATIENCE
        self.makespan, self.stalled = int((starts + self.shop.ticks).max() - starts.min()), 0
        target = self._target()
        self.annealer.set_horizon(
            target, int(starts.min() + self.generator.integers(self.makespan - target + 1))
        )

    def _target(self) -> int:
        assert self.makespan is not None
        gap = self.makespan - self.context.lower_bound
        return self.makespan - max(min(gap, 1), int(gap * self.step))


class Squeezing:
    """Puts a price on the no-idle machines' spans, then lets it fade until the precedences hold again."""

    def __init__(self, shop: Instance, context: Context, generator: np.random.Generator) -> None:
        self.shop, self.context, self.generator = shop, context, generator
        self.annealer = Annealer(shop, np.zeros(shop.n_machines, dtype=bool), generator)
        self.cycles = self.stages = 0
        self.stage = self.left = 0  # sweeps at one price, and how many of them are left
        self.price, self.finished = 0.0, True

    def burst(self) -> Answer | None:
        if self.finished:
            self._begin_cycle()
        sweeps = self.annealer.sweeps_a_burst
        while sweeps > 0:
            self.annealer.table.machines["price"] = self.price * self.shop.no_idle_mask
            done, valid = self.annealer.sweep(min(sweeps, self.left))
            sweeps, self.left = sweeps - done - _SWEEPS_A_CALL, self.left - done
            if valid and (not self.price or not self.left):
                self.finished = True
                return self._answer()
            if not self.left:
                self.price = self.price * 0.7 if self.price > 0.02 else 0.0
                self.left, self.stages = self.stage, self.stages + 1
                if self.stages > 60:
                    self._begin_cycle()
        return None

    def _answer(self) -> Answer:
        """The core's timing takes out the last needless idle time, but its work grows with both sizes."""
        if self.shop.n_operations * len(self.shop.no_idle) > _MOST_CELLS_TO_TIME:
            return Answer(starts=self.annealer.starts() - self.annealer.starts().min())
        order = self.annealer.table.order.astype(np.int64) - 1
        return Answer(sequences=np.split(order, self.annealer.table.machines["end"][:-1]))

    def _begin_cycle(self) -> None:
        best = self.context.best
        assert best is not None
        margin = 0 if self.context.objective == "makespan-then-idle" else int(best.makespan) // 2
        self.annealer.load(best.starts + margin, int(best.makespan) + 2 * margin)
        self.cycles, self.finished = self.cycles + 1, False
        self.stage = self.left = int(30 * self.cycles**0.7)
        self.price, self.stages = 2 ** self.generator.uniform(-2, 3), 0
        self.annealer.set_growth(self.generator.choice([0, _GROWTH / 2]))
