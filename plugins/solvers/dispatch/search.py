"""Each worker anneals in ever longer cycles, steering the temperature and the price of broken rules."""

import functools
import math
import time

import numpy as np

from noidle_core import Answer, Context, Instance

from ..shared.compiled import run_compiled
from ..shared.first_schedules.priorities import first_keys
from ..shared.stages import Stages, stages_of
from ..shared.terms import BROKEN
from . import tuning
from .plan import Plan
from .tables import Tables, tables_of


def search(shop: Instance, context: Context) -> None:
    stages, objective = stages_of(shop), context.objective
    packs = "idle" not in objective.terms or objective.levels[0].keys() == {"idle"}
    tables = tables_of(shop, stages, packs, shop.plant.horizon())

    def load_kernel() -> None:
        plan = Plan(shop, objective, stages, tables, np.random.default_rng(0))
        plan.load_keys(shop.job_indices)
        plan.anneal(0)

    run_compiled(context, load_kernel, functools.partial(_work, shop, stages, tables, context))


def _work(
    shop: Instance, stages: Stages, tables: Tables, context: Context, generator: np.random.Generator
) -> None:
    _Worker(Plan(shop, context.objective, stages, tables, generator), context, generator).run()


class _Worker:
    def __init__(self, plan: Plan, context: Context, generator: np.random.Generator) -> None:
        self.plan, self.context, self.generator = plan, context, generator
        self.count, self.seconds = plan.shop.n_operations, context.seconds_left
        self.burst = max(10, tuning.STEPS_A_BURST // (self.count + tuning.STEPS_A_MOVE))
        self.temperature, self.moves_a_second = plan.scale / 10, 0.0
        self.reported, self.report_seconds, self.next_report = math.inf, 0.0, 0.0

    def run(self) -> None:
        self._construct()
        moves = float(tuning.FIRST_CYCLE_MOVES * self.count**2)
        while not self.context.should_stop():
            focus, seconds = self._focus()
            if moves * tuning.LAST_CYCLE < seconds * self.moves_a_second:
                seconds = moves / self.moves_a_second
            self.plan.focus_on(focus)
            is_lost = self.plan.run["best"] == math.inf
            if (best := self.context.best) and (
                focus or is_lost or self.generator.random() < tuning.FROM_BEST
            ):
                self.plan.load(best)
                self.plan.state.prices[BROKEN] *= tuning.CAUTION if is_lost else 1
            self._cycle(seconds)
            self._report(polish=True)
            moves *= tuning.CYCLE_GROWTH
        self._report(polish=False)

    def _construct(self) -> None:
        plan, least, best = self.plan, math.inf, None
        for keys in first_keys(plan.shop, plan.stages):
            plan.load_keys(keys)
            plan.state.prices[BROKEN] = tuning.PRICE_RANGE[1]
            plan.anneal(0)
            if best is None or plan.run["cost"] < least:
                least, best = plan.run["cost"], keys
            if (
                self.context.should_stop()
                or self.context.seconds_left < (1 - tuning.CONSTRUCTION_PART) * self.seconds
            ):
                break
        assert best is not None
        plan.load_keys(best)
        plan.state.prices[BROKEN] = tuning.FIRST_PRICE
        self._report(polish=False)
        began = time.monotonic()
        plan.anneal(self.burst)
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
        worse, accepted, invalid = self.plan.anneal(moves, self.temperature)
        expected, prices = acceptance * worse, self.plan.state.prices
        self.temperature *= math.exp(gain * max(-1, (expected - accepted) / (expected + 3)))
        self.temperature = min(self.temperature, self.plan.scale * tuning.PRICE_RANGE[1])
        step = tuning.PRICE_STEP if invalid > tuning.MOST_INVALID * moves else 1 / tuning.PRICE_STEP
        prices[BROKEN] = min(max(prices[BROKEN] * step, tuning.PRICE_RANGE[0]), tuning.PRICE_RANGE[1])

    def _report(self, polish: bool) -> None:
        """The core's exact timing can gain a little where delay pays, but is too slow for every schedule."""
        plan, context, began = self.plan, self.context, time.monotonic()
        polish = (
            polish and plan.justifies and self.count <= tuning.MOST_TO_POLISH and not context.should_stop()
        )
        if plan.run["best"] < self.reported or (polish and plan.run["best"] < math.inf):
            self.reported, schedule = plan.run["best"], plan.best()
            schedule = context.retime(schedule) if polish else schedule
            if context.best is None or schedule.value < context.best.value:
                context.report(Answer(starts=schedule.starts, machines=schedule.machine_indices))
            self.report_seconds = self.report_seconds if polish else time.monotonic() - began
            self.next_report = time.monotonic() + tuning.SEARCH_A_REPORT * self.report_seconds
