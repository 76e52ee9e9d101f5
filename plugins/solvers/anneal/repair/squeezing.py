"""Drives the annealer towards less idle time."""

import numpy as np

from noidle_core import Answer, Context, Instance

from .. import tuning
from .annealer import Annealer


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
            sweeps, self.left = sweeps - done - tuning.SWEEPS_A_CALL, self.left - done
            if valid and (not self.price or not self.left):
                self.finished = True
                return self._answer()
            if not self.left:
                self.price = self.price * tuning.PRICE_FADE if self.price > tuning.LEAST_PRICE else 0.0
                self.left, self.stages = self.stage, self.stages + 1
                if self.stages > tuning.MOST_STAGES:
                    self._begin_cycle()
        return None

    def _answer(self) -> Answer:
        """The core's timing takes out the last needless idle time, but its work grows with both sizes."""
        if self.shop.n_operations * len(self.shop.no_idle) > tuning.MOST_CELLS_TO_TIME:
            return Answer(starts=self.annealer.starts() - self.annealer.starts().min())
        order = self.annealer.table.order.astype(np.int64) - 1
        return Answer(sequences=np.split(order, self.annealer.table.machines["end"][:-1]))

    def _begin_cycle(self) -> None:
        best = self.context.best
        assert best is not None
        margin = 0 if self.context.objective == "makespan-then-idle" else int(best.makespan) // 2
        self.annealer.load(best.starts + margin, int(best.makespan) + 2 * margin)
        self.cycles, self.finished = self.cycles + 1, False
        self.stage = self.left = int(tuning.STAGE_SWEEPS * self.cycles**tuning.STAGE_GROWTH)
        self.price, self.stages = 2 ** self.generator.uniform(*tuning.PRICE_POWERS), 0
        self.annealer.set_growth(self.generator.choice([0, tuning.GROWTH / 2]))
