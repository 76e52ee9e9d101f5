"""When each machine is up, for timing and bounds."""

from bisect import bisect_right

import numpy as np

from noidle_core.schema.instance import Instance
from noidle_core.schema.rules.part import NEVER


class Shifts:
    """Endless downtime is listed for four periods, and later times are folded back into the second."""

    def __init__(self, shop: Instance) -> None:
        self.settled, self.period = shop.plant.downtime.cycle
        machines, starts, ends = shop.plant.downtime.spans(self.settled + 4 * self.period)
        borders = np.searchsorted(machines, np.arange(1, shop.n_machines))
        self.starts, self.ends = (
            [part.tolist() for part in np.split(times, borders)] for times in (starts, ends)
        )
        self._wider: dict[int, list[int]] = {}
        self.pausing = set(shop.plant.pauses.machines.tolist())
        self._downtime = shop.plant.downtime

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
        """The first time from `start` at which so much work can begin; NEVER if there is none."""
        length = min(length, 1) if machine in self.pausing else length
        starts, ends, folded = self.starts[machine], self.ends[machine], self._folded(start)
        span = bisect_right(ends, start - folded)
        if not length or span == len(ends) or start - folded + length <= starts[span]:
            return start
        while span + 1 < len(ends) and starts[span + 1] - ends[span] < length:
            span = self._wider_gaps(machine)[span]
        is_endless = ends[-1] > self.settled
        return NEVER if span + 1 == len(ends) and is_endless else min(NEVER, ends[span] + folded)

    def _wider_gaps(self, machine: int) -> list[int]:
        """For each span, the next that has a longer gap after it, so that a long operation skips the short gaps."""
        if machine not in self._wider:
            gaps = [*np.subtract(self.starts[machine][1:], self.ends[machine][:-1]).tolist(), NEVER]
            wider = self._wider[machine] = list(range(1, len(gaps) + 1))
            for span in reversed(range(len(gaps) - 1)):
                while gaps[wider[span]] <= gaps[span]:
                    wider[span] = wider[wider[span]]
        return self._wider[machine]

    def end(self, machine: int, start: int, length: int) -> int:
        """When so much work ends that begins at a time at which it fits."""
        if machine not in self.pausing or not length:
            return start + length
        clock = self._downtime.clock(machine)
        return clock.end_of(clock.work_at(start) + length)

    def up_since(self, machine: int, time: int) -> int:
        """When the last downtime before this time ended; 0 if there was none."""
        folded = self._folded(time)
        place = bisect_right(self.ends[machine], time - folded)
        end: int = self.ends[machine][place - 1] if place else 0
        return end + folded * (end > self.settled)
