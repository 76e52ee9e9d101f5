"""Holds one plan, sets its prices, and calls the kernel on it."""

from graphlib import TopologicalSorter

import numpy as np

from noidle_core import Instance, Objective, Schedule

from ..shared.compiled import Floats, Ints
from ..shared.declarations import GAINING_FROM_DELAY
from ..shared.stages import Stages
from . import tuning
from .kernel import anneal
from .state import ANY, BROKEN, TERMS, Settings, new_state
from .tables import HELD, PULLED, Tables

_GUIDES = {"late-jobs": "tardiness", "max-tardiness": "tardiness", "makespan": "flow-time"}


class Annealer:
    def __init__(
        self,
        shop: Instance,
        objective: Objective,
        stages: Stages,
        tables: Tables,
        generator: np.random.Generator,
    ) -> None:
        self.shop, self.objective, self.stages, self.tables = shop, objective, stages, tables
        self.state, plant = new_state(tables, generator), shop.plant
        self.run = self.state.run[0]
        has_longest = bool((plant.waits.most < plant.never).any())
        self.settings = Settings(
            scale=max(1.0, float(plant.choices.ticks.mean())),
            # Several machines that pull on each other never settle, so their openings are searched instead.
            rounds=tuning.ROUNDS * bool(has_longest or (tables.machines["mode"] == PULLED).sum() == 1),
            is_strict="idle" not in objective.terms,
            has_waits=has_longest or "waiting" in objective.terms,
            justifies=bool(objective.terms & GAINING_FROM_DELAY),
            is_line=plant.permutation,
            temperature=0.0,
        )
        self.focus_on(0)
        self._set_mix()

    def focus_on(self, focus: int) -> None:
        """One sum for all levels: the earlier ones weigh enough to stay as they are, and the later ones break ties."""
        self.state.prices[:, :BROKEN] = 0
        for place, level in enumerate(self.objective.levels):
            size = sum(float(factor) * self._size_of(term) for term, factor in level.items())
            weight = tuning.EARLIER_LEVEL if place < focus else tuning.LATER_LEVEL
            for term, factor in level.items():
                price = float(factor) / size
                self.state.prices[0, TERMS.index(term)] += price * weight ** abs(place - focus)
                self.state.prices[1, TERMS.index(term)] += price * tuning.LATER_LEVEL ** (2 * place)
                if term in _GUIDES and place <= focus:
                    spread = 1 if term == "late-jobs" else self.shop.n_jobs
                    guide = tuning.GUIDE * price * self._size_of(term) / self._size_of(_GUIDES[term]) / spread
                    self.state.prices[0, TERMS.index(_GUIDES[term])] += guide
        self.state.prices[0, BROKEN] = max(self.state.prices[0, BROKEN], tuning.FIRST_PRICE)

    def _size_of(self, term: str) -> float:
        """About what the term gains when one job is a tick later."""
        weight = max(1.0, float(self.shop.plant.weights.units.mean()))
        return {
            "late-jobs": weight / self.settings.scale,
            "tardiness": weight,
            "earliness": weight,
            "flow-time": weight,
        }.get(term, 1.0)

    def _set_mix(self) -> None:
        shop, settings, modes = self.shop, self.settings, self.tables.machines["mode"]
        mix = tuning.FLOW_MIX if self.stages.is_flow.all() else tuning.JOB_SHOP_MIX
        mix = tuning.CAMPAIGN_MIX if "campaign" in shop.rules else mix
        has_floors = settings.justifies or (modes == PULLED).sum() > 1 or (modes == HELD).any()
        is_loose = not settings.is_line
        uses = (
            True,
            True,
            is_loose,
            "choice" in shop.rules,
            is_loose,
            has_floors,
            is_loose and "campaign" in shop.rules,
        )
        chances = np.cumsum(np.multiply(mix, uses))
        self.state.mix[:] = chances / chances[-1]

    def load_keys(self, keys: Floats | Ints, choices: Ints | int = ANY) -> None:
        state, shop = self.state, self.shop
        if self.settings.is_line:
            state.line[:] = np.argsort(keys[shop.job_offsets[:-1]], kind="stable")
            keys = np.argsort(state.line[0])[shop.job_indices]
        state.order[:] = np.lexsort((keys, self.stages.of_operation))
        state.genes["place"][state.order] = np.arange(shop.n_operations)
        state.genes["choice"][:-1], state.genes["floor"], state.loads["floor"] = choices, 0, 0

    def load(self, schedule: Schedule) -> None:
        """Floors keep what the schedule delays on purpose."""
        shop, state, choices = self.shop, self.state, self.shop.plant.choices
        keys = _ranks_in_line(schedule)[shop.job_indices] if self.settings.is_line else schedule.starts
        self.load_keys(keys, choices.find(schedule.machine_indices) - choices.offsets[:-1])
        if self.settings.justifies:
            anchors = self.tables.casts if len(self.tables.casts) else shop.job_offsets[1:] - 1
            state.genes["floor"][anchors] = schedule.starts[anchors]
        modes = self.tables.machines["mode"]
        for machine in np.flatnonzero((modes == HELD) | ((modes == PULLED) & ((modes == PULLED).sum() > 1))):
            starts = schedule.starts[(schedule.machine_indices == machine) & (schedule.ticks > 0)]
            state.loads["floor"][machine] = starts.min() if len(starts) else 0
        # A schedule from elsewhere may take more rounds to settle than the search's own ones.
        self.anneal(0)
        while self.run["broken"] and 0 < self.settings.rounds < tuning.MOST_ROUNDS:
            self.settings = self.settings._replace(rounds=self.settings.rounds + tuning.ROUNDS)
            self.anneal(0)

    def anneal(self, moves: int, temperature: float = 0.0) -> tuple[int, int, int]:
        return anneal(self.tables, self.state, self.settings._replace(temperature=temperature), moves)

    def best(self) -> Schedule:
        return Schedule(self.shop, self.state.best[0], self.objective, self.state.best[1])


def _ranks_in_line(schedule: Schedule) -> Ints:
    """A job order that all machines keep, also where jobs skip some."""
    shop, order = schedule.instance, np.lexsort((schedule.starts, schedule.machine_indices))
    order = order[schedule.ticks[order] > 0]
    together = np.diff(schedule.machine_indices[order]) == 0
    sorter = TopologicalSorter(dict.fromkeys(range(shop.n_jobs), ()))
    for before, after in zip(
        *(shop.job_indices[part[together]].tolist() for part in (order[:-1], order[1:])), strict=True
    ):
        sorter.add(after, before)
    return np.argsort(list(sorter.static_order()))
