"""Drives the plant's annealer: finds a valid timetable, gives its jobs earlier deadlines, and repairs it again."""

import functools

import numpy as np

from noidle_core import Answer, Context, Instance, Schedule

from ..shared.annealing.kernel import sweep_until_valid
from ..shared.annealing.timetable import PlantOperation, empty_timetable
from ..shared.annealing.tuning import MOVES_A_BURST
from ..shared.compiled import run_compiled
from ..shared.compiled.types import Floats, Ints
from ..shared.first_schedules.balanced import balanced_timetable
from ..shared.first_schedules.opening import least_loaded
from ..shared.first_schedules.priorities import first_keys
from ..shared.stages import stages_of
from ..shared.tuning import LATEST
from . import tuning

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

    run_compiled(context, load_kernel, functools.partial(_work, shop, context, goes_on))


def _work(shop: Instance, context: Context, goes_on: bool, generator: np.random.Generator) -> None:
    driver = _EarlierDeadlines(shop, context, generator)
    while not context.should_stop() and (goes_on or _packed_best(context) is None):
        driver.burst()


def _packed_best(context: Context) -> Schedule | None:
    best = context.best
    return None if best is None or best.idle_time else best


class _EarlierDeadlines:
    def __init__(self, shop: Instance, context: Context, generator: np.random.Generator) -> None:
        self.shop, self.context, self.generator = shop, context, generator
        self.annealer, self.terms = PlantAnnealer(shop, generator), context.objective.levels[0].keys()
        self.step, self.stalled, self.patience = tuning.STEP, 0, 0.0

    def burst(self) -> None:
        if self.stalled >= self.patience:
            self._begin_anew()
        sweeps = max(1, MOVES_A_BURST // self.annealer.settings.sweep)
        done, is_valid = self.annealer.sweep(sweeps)
        self.stalled += done
        operations = self.annealer.operations
        if is_valid and operations["start"].max() <= LATEST:
            found = Schedule(
                self.shop, operations["start"].astype(np.int64), self.context.objective, operations["machine"]
            )
            found = (
                found if _packed_best(self.context) else self.context.retime(found)
            )  # the first has much slack
            if self.context.best is None or found.value < self.context.best.value:
                self.context.report(Answer(starts=found.starts, machines=found.machine_indices))
            self._aim_below(found)

    def _begin_anew(self) -> None:
        """From the best schedule of all with a smaller step, or else from scratch with more patience."""
        if (best := _packed_best(self.context)) is None:
            times, options = self._first_timetable()
            self.annealer.load(times + times.max() * (not len(self.shop.plant.deadlines.given)), options)
            self.annealer.set_deadlines(np.full(self.shop.n_jobs, _FAR))
            self.stalled, self.patience = 0, max(tuning.PATIENCE, 1.5 * self.patience)
            return
        self.step = max(self.step / 2, tuning.LEAST_STEP)
        self.annealer.load(best.starts, self.shop.plant.choices.find(best.machine_indices))
        self._aim_below(best)

    def _first_timetable(self) -> tuple[Floats, Ints]:
        """Where jobs may not wait long, they come one by one rather than in step with each other."""
        shop, plant = self.shop, self.shop.plant
        if not plant.may_have_no_schedule or self.patience:
            return balanced_timetable(shop, self.generator)
        keys = next(first_keys(shop, stages_of(shop)))
        done = np.cumsum(shop.ticks + plant.waits.least) - shop.ticks - plant.waits.least
        firsts = shop.job_offsets[:-1][shop.job_indices]
        return keys[firsts] + done - done[firsts], plant.choices.find(
            least_loaded(shop, np.argsort(keys, kind="stable"))
        )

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
