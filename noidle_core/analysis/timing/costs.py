"""Each term of an objective as a cost on the nodes of a network, up to a constant."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from noidle_core.analysis.timing.network import Network, arcs_of
from noidle_core.basics.arrays import Ints
from noidle_core.schema.objective import Level

Spans = Iterator[
    tuple[Any, Any, Any]
]  # each costs its weight for each tick from its first node to its second


class Costs:
    """Adds a node for the makespan, one for the largest tardiness, and for each job one at max(end, due date)."""

    def __init__(self, network: Network) -> None:
        plant, origin, lasts = network.shop.plant, network.origin, network.lasts
        self.network, self.weights, self.dated = network, plant.weights.units, plant.dues.given
        self.finish, self.worst, self.settled = (
            origin + 1,
            origin + 2,
            origin + 3 + np.arange(len(self.dated)),
        )
        ending, dues = lasts[self.dated], plant.dues.ticks[self.dated]
        self.arcs = np.hstack(
            [
                arcs_of(lasts, self.finish, network.ticks[lasts]),
                arcs_of(origin, self.worst, 0),
                arcs_of(ending, self.worst, network.ticks[ending] - dues),
                arcs_of(ending, self.settled, network.ticks[ending]),
                arcs_of(origin, self.settled, dues),
            ]
        )

    def of(self, level: Level) -> Ints:
        costs = np.zeros(self.worst + 1 + len(self.dated), dtype=np.int64)
        for term, factor in level.items():
            for span in getattr(self, f"_{term.replace('-', '_')}")():
                firsts, seconds, weights = arcs_of(*span)
                np.add.at(costs, seconds, int(factor) * weights)
                np.subtract.at(costs, firsts, int(factor) * weights)
        return costs

    def _makespan(self) -> Spans:
        yield self.network.origin, self.finish, 1

    def _idle(self) -> Spans:
        for order, is_no_idle in zip(self.network.orders, self.network.shop.no_idle_mask, strict=True):
            if is_no_idle and len(order):
                yield order[0], order[-1], 1

    def _tardiness(self) -> Spans:
        yield self.network.origin, self.settled, self.weights[self.dated]

    def _earliness(self) -> Spans:
        yield self.network.lasts[self.dated], self.settled, self.weights[self.dated]

    def _max_tardiness(self) -> Spans:
        yield self.network.origin, self.worst, 1

    def _flow_time(self) -> Spans:
        yield self.network.origin, self.network.lasts, self.weights

    def _waiting(self) -> Spans:
        yield self.network.firsts, self.network.lasts, 1

    def _late_jobs(self) -> Spans:
        """Not linear: the timing branches on it."""
        yield from ()

    def _changeovers(self) -> Spans:
        """Fixed by the sequences."""
        yield from ()
