"""Timing under all rules and terms.

The earliest schedule is best unless a term gains from delay. Then a linear programme is solved for each level.
It cannot see downtime or count late jobs, so for those the timing branches: before or after, on time or not.
"""

from collections.abc import Callable, Sequence

import numpy as np

from noidle_core.analysis.shifts import Shifts
from noidle_core.analysis.timing.cheapest_times import binding_arcs
from noidle_core.analysis.timing.costs import Costs
from noidle_core.analysis.timing.network import Network, reverse
from noidle_core.basics.arrays import Ints
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import GAINING_FROM_DELAY, Objective, forbids_idle
from noidle_core.schema.schedule import Schedule, figures_of, score

Branch = tuple[Ints, frozenset[int]]  # all its arcs, and the jobs that count as late

_MOST_TO_POLISH_LATE = 500  # operations, which take a few hundredths of a second


class PlantTiming:
    def __init__(
        self, shop: Instance, machines: Ints, orders: Sequence[Ints], objective: Objective, latest: int = 0
    ) -> None:
        self.shop, self.objective = shop, objective
        horizon = max(latest, shop.plant.horizon(earliness="earliness" in objective.terms))
        self.network = Network(shop, machines, orders, forbids_idle(objective), horizon)
        self.costs = Costs(self.network)
        self.shifts = Shifts(shop) if "downtime" in shop.rules else None
        self.work = list(zip(machines.tolist(), self.network.ticks.tolist(), strict=True))

    def best(self, should_stop: Callable[[], bool]) -> Schedule | None:
        earliest = self._earliest(self.network.arcs, should_stop)
        if earliest is None or not self.objective.terms & GAINING_FROM_DELAY:
            return earliest
        if self.shop.n_operations > _MOST_TO_POLISH_LATE and should_stop():
            return earliest
        best = self.polished(earliest)
        must_branch = self.shifts or "late-jobs" in self.objective.terms
        waiting: list[Branch] = [(self.network.arcs, frozenset())] if must_branch else []
        while waiting and not should_stop():
            arcs, late = waiting.pop()
            if (floor := self._earliest(arcs, should_stop)) is None:
                continue
            relaxed = self._cheapest(
                np.hstack([arcs, self.network.starting_from(np.arange(len(floor)), floor.starts)])
            )
            if self._bound(relaxed, late) < score(best):
                branches = self._around_downtime(relaxed, arcs, late) or self._on_time_or_not(
                    relaxed, arcs, late
                )
                best, waiting = best if branches else relaxed, waiting + branches
        return best

    def polished(self, schedule: Schedule) -> Schedule:
        """The best timing that keeps each operation between the same downtimes, and each punctual job so."""
        if not self.objective.terms & GAINING_FROM_DELAY:
            return self._earliest(self.network.arcs) or schedule
        network, arcs = self.network, [self.network.arcs]
        if self.shifts:
            working = np.flatnonzero(network.ticks)
            places = list(
                zip(network.machines[working].tolist(), schedule.starts[working].tolist(), strict=True)
            )
            arcs.append(network.starting_from(working, [self.shifts.up_since(*place) for place in places]))
            downs = np.array([self.shifts.next_span(*place)[0] for place in places], dtype=np.int64)
            arcs.append(
                network.ending_by(
                    working[downs != self.shop.plant.never], downs[downs != self.shop.plant.never]
                )
            )
        if "late-jobs" in self.objective.terms:
            dated = self.shop.plant.dues.given
            punctual = dated[figures_of(schedule).lateness[dated] <= 0]
            arcs.append(network.ending_by(network.lasts[punctual], self.shop.plant.dues.ticks[punctual]))
        return min(self._cheapest(np.hstack(arcs)), schedule, key=score)

    def _earliest(self, arcs: Ints, should_stop: Callable[[], bool] = lambda: False) -> Schedule | None:
        times = self.network.earliest(arcs, self._fit if self.shifts else None, should_stop)
        return None if times is None else self._schedule(times)

    def _fit(self, node: int, time: int) -> int:
        if node >= len(self.work) or not self.shifts:
            return time
        return self.shifts.fit(self.work[node][0], time, self.work[node][1])

    def _cheapest(self, arcs: Ints) -> Schedule:
        """Each level keeps the arcs that bind it tight, which leaves the next only its optima."""
        arcs = np.hstack([arcs, self.costs.arcs])
        times = self.network.earliest(arcs)
        for costs in map(self.costs.of, self.objective.levels):
            if times is not None and costs.any():
                arcs = np.hstack(
                    [arcs, reverse(arcs[:, binding_arcs(costs, arcs[0], arcs[1], arcs[2], times)])]
                )
                times = self.network.earliest(arcs)
        assert times is not None
        return self._schedule(times)

    def _schedule(self, times: Ints) -> Schedule:
        return Schedule(self.shop, times[: self.shop.n_operations], self.objective, self.network.machines)

    def _bound(self, relaxed: Schedule, late: frozenset[int]) -> tuple[int, ...]:
        figures, paid = figures_of(relaxed), sum(self.shop.plant.weights.units[list(late)].tolist())
        return tuple(
            sum(
                int(factor) * (paid if term == "late-jobs" else figures[term])
                for term, factor in level.items()
            )
            for level in self.objective.levels
        )

    def _around_downtime(self, relaxed: Schedule, arcs: Ints, late: frozenset[int]) -> list[Branch]:
        for operation, start in enumerate(relaxed.starts.tolist() if self.shifts else ()):
            if self.shifts and self._fit(operation, start) != start:
                down, up = self.shifts.next_span(self.work[operation][0], start)
                sides = self.network.starting_from(operation, up), self.network.ending_by(operation, down)
                return [(np.hstack([arcs, side]), late) for side in sides]
        return []

    def _on_time_or_not(self, relaxed: Schedule, arcs: Ints, late: frozenset[int]) -> list[Branch]:
        unpaid = set(np.flatnonzero(figures_of(relaxed).lateness > 0).tolist()) - late
        if "late-jobs" not in self.objective.terms or not unpaid:
            return []
        job = min(unpaid)
        punctual = self.network.ending_by(self.network.lasts[job], self.shop.plant.dues.ticks[job])
        return [(arcs, late | {job}), (np.hstack([arcs, punctual]), late)]
