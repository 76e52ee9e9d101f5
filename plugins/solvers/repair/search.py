"""Drives the plant's annealer: finds a valid timetable, gives its jobs earlier deadlines, and repairs it again."""

import functools

import numpy as np

from noidle_core import Context, Instance, Schedule

from ..shared.annealing.kernel import sweep_until_valid
from ..shared.annealing.timetable import PlantOperation, empty_timetable
from ..shared.annealing.tuning import MOVES_A_BURST
from ..shared.compiled import run_compiled
from ..shared.compiled.types import Floats, Ints
from ..shared.first_schedules.balanced import balanced_timetable
from ..shared.reporting import answer_with
from ..shared.tuning import LATEST
from . import tuning
from .feeding import fed_timetable, load_feeding_kernel

_FAR = 2.0**52


class PlantAnnealer:
    def __init__(self, shop: Instance, generator: np.random.Generator) -> None:
        self.shop, plant = shop, shop.plant
        self.table, self.options, settings = empty_timetable(shop, PlantOperation, generator)
        horizon = float(min(2 * plant.horizon(), LATEST))
        self.settings = settings._replace(horizon=horizon, growth=tuning.GROWTH, heat=tuning.TEMPERATURE)
        machines, operations = self.table.machines, self.table.operations
        machines["packed"], machines["span"] = shop.no_idle_mask, horizon
        operations["least"], operations["most"], operations["deadline"] = -_FAR, _FAR, _FAR
        self.operations, self.lasts = operations[1:-1], shop.job_offsets[1:] - 1
        self.operations["least"] = plant.waits.least
        self.operations["least"][self.lasts] = -_FAR
        self.operations["most"] = np.minimum(plant.waits.most, _FAR)
        self.operations["release"][shop.job_offsets[:-1]] = plant.releases.ticks

    def load(self, times: Floats | Ints, options: Ints) -> None:
        """Take the order from these times, and keep as near to them as the machines' rules allow."""
        hosts, ticks = self.options.machines[options], self.options.ticks[options]
        machines = self.table.machines
        self.operations["machine"], self.operations["ticks"], self.operations["weight"] = hosts, ticks, 1
        order = np.lexsort((times, hosts))
        machines["end"] = machines["first"] + np.bincount(hosts, minlength=len(machines))
        for machine, here in zip(
            machines, np.split(order, np.cumsum(machines["end"] - machines["first"])[:-1]), strict=True
        ):
            places, done = np.arange(machine["first"], machine["end"]), np.cumsum(ticks[here]) - ticks[here]
            self.table.order[places], self.operations["place"][here] = here + 1, places
            slack = np.floor(times[here]) - done
            leads = (
                np.round(slack.mean()) if machine["packed"] and len(here) else np.maximum.accumulate(slack)
            )
            self.operations["start"][here] = done + np.maximum(leads, 0)

    def set_deadlines(self, deadlines: Floats) -> None:
        self.operations["deadline"][self.lasts] = np.minimum(
            deadlines, np.minimum(self.shop.plant.deadlines.ticks, _FAR)
        )

    def sweep(self, sweeps: int) -> tuple[int, bool]:
        return sweep_until_valid(self.table, self.options, self.settings, sweeps)[:2]


def search(shop: Instance, context: Context, goes_on: bool) -> None:
    """Unless it `goes_on`, the first schedule without idle time ends it."""

    def load_kernel() -> None:
        PlantAnnealer(shop, np.random.default_rng(0)).sweep(0)
        if shop.plant.may_have_no_schedule:
            load_feeding_kernel(shop)

    run_compiled(context, load_kernel, functools.partial(_work, shop, context, goes_on))


def _work(shop: Instance, context: Context, goes_on: bool, generator: np.random.Generator) -> None:
    fed = fed_timetable(shop, context) if shop.plant.may_have_no_schedule else None
    driver = _EarlierDeadlines(shop, context, generator, fed)
    while not context.should_stop() and (goes_on or driver.fed is not None or _packed_best(context) is None):
        driver.burst()


def _packed_best(context: Context) -> Schedule | None:
    best = context.best
    return None if best is None or best.idle_time else best


class _EarlierDeadlines:
    def __init__(
        self, shop: Instance, context: Context, generator: np.random.Generator, fed: Schedule | None
    ) -> None:
        self.shop, self.context, self.generator, self.fed = shop, context, generator, fed
        self.annealer, self.terms = PlantAnnealer(shop, generator), context.objective.levels[0].keys()
        self.step, self.stalled, self.patience = tuning.STEP, 0, 0.0

    def burst(self) -> None:
        if self.stalled >= self.patience:
            self._begin_anew()
        sweeps = max(1, MOVES_A_BURST // self.annealer.settings.sweep)
        done, is_valid = self.annealer.sweep(sweeps)
        self.stalled += done
        has_slack = self.fed is None and _packed_best(self.context) is None
        if is_valid or self.stalled >= self.patience:
            self.fed = None
        operations = self.annealer.operations
        if is_valid and operations["start"].max() <= LATEST:
            found = Schedule(
                self.shop, operations["start"].astype(np.int64), self.context.objective, operations["machine"]
            )
            if has_slack:
                found = self.context.retime(found)
            if self.context.best is None or found.value < self.context.best.value:
                self.context.report(answer_with(found))
            self._aim_below(found)

    def _begin_anew(self) -> None:
        """From the best schedule of all with a smaller step, or else from scratch with more patience."""
        if self.fed is not None or (best := _packed_best(self.context)) is None:
            self.annealer.load(*self._first_timetable())
            self.annealer.set_deadlines(np.full(self.shop.n_jobs, _FAR))
            self.stalled, self.patience = 0, max(tuning.PATIENCE, 1.5 * self.patience)
            return
        self.step = max(self.step / 2, tuning.LEAST_STEP)
        self.annealer.load(best.starts, self.shop.plant.choices.find(best.machine_indices))
        self._aim_below(best)

    def _first_timetable(self) -> tuple[Floats | Ints, Ints]:
        """Without deadlines it begins late, so that its operations have room to move earlier."""
        if self.fed is not None:
            return self.fed.starts, self.shop.plant.choices.find(self.fed.machine_indices)
        times, options = balanced_timetable(self.shop, self.generator)
        return times if len(self.shop.plant.deadlines.given) else times + times.max(), options

    def _aim_below(self, schedule: Schedule) -> None:
        """Every job may end as late as is free, and those that cost the most must end earlier."""
        plant, ends = self.shop.plant, schedule.ends[self.annealer.lasts].astype(np.float64)
        dues = np.minimum(plant.dues.ticks, _FAR)
        cut = np.ceil(self.step * (ends.max() - self.context.lower_bound / 2))
        if self.terms == {"makespan"}:
            deadlines = np.full(len(ends), max(ends.max() - cut, self.context.lower_bound))
        elif self.terms == {"max-tardiness"}:
            deadlines = dues + max(0, (ends - dues).max() - cut)
        else:
            free = plant.releases.ticks if self.terms & {"flow-time", "makespan"} else dues
            is_hurried = self.generator.random(len(ends)) < tuning.HURRIED
            deadlines = np.maximum(
                free, ends - is_hurried * np.ceil(cut * self.generator.exponential(size=len(ends)))
            )
        self.annealer.set_deadlines(deadlines)
        self.stalled, self.patience = 0, tuning.PATIENCE
