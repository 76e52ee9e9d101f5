"""An order in which work reaches the no-idle machines in time, where longest waits leave it no buffer.

Only each job's run-up counts: the operations that longest waits tie to its first on a no-idle machine. All that comes
before those can be done in advance.
"""

import math
from collections.abc import Callable

import numpy as np

from noidle_core import Instance

from .. import tuning
from .priorities import Ints

_Placed = list[tuple[int, int, float]]  # operation, machine and end


class Feeding:
    """The next job is the hardest of those that can be there in time, so that the hard ones are not left over."""

    def __init__(self, shop: Instance) -> None:
        self.shop, choices, waits = shop, shop.plant.choices, shop.plant.waits
        pairs = list(zip(choices.machines.tolist(), choices.ticks.tolist(), strict=True))
        self.options = [
            pairs[first:end] for first, end in zip(choices.offsets, choices.offsets[1:], strict=False)
        ]
        self.ticks, self.least, self.most = shop.ticks.tolist(), waits.least.tolist(), waits.most.tolist()
        self.free = [-math.inf] * shop.n_machines
        self.run_ups: dict[int, range] = {}
        for last in np.flatnonzero(shop.no_idle_mask[shop.machine_indices] & (shop.ticks > 0)).tolist():
            first = last
            while self.most[first - 1] < shop.plant.never:  # which is not so after a job's last operation
                first -= 1
            self.run_ups.setdefault(int(shop.job_indices[last]), range(first, last + 1))

    def arrange(self, jobs: list[int], machines: Ints, should_stop: Callable[[], bool]) -> list[int]:
        """The jobs in their new order. It sets the machines of their run-ups."""
        waiting, order = [job for job in jobs if job in self.run_ups], []
        waiting.sort(key=self._ease)
        while waiting and not should_stop():
            stride = 1 + len(waiting) // tuning.FEEDING_CANDIDATES
            least, best = math.inf, (0, _Placed())
            for place in range(0, len(waiting), stride):
                lateness, placed = self._try(self.run_ups[waiting[place]])
                if lateness < least:
                    least, best = lateness, (place, placed)
                if not lateness:
                    break
            order.append(waiting.pop(best[0]))
            for operation, machine, end in best[1]:
                machines[operation], self.free[machine] = machine, end
        return [*order, *waiting, *(job for job in jobs if job not in self.run_ups)]

    def _ease(self, job: int) -> float:
        *feeders, last = self.run_ups[job]
        return float(
            self.ticks[last]
            - max((self.ticks[each] / len(self.options[each]) for each in feeders), default=0)
        )

    def _try(self, run_up: range) -> tuple[float, _Placed]:
        """For how long the no-idle machine would wait for it, and where it would go."""
        host, length = min(self.options[run_up[-1]], key=lambda option: self.free[option[0]])
        is_running = self.free[host] > -math.inf
        due = self.free[host] if is_running else max(0.0, *self.free)
        placed, ready = _Placed(), -math.inf
        for operation in run_up[:-1]:
            later = range(operation + 1, run_up[-1])
            soonest_end = (
                due - self.most[operation] - sum(self.ticks[each] + self.most[each] for each in later)
            )
            end, _, machine = min(
                (max(max(ready, self.free[on]) + ticks, soonest_end), -self.free[on], on)
                for on, ticks in self.options[operation]
            )
            placed.append((operation, machine, end))
            ready = end + self.least[operation]
        return max(0, ready - due) * is_running, [*placed, (run_up[-1], host, max(due, ready) + length)]
