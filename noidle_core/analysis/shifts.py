"""When each machine is up, for timing and bounds."""

import operator
from bisect import bisect_right

import numpy as np

from noidle_core.schema.instance import Instance
from noidle_core.schema.rules.part import NEVER


class Shifts:
    """Endless downtime is listed for three periods, and later times are folded back into the middle one."""

    def __init__(self, shop: Instance) -> None:
        self.settled, self.period = shop.plant.downtime.cycle
        machines, starts, ends = shop.plant.downtime.spans(self.settled + 3 * self.period)
        borders = np.searchsorted(machines, np.arange(1, shop.n_machines))
        self.starts, self.ends = (
            [part.tolist() for part in np.split(times, borders)] for times in (starts, ends)
        )
        self.longest_gaps = [
            max(map(operator.sub, starts[1:], ends), default=0)
            for starts, ends in zip(self.starts, self.ends, strict=True)
        ]

    def _folded(self, time: int) -> int:
        return max(0, (time - self.settled) // self.period - 1) * self.period if self.period else 0

    def next_span(self, machine: int, time: int) -> tuple[int, int]:
        """The first downtime that ends after this time, or (NEVER, NEVER)."""
        folded = self._folded(time)
        place = bisect_right(self.ends[machine], time - folded)
        if place == len(self.ends[machine]):
            return NEVER, NEVER
        return self.starts[machine][place] + folded, self.ends[machine][place] + folded

    def fit(self, machine: int, start: int, length: int) -> int:
        """The first time from `start` at which so much work meets no downtime; NEVER if there is none."""
        hopeless = max(start, self.settled) + self.period
        while length and start <= hopeless:
            down, up = self.next_span(machine, start)
            if start + length <= down or down == NEVER:
                break
            start = up if length <= self.longest_gaps[machine] else max(up, self.ends[machine][-1])
        return start if start <= hopeless else NEVER

    def up_since(self, machine: int, time: int) -> int:
        """When the last downtime before this time ended; 0 if there was none."""
        folded = self._folded(time)
        place = bisect_right(self.ends[machine], time - folded)
        end: int = self.ends[machine][place - 1] if place else 0
        return end + folded * (end > self.settled)
