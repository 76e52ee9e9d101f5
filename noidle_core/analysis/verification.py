"""Checks a schedule against an instance. No solver shares this code."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from noidle_core.analysis.row_matching import Violation, checked_rows, match_entries
from noidle_core.basics.arguments import check
from noidle_core.basics.arrays import Flags, Ints
from noidle_core.basics.errors import quoted
from noidle_core.basics.times import Time, from_ticks, time_text
from noidle_core.schema.instance import SHOP, Instance
from noidle_core.schema.objective import Objective
from noidle_core.schema.schedule import Entry, Schedule


def verify(
    shop: Instance, schedule: Iterable[Entry | Mapping[str, Any]] | None, *, objective: str | None = None
) -> list[Violation]:
    """Everything that is wrong with a schedule; empty when it is valid.

    `schedule` is a Schedule, a saved one, or rows with job, operation, machine, start and end. Idle time on a
    no-idle machine is a violation under `makespan` alone. By default the objective is the schedule's own.
    """
    check(SHOP, shop=shop)
    strict = Objective(objective or str(getattr(schedule, "objective", "makespan"))) is Objective.MAKESPAN
    if isinstance(schedule, Schedule) and (schedule.instance is shop or schedule.instance == shop):
        return list(violations(shop, schedule.starts, strict))
    rows = match_entries(shop, checked_rows("schedule", schedule))
    timetable = _Timetable(shop, rows.starts, rows.ends, rows.decimals, rows.present)
    return [*rows.violations, *timetable.violations(strict)]


def violations(shop: Instance, starts: Ints, forbid_idle: bool) -> Iterator[Violation]:
    """The violations one at a time, for callers that need the first only."""
    present = np.ones(shop.n_operations, dtype=bool)
    return _Timetable(shop, starts, starts + shop.ticks, shop.decimals, present).violations(forbid_idle)


@attrs.frozen
class _Timetable:
    shop: Instance
    starts: Ints
    ends: Ints
    decimals: int
    present: Flags

    def violations(self, forbid_idle: bool) -> Iterator[Violation]:
        for early in np.flatnonzero(self.starts < 0).tolist():
            yield self._violation(
                "negative-start", early, f"starts at {self._text(self.starts[early])}, before 0"
            )
        yield from self._job_violations()
        packed = self.shop.no_idle_mask & forbid_idle
        if not self._machines_are_sound(packed):
            yield from self._machine_violations(packed)

    def _job_violations(self) -> Iterator[Violation]:
        kept = slice(None) if self.present.all() else self.present
        jobs, starts, ends = self.shop.job_indices[kept], self.starts[kept], self.ends[kept]
        places = np.flatnonzero((starts[1:] < ends[:-1]) & (jobs[1:] == jobs[:-1]))
        operations = np.flatnonzero(self.present) if len(places) else places
        for before, after in zip(operations[places], operations[places + 1], strict=True):
            yield self._violation(
                "precedence",
                after,
                f"starts at {self._text(self.starts[after])}, "
                f"before {self._label(before)} ends at {self._text(self.ends[before])}",
            )

    def _machines_are_sound(self, packed: Flags) -> bool:
        """A quick yes, from sorting values, which is several times faster than sorting indices."""
        stride = int(self.ends.max()) + 1
        if not self.present.all() or self.starts.min() < 0 or stride * self.shop.n_machines >= 2**63:
            return False
        working = slice(None) if self.shop.ticks.all() else self.shop.ticks > 0
        machines = self.shop.machine_indices[working]
        # With the machines laid end to end on one time axis, intervals are disjoint exactly when
        # the k-th end comes no later than the (k+1)-th start.
        starts = np.sort(machines * stride + self.starts[working])
        ends = np.sort(machines * stride + self.ends[working])
        gaps = starts[1:] - ends[:-1]
        if (gaps < 0).any():
            return False
        places = np.flatnonzero(gaps)
        before, after = ends[places] // stride, starts[places + 1] // stride
        return not (packed[before] & (before == after)).any()

    def _machine_violations(self, packed: Flags) -> Iterator[Violation]:
        machines = self.shop.machine_indices
        order = np.lexsort((self.starts, machines))
        busiest = -1  # the operation so far on this machine that ends last
        for operation in order[(self.present & (self.shop.ticks > 0))[order]].tolist():
            start, end = self.starts[operation], self.ends[operation]
            if busiest < 0 or machines[busiest] != machines[operation]:
                busiest = operation
                continue
            free = self.ends[busiest]
            if start < free:
                overlap = f"from {self._text(start)} to {self._text(min(end, free))}"
                yield self._violation("overlap", operation, f"overlaps {self._label(busiest)} {overlap}")
            elif start > free and packed[machines[operation]]:
                gap = f"from {self._text(free)} to {self._text(start)}"
                yield self._violation("idle", operation, f"leaves the no-idle machine standing {gap}", free)
            if end > free:
                busiest = operation

    def _violation(self, kind: str, index: int, problem: str, ticks: int | None = None) -> Violation:
        operation = self.shop.operation(index)
        time = self._time(self.starts[index] if ticks is None else ticks)
        return Violation(kind, operation.job, operation.machine, time, f"{self._label(index)} {problem}")

    def _label(self, index: int) -> str:
        operation = self.shop.operation(index)
        return f"job {quoted(operation.job)}, operation {operation.step} on {quoted(operation.machine)}"

    def _time(self, ticks: int) -> Time:
        return from_ticks(ticks, self.decimals)

    def _text(self, ticks: int) -> str:
        return time_text(self._time(ticks))
