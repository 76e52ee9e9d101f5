"""Drives the tabu kernel: first down from the best schedule so far, then from blends of good timetables."""

import time

import numpy as np

from noidle_core import Answer, Context, Instance, Schedule

from ...anneal import tuning
from ..compiled import Flags, Floats, Ints, new_dice
from ..first_schedules.in_step import by_machine, progress_in_job
from .kernel import RUN, TABU_SLOTS, Graph, search


def window_spans(schedule: Schedule, windowed: Flags) -> Ints:
    sequence, borders = by_machine(schedule.instance, schedule.starts)
    spans: Ints = schedule.ends[sequence[borders[1:] - 1]] - schedule.starts[sequence[borders[:-1]]]
    return spans * windowed


def graph_of(
    shop: Instance, times: Floats | Ints, spans: Ints, target: int, generator: np.random.Generator
) -> Graph:
    """The graph of the operations in order of time. Each machine with a span gets a window around its work."""
    count, nodes = shop.n_operations, shop.n_operations + shop.n_machines + 1
    in_job = np.full((2, nodes), nodes - 1, dtype=np.uint32)
    followed = np.flatnonzero(np.diff(shop.job_indices) == 0)
    in_job[0, followed + 1], in_job[1, followed] = followed, followed + 1

    sequence, borders = by_machine(shop, times)
    firsts, lasts, rings = sequence[borders[:-1]], sequence[borders[1:] - 1], np.arange(count, nodes - 1)
    on_machine = np.full((2, nodes), nodes - 1, dtype=np.uint32)
    for early, late in ((sequence[:-1], sequence[1:]), (rings, firsts), (lasts, rings)):
        on_machine[0, late], on_machine[1, early] = early, late

    middles = (times[firsts] + times[lasts] + shop.ticks[lasts]) // 2
    longest = np.zeros((2, nodes), dtype=np.int64)
    longest[0, rings] = np.clip(middles - spans // 2, 0, target - spans) * (spans > 0)
    longest[1, rings] = (target - spans - longest[0, rings]) * (spans > 0)
    order = np.argsort(times, kind="stable").astype(np.uint32)
    return Graph(
        ticks=np.concatenate([shop.ticks, np.zeros(nodes - count, dtype=np.int64)]),
        in_job=in_job,
        on_machine=on_machine,
        longest=longest,
        order=order,
        place=np.argsort(order).astype(np.uint32),
        spans=spans,
        path=np.zeros(count, dtype=np.uint32),
        scratch=np.zeros(count, dtype=np.int64),
        marked=np.zeros(nodes, dtype=bool),
        tabu=np.zeros(TABU_SLOTS, dtype=np.int64),
        best_starts=np.zeros(count, dtype=np.int64),
        nearest=np.zeros(count, dtype=np.int64),
        run=np.array([(target, 2**62, 0, 0)], dtype=RUN),
        dice=new_dice(generator),
    )


class TabuSearch:
    """One run after another, each until it has long been in vain. The nearest misses form the elite."""

    def __init__(self, shop: Instance, context: Context, generator: np.random.Generator) -> None:
        self.shop, self.context, self.generator = shop, context, generator
        self.windowed = shop.no_idle_mask & (context.objective != "makespan-then-idle")
        self.iterations = max(1, tuning.STEPS_A_BURST // (shop.n_operations + tuning.STEPS_AN_ITERATION))
        self.step = tuning.TABU_FIRST_STEP
        self.elite: list[tuple[int, Ints]] = []
        self.elite_size, self.began = tuning.ELITE_SIZES[0], time.monotonic()
        self._begin(self._best().starts)

    def burst(self) -> Answer | None:
        run, best = self.graph.run[0], self._best()
        if best.makespan <= run["target"] and not self.elite:
            self._begin(best.starts)
        elif run["iteration"] - run["improved_at"] > (
            tuning.LOOSE_PATIENCE if self.looseness else tuning.TABU_PATIENCE
        ):
            self._begin_next()
        if self.graph.run[0]["target"] < self.floor:
            return None
        if not search(self.graph, self.floor, self.iterations, self.tenure, self.step):
            return None
        return Answer(starts=self.graph.best_starts - self.graph.best_starts.min())

    def _best(self) -> Schedule:
        assert self.context.best is not None
        return self.context.best

    def _begin(self, times: Floats | Ints, looseness: float = 0.0) -> None:
        """A loose run aims far too low, which is like widening the windows, and so reaches other regions."""
        makespan, spans = int(self._best().makespan), window_spans(self._best(), self.windowed)
        self.floor = max(0 if looseness else self.context.lower_bound, int(spans.max()))
        target = makespan - max(1, int((makespan - self.floor) * (looseness or self.step)))
        self.graph = graph_of(self.shop, times, spans, target, self.generator)
        self.looseness, self.tenure = looseness, int(self.generator.integers(*tuning.TENURES))

    def _begin_next(self) -> None:
        if self.step > tuning.TABU_LAST_STEP:
            self.step = max(tuning.TABU_LAST_STEP, self.step / tuning.TABU_STEP_CUT)
            self._begin(self._best().starts)
        elif self.looseness:
            self._begin(
                self.graph.nearest, self.looseness / 2 if self.looseness > tuning.LEAST_LOOSENESS else 0.0
            )
        else:
            self._admit(int(self.graph.run[0]["least_length"]), self.graph.nearest)
            is_loose = self.windowed.any() and self.generator.random() < tuning.LOOSE_RUNS
            self._begin(self._offspring(), self.generator.uniform(*tuning.LOOSENESS) if is_loose else 0.0)
            self.began = time.monotonic()

    def _offspring(self) -> Floats:
        """A blend of start times keeps every order that both parents agree on."""
        if (
            len(self.elite) < self.elite_size
            or self.generator.random() < self.elite_size / tuning.MEMBERS_FOR_ALL_RANDOM
        ):
            return self._random_times()
        parents = [*(starts for _, starts in self.elite), self._best().starts]
        one, other = self.generator.choice(np.array(parents), 2, replace=False)
        if self._distance(one, other) < tuning.NEAR:
            other = (one + self._random_times()) / 2
        blend: Floats = one + self.generator.uniform(*tuning.BLEND) * (other - one)
        return blend

    def _admit(self, length: int, starts: Ints) -> None:
        """A newcomer competes with members that are like it, or else with the worst."""
        if len(self.elite) == 1 and self.elite_size == tuning.ELITE_SIZES[0]:
            runs_left = self.context.seconds_left / (time.monotonic() - self.began + 1e-3)
            self.elite_size = int(np.clip(runs_left / tuning.RUNS_A_MEMBER, *tuning.ELITE_SIZES))
        self.elite.append((length, starts))
        alike = [
            member
            for member, (its_length, its_starts) in enumerate(self.elite)
            if its_length == length or self._distance(its_starts, starts) < tuning.NEAR
        ]
        rivals = alike if len(alike) > 1 else range(len(self.elite))
        if len(alike) > 1 or len(self.elite) > self.elite_size:
            del self.elite[max(rivals, key=lambda member: self.elite[member][0])]

    def _distance(self, one: Ints, other: Ints) -> float:
        return float(np.abs(one - other).mean() / self.shop.ticks.mean())

    def _random_times(self) -> Floats:
        shop = self.shop
        delays = self.generator.uniform(0, 0.5, shop.n_jobs)[shop.job_indices]
        times: Floats = (delays + progress_in_job(shop) / 2) * int(self._best().makespan)
        return times
