"""With machines and sequences fixed, every rule but downtime bounds the difference of two start times."""

from collections.abc import Callable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.schema.instance import Instance, followed
from noidle_core.schema.rules.part import NEVER

Fit = Callable[[int, int], int]  # a node and a time, to the first time from then at which it may start

_PATIENT_STEPS, _STEPS_A_SWEEP, _LEAST_SWEEPS = 400_000, 200, 2  # about a twentieth of a second


def arcs_of(tails: Any, heads: Any, lags: Any) -> Ints:
    """Three rows, in which a column stands for `time[head] - time[tail] >= lag`. The arguments broadcast."""
    return np.array(np.broadcast_arrays(tails, heads, lags), dtype=np.int64).reshape(3, -1)


def reverse(arcs: Ints) -> Ints:
    """Together with these, the arcs hold with equality."""
    return arcs_of(arcs[1], arcs[0], -arcs[2])


class Network:
    """The nodes are the operations, then time 0, then any that an objective adds."""

    def __init__(
        self, shop: Instance, machines: Ints, orders: Sequence[Ints], packed: bool, horizon: int
    ) -> None:
        self.shop, self.machines, self.origin = shop, machines, shop.n_operations
        self.ticks = shop.plant.choices.ticks[shop.plant.choices.find(machines)]
        self.orders = [order[self.ticks[order] > 0] for order in orders]
        self.firsts, self.lasts = shop.job_offsets[:-1], shop.job_offsets[1:] - 1
        forward = np.hstack([*self._releases(), *self._least_waits(), handovers := self._handovers()])
        no_idle = reverse(handovers[:, shop.no_idle_mask[machines[handovers[0]]] & packed])
        self.arcs = np.hstack(
            [forward, no_idle, *self._deadlines(horizon), *self._most_waits(), *self._campaigns()]
        )
        self.places = _places(forward, self.origin)

    def _releases(self) -> Iterator[Ints]:
        yield arcs_of(self.origin, self.firsts, self.shop.plant.releases.ticks)

    def _deadlines(self, horizon: int) -> Iterator[Ints]:
        yield self.ending_by(self.lasts, np.minimum(self.shop.plant.deadlines.ticks, horizon))

    def _least_waits(self) -> Iterator[Ints]:
        before = followed(self.shop)
        yield arcs_of(before, before + 1, (self.ticks + self.shop.plant.waits.least)[before])

    def _most_waits(self) -> Iterator[Ints]:
        before = np.flatnonzero(self.shop.plant.waits.most != NEVER)
        yield arcs_of(before + 1, before, -(self.ticks + self.shop.plant.waits.most)[before])

    def _handovers(self) -> Ints:
        befores, afters = (
            np.concatenate([order[part] for order in self.orders]) for part in (np.s_[:-1], np.s_[1:])
        )
        changeovers = self.shop.changeover_ticks(self.machines[afters], befores, afters)
        return arcs_of(befores, afters, self.ticks[befores] + changeovers)

    def _campaigns(self) -> Iterator[Ints]:
        successors = self.shop.plant.campaigns.successors(self.shop.n_operations)
        before = np.flatnonzero(successors >= 0)
        links = arcs_of(before, successors[before], self.ticks[before])
        yield from (links, reverse(links))
        if (self.machines[links[0]] != self.machines[links[1]]).any():
            yield arcs_of(self.origin, self.origin, 1)  # which nothing can keep

    def ending_by(self, operations: Any, times: Any) -> Ints:
        return arcs_of(operations, self.origin, self.ticks[operations] - times)

    def starting_from(self, operations: Any, times: Any) -> Ints:
        return arcs_of(self.origin, operations, times)

    def earliest(
        self, arcs: Ints, fit: Fit | None = None, should_stop: Callable[[], bool] = lambda: False
    ) -> Ints | None:
        """The least times that keep these arcs, or None. Sweeps go with the flow of work and against it in turn.

        Endless downtime can push them on for millions of sweeps, so a long run also gives None when told to stop.
        """
        if self.places is None:
            return None
        nodes = int(arcs[:2].max()) + 1
        tails, heads = np.append(self.places, np.arange(len(self.places), nodes))[arcs[:2]]
        sweep = list(
            zip(
                *arcs[:, np.lexsort((np.where(tails < heads, tails, -tails), tails >= heads))].tolist(),
                strict=True,
            )
        )
        times = [fit(node, 0) if fit else 0 for node in range(nodes)]
        causes, is_settled = [-1] * nodes, False
        patience = max(_LEAST_SWEEPS, _PATIENT_STEPS // (len(sweep) + _STEPS_A_SWEEP))
        while not is_settled:
            is_settled = True
            for tail, head, lag in sweep:
                if (time := times[tail] + lag) > times[head]:
                    times[head] = fit(head, time) if fit else time
                    causes[head], is_settled = tail if times[head] == time else -1, False
            patience -= 1
            if (
                times[self.origin]
                or _has_cycle(causes)
                or (patience < 0 and not is_settled and should_stop())
            ):
                return None
        return np.array(times)


def _places(forward: Ints, origin: int) -> Ints | None:
    if ((forward[0] < forward[1]) | (forward[0] == origin)).all():  # every machine keeps the jobs' own order
        return np.roll(np.arange(origin + 1), -1)
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for tail, head in forward[:2].T.tolist():
        sorter.add(head, tail)
    try:
        return np.argsort(list(sorter.static_order()))
    except CycleError:
        return None


def _has_cycle(causes: list[int]) -> bool:
    """Nodes that have pushed each other round a circle would do so for ever."""
    ancestors = np.array([*causes, -1])
    for _ in range(len(causes).bit_length()):
        ancestors = ancestors[ancestors]
    return bool(ancestors.max() >= 0)
