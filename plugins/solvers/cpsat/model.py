"""The CP-SAT model: no overlap on each machine, and each no-idle machine's operations inside its window."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from noidle_core import Instance, Schedule

from ..sequences import sequences_by

_MOST_PAIRS, _MOST_PAIRS_WITH_IDLE = 6000, 300


def pair_count(machines: NDArray[np.int64]) -> int:
    """How many pairs of these operations, given by their machines, share one."""
    sizes = np.bincount(machines)
    return int((sizes * (sizes - 1) // 2).sum())


class OutOfTimeError(Exception):
    """The request to stop came while the model was being built."""


class ShopModel:
    """`packed` forbids idle time on the no-idle machines; otherwise their windows stretch by `idle`.

    `anchored` pins the busiest no-idle machine to time 0 and lets the others start before it. A schedule
    can slide in time, and without the pin a proof of infeasibility has to refute every position anew.
    """

    def __init__(
        self,
        shop: Instance,
        horizon: int,
        should_stop: Callable[[], bool],
        *,
        packed: bool,
        anchored: bool = False,
    ) -> None:
        self.shop, self.horizon, self.should_stop = shop, horizon, should_stop
        self.model = cp_model.CpModel()
        self.objective: cp_model.LinearExpr | None = None
        self.ticks: list[int] = shop.ticks.tolist()
        self.loads: list[int] = shop.loads.tolist()
        self.earliest = -horizon if anchored else 0
        self.starts: list[cp_model.IntVar] = []
        self.opens: dict[int, cp_model.IntVar] = {}
        self.idles: dict[int, cp_model.IntVar] = {}
        self.makespan = self.model.new_int_var(0, horizon, "")
        self.origin = self.model.new_int_var(self.earliest, 0, "")
        self._add_windows(packed)
        self._add_jobs()
        self._add_machines()
        self.precedes: dict[tuple[int, int], cp_model.IntVar] = {}
        on_no_idle = shop.machine_indices[shop.no_idle_mask[shop.machine_indices]]
        if pair_count(on_no_idle) <= (_MOST_PAIRS if packed else _MOST_PAIRS_WITH_IDLE):
            for machine in self.opens:
                self._add_positions(machine)
        if anchored:
            self.model.add(self.opens[max(self.opens, key=self.loads.__getitem__)] == 0)
        if packed and self.opens:
            # Once the windows are placed, little else is free: split their ranges first.
            self.model.add_decision_strategy(
                list(self.opens.values()), cp_model.CHOOSE_MAX_DOMAIN_SIZE, cp_model.SELECT_LOWER_HALF
            )

    @property
    def idle(self) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.sum(list(self.idles.values()))

    def minimise(self, objective: cp_model.LinearExpr) -> None:
        self.objective = objective
        self.model.minimize(objective)

    def _add_windows(self, packed: bool) -> None:
        for machine in np.flatnonzero(self.shop.no_idle_mask).tolist():
            slack = self.horizon - self.loads[machine]
            self.opens[machine] = self.model.new_int_var(self.earliest, slack, "")
            if not packed:
                self.idles[machine] = self.model.new_int_var(0, slack, "")
            self.model.add(self.opens[machine] >= self.origin)
            self.model.add(self._closes(machine) <= self.origin + self.makespan)

    def _closes(self, machine: int) -> cp_model.LinearExpr:
        return self.opens[machine] + self.loads[machine] + self.idles.get(machine, 0)

    def _add_jobs(self) -> None:
        offsets = self.shop.job_offsets.tolist()
        for job in range(self.shop.n_jobs):
            ready: cp_model.LinearExpr = self.origin
            for operation in range(offsets[job], offsets[job + 1]):
                self._check_time(operation)
                start = self.model.new_int_var(self.earliest, self.horizon - self.ticks[operation], "")
                self.model.add(start >= ready)
                self.starts.append(start)
                ready = start + self.ticks[operation]
            self.model.add(ready <= self.origin + self.makespan)

    def _add_machines(self) -> None:
        intervals: list[list[cp_model.IntervalVar]] = [[] for _ in self.loads]
        for operation, machine in enumerate(self.shop.machine_indices.tolist()):
            self._check_time(operation)
            start, ticks = self.starts[operation], self.ticks[operation]
            intervals[machine].append(self.model.new_fixed_size_interval_var(start, ticks, ""))
            if machine in self.opens:
                self.model.add(start >= self.opens[machine])
                self.model.add(start + ticks <= self._closes(machine))
        for on_machine in intervals:
            self.model.add_no_overlap(on_machine)

    def _operations_on(self, machine: int) -> list[int]:
        operations: list[int] = np.flatnonzero(self.shop.machine_indices == machine).tolist()
        return operations

    def _precedes(self, one: int, other: int) -> cp_model.IntVar:
        if (one, other) not in self.precedes:
            self._check_time(len(self.precedes))
            literal = self.precedes[one, other] = self.model.new_bool_var("")
            for early, late, holds in ((one, other, literal), (other, one, ~literal)):
                self.model.add(self.starts[early] + self.ticks[early] <= self.starts[late]).only_enforce_if(
                    holds
                )
        return self.precedes[one, other]

    def forbid(self, solution: list[int]) -> None:
        """Rule out the sequences of this solution."""
        starts = [solution[start.index] for start in self.starts]
        self.model.add_bool_or(
            ~self._precedes(one, other) if starts[one] < starts[other] else self._precedes(one, other)
            for machine in range(self.shop.n_machines)
            for one, other in combinations(self._operations_on(machine), 2)
        )

    def _add_positions(self, machine: int) -> None:
        """Redundant, but proofs get far shorter: an operation starts when the work before it is done."""
        operations = self._operations_on(machine)
        before: dict[int, list[cp_model.LinearExpr]] = {operation: [] for operation in operations}
        for one, other in combinations(operations, 2):
            literal = self._precedes(one, other)
            before[other].append(self.ticks[one] * literal)
            before[one].append(self.ticks[other] * ~literal)
        for operation, work in before.items():
            waited = self.starts[operation] - self.opens[machine] - cp_model.LinearExpr.sum(work)
            if machine in self.idles:
                self.model.add(waited >= 0)
                self.model.add(waited <= self.idles[machine])
            else:
                self.model.add(waited == 0)

    def _check_time(self, step: int) -> None:
        if step % 64 == 0 and self.should_stop():
            raise OutOfTimeError

    def hint(self, schedule: Schedule) -> None:
        """A complete hint, which CP-SAT takes as its first solution. Only for a model that is not anchored."""
        for variable, start in zip(self.starts, schedule.starts.tolist(), strict=True):
            self.model.add_hint(variable, start)
        for (one, other), literal in self.precedes.items():
            self.model.add_hint(literal, bool(schedule.starts[one] < schedule.starts[other]))
        self.model.add_hint(self.origin, 0)
        self.model.add_hint(self.makespan, int(schedule.makespan))
        for machine, opens in self.opens.items():
            here = self.shop.machine_indices == machine
            first, last = int(schedule.starts[here].min()), int(schedule.ends[here].max())
            self.model.add_hint(opens, first)
            if machine in self.idles:
                self.model.add_hint(self.idles[machine], last - first - self.loads[machine])

    def sequences_in(self, solution: list[int]) -> list[NDArray[np.int64]]:
        """Timed anew by the core, these are at least as good, and nothing in them waits without need."""
        starts = np.array(solution, dtype=np.int64)[[variable.index for variable in self.starts]]
        return sequences_by(self.shop, starts)
