"""Each worker anneals in ever longer cycles, steering the temperature and the price of broken rules."""

import functools
import math
import time

import numpy as np

from noidle_core import Answer, Context, Instance

from ..shared.compiled import run_compiled
from ..shared.first_schedules.priorities import first_keys
from ..shared.stages import Stages, stages_of
from . import tuning
from .plan import Annealer
from .state import BROKEN
from .tables import Tables, tables_of


def search(shop: Instance, context: Context) -> None:
    stages, objective = stages_of(shop), context.objective
    packs = "idle" not in objective.terms or objective.levels[0].keys() == {"idle"}
    tables = tables_of(shop, stages, packs, shop.plant.horizon())

    def load_kernel() -> None:
        annealer = Annealer(shop, objective, stages, tables, np.random.default_rng(0))
        annealer.load_keys(shop.job_indices)
        annealer.anneal(0)

    run_compiled(context, load_kernel, functools.partial(_work, shop, stages, tables, context))


def _work(
    shop: Instance, stages: Stages, tables: Tables, context: Context, generator: np.random.Generator
) -> None:
    _Worker(Annealer(shop, context.objective, stages, tables, generator), context, generator).run()


class _Worker:
    def __init__(self, annealer: Annealer, context: Context, generator: np.random.Generator) -> None:
        self.annealer, self.context, self.generator = annealer, context, generator
        self.count, self.seconds = annealer.shop.n_operations, context.seconds_left
        self.burst = max(10, tuning.STEPS_A_BURST // (self.count + tuning.STEPS_A_MOVE))
        self.temperature, self.moves_a_second = annealer.settings.scale / 10, 0.0
        self.reported, self.report_seconds, self.next_report = math.inf, 0.0, 0.0
        annealer.run["best"] = math.inf

    def run(self) -> None:
        self._construct()
        moves = float(tuning.FIRST_CYCLE_MOVES * self.count**2)
        while not self.context.should_stop():
            focus, seconds = self._focus()
            if moves * tuning.LAST_CYCLE < seconds * self.moves_a_second:
                seconds = moves / self.moves_a_second
            self.annealer.focus_on(focus)
            is_lost = self.annealer.run["best"] == math.inf
            if (best := self.context.best) and (
                focus or is_lost or self.generator.random() < tuning.FROM_BEST
            ):
                self.annealer.load(best)
                self.annealer.state.prices[0, BROKEN] *= tuning.CAUTION if is_lost else 1
            self._cycle(seconds)
            self._report(polish=True)
            moves *= tuning.CYCLE_GROWTH
        self._report(polish=False)

    def _construct(self) -> None:
        annealer, least, best = self.annealer, math.inf, None
        for keys in first_keys(annealer.shop, annealer.stages):
            annealer.load_keys(keys)
            annealer.state.prices[0, BROKEN] = tuning.PRICE_RANGE[1]
            annealer.anneal(0)
            if best is None or annealer.run["cost"] < least:
                least, best = annealer.run["cost"], keys
            if (
                self.context.should_stop()
                or self.context.seconds_left < (1 - tuning.CONSTRUCTION_PART) * self.seconds
            ):
                break
        assert best is not None
        annealer.load_keys(best)
        annealer.state.prices[0, BROKEN] = tuning.FIRST_PRICE
        self._report(polish=False)
        began = time.monotonic()
        annealer.anneal(self.burst)
        self.moves_a_second = self.burst / (time.monotonic() - began + 1e-6)

    def _focus(self) -> tuple[int, float]:
        """The level to work on, and for how long at most: the first that is still open, and at the end the next."""
        context = self.context
        values, left = context.best.value if context.best else [], context.seconds_left
        unproved = [
            level
            for level, (value, bound) in enumerate(zip(values, context.bound, strict=False))
            if value > bound
        ]
        if len(unproved) < 2:
            return min(unproved, default=0), left
        early = left - tuning.LATE * self.seconds
        return (unproved[0], early) if early > 0.1 * left else (unproved[1], left)

    def _cycle(self, seconds: float) -> None:
        context = self.context
        began, moves = context.seconds_left, 0
        seconds = max(1e-3, min(seconds, began - 2 * self.report_seconds - tuning.LAST_REPORT_SECONDS))
        ample = np.clip(
            seconds * self.moves_a_second / (tuning.AMPLE_MOVES * self.count), tuning.COLDEST_START, 1
        )
        first = ample * math.exp(self.generator.uniform(*np.log(tuning.FIRST_ACCEPTANCES)))
        burst = max(10, min(self.burst, int(seconds * self.moves_a_second / tuning.LEAST_BURSTS)))
        for _ in range(tuning.WARMING_BURSTS):
            self._steer(first, burst // 4 + 1, tuning.WARMING)
        while (progress := (began - context.seconds_left) / seconds) < 1 and not context.should_stop():
            self._steer(first * (ample * tuning.LAST_ACCEPTANCE / first) ** progress, burst, tuning.STEERING)
            moves += burst
            if time.monotonic() > self.next_report:
                self._report(polish=False)
        self.moves_a_second = max(moves, burst) / max(1e-3, began - context.seconds_left)

    def _steer(self, acceptance: float, moves: int, gain: float) -> None:
        worse, accepted, invalid = self.annealer.anneal(moves, self.temperature)
        expected, prices = acceptance * worse, self.annealer.state.prices
        self.temperature *= math.exp(gain * max(-1, (expected - accepted) / (expected + 3)))
        self.temperature = min(self.temperature, self.annealer.settings.scale * tuning.PRICE_RANGE[1])
        step = tuning.PRICE_STEP if invalid > tuning.MOST_INVALID * moves else 1 / tuning.PRICE_STEP
        prices[0, BROKEN] = min(max(prices[0, BROKEN] * step, tuning.PRICE_RANGE[0]), tuning.PRICE_RANGE[1])

    def _report(self, polish: bool) -> None:
        """The core's exact timing can gain a little where delay pays, but is too slow for every schedule."""
        annealer, context, began = self.annealer, self.context, time.monotonic()
        polish = (
            polish
            and annealer.settings.justifies
            and self.count <= tuning.MOST_TO_POLISH
            and not context.should_stop()
        )
        if annealer.run["best"] < self.reported or (polish and annealer.run["best"] < math.inf):
            self.reported, schedule = annealer.run["best"], annealer.best()
            schedule = context.retime(schedule) if polish else schedule
            if context.best is None or schedule.value < context.best.value:
                context.report(Answer(starts=schedule.starts, machines=schedule.machine_indices))
            self.report_seconds = self.report_seconds if polish else time.monotonic() - began
            self.next_report = time.monotonic() + tuning.SEARCH_A_REPORT * self.report_seconds
