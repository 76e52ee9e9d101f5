"""What the exhaustive search's arcs cannot say: downtime, pauses and resources.

Each check gives None if some times pass it. Otherwise it gives cases, as arcs, of which every schedule keeps one.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from noidle_core.basics.times import Time
from noidle_core.schema.instance import Instance
from noidle_core.testing.calendars import ENDLESS, FINE, Stretch, away_at, stretches
from noidle_core.testing.differences import Arc

Cases = list[list[Arc]] | None


class Run(NamedTuple):
    """A load, or an operation alone, by its nodes. `clock` is the start in its machine's working time."""

    machine: str
    length: int
    start: int
    end: int
    clock: int


class Hold(NamedTuple):
    run: Run
    amount: Time
    resource: str


class Clashes:
    def __init__(self, shop: Instance, zero: int, far: int) -> None:
        """No case goes past `far`."""
        self.zero, self.far, self.tick = zero, far, FINE // 10**shop.decimals
        self.pauses, self.capacities, downtime = shop.pauses, shop.resources, shop.downtime
        self.records = {
            name: [each for each in downtime if each.machine == name]
            for name in (*shop.machines, *self.capacities)
        }
        self.up = {machine: stretches(self.records[machine], far) for machine in shop.machines}

    def with_downtime(self, runs: Sequence[Run], times: list[int]) -> Cases:
        for run in runs:
            start, up = times[run.start], self.up[run.machine]
            if run.machine in self.pauses:
                last = run.length - self.tick
                cases = self._on_the_clock(up, run.start, run.clock, 0, 0, times)
                if cases is None:
                    cases = self._on_the_clock(up, run.end, run.clock, -self.tick, last, times)
                if cases is not None:
                    return cases
            elif not any(each.start <= start <= each.end - run.length for each in up):
                fitting = [each for each in up if each.end - each.start >= run.length]
                earlier = [[(run.end, self.zero, -each.end)] for each in fitting if each.start <= start]
                later = [[(self.zero, run.start, each.start)] for each in fitting if each.start > start]
                return earlier[-1:] + later[:1]
        return None

    def _on_the_clock(
        self, up: list[Stretch], node: int, clock: int, shift: int, work: int, times: list[int]
    ) -> Cases:
        """The tick at `node + shift` must be a working one, which the machine's clock shows as `clock + work`."""
        time, lead = times[node] + shift, work - shift
        within = [each for each in up if each.start <= time < each.end]
        if within and times[node] - times[clock] == within[0].lost + lead:
            return None

        def not_before(stretch: Stretch) -> list[Arc]:
            return [(self.zero, node, stretch.start - shift), (clock, node, stretch.lost + lead)]

        def not_after(stretch: Stretch) -> list[Arc]:
            return [(node, self.zero, self.tick + shift - stretch.end), (node, clock, -stretch.lost - lead)]

        return [
            *(not_before(each) + not_after(each) for each in within),
            *[not_after(each) for each in up if each.end <= time][-1:],
            *[not_before(each) for each in up if each.start > time][:1],
        ]

    def with_resources(self, holds: Sequence[Hold], times: list[int]) -> Cases:
        for resource, capacity in self.capacities.items():
            own = [hold for hold in holds if hold.resource == resource]
            for time in self._moments(own, times):
                away, since, until = away_at(self.records[resource], capacity, time)
                crowd = [hold for hold in own if self._stretch_of(hold.run, time, times)]
                if (total := sum(hold.amount for hold in crowd)) > max(0, capacity - away):
                    since, until = (0, ENDLESS) if total > capacity else (since, until)
                    return self._apart(
                        [*dict.fromkeys(hold.run for hold in crowd)], time, times, since, until
                    )
        return None

    def _moments(self, holds: Sequence[Hold], times: list[int]) -> Iterator[int]:
        """Every time at which work begins or goes on, or the supply changes under it."""
        for run, _, resource in holds:
            time = times[run.start]
            while time < times[run.end]:
                yield time
                resumes = (each.start for each in self.up[run.machine] if each.start > time)
                time = min(away_at(self.records[resource], 0, time)[2], next(resumes, ENDLESS))

    def _stretch_of(self, run: Run, time: int, times: list[int]) -> Stretch | None:
        """None unless it works at this time."""
        if not times[run.start] <= time < times[run.end]:
            return None
        return next((each for each in self.up[run.machine] if each.start <= time < each.end), None)

    def _apart(self, runs: list[Run], time: int, times: list[int], since: int, until: int) -> Cases:
        """Two of them do not overlap, or one misses the stretch around this time in which nothing changes."""
        for run in runs:
            if run.machine in self.pauses and (stretch := self._stretch_of(run, time, times)):
                since, until = max(since, stretch.start), min(until, stretch.end)
        ways = [(one.end, other.start, 0) for one, other in permutations(runs, 2)]
        ways += [(run.end, self.zero, -since) for run in runs if since]
        ways += [(self.zero, run.start, until) for run in runs if until <= self.far]
        denied = [(late, early, self.tick - lag) for early, late, lag in ways]
        return [[way, *denied[:place]] for place, way in enumerate(ways)]
