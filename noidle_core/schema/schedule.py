"""The schedule schema: one start time for each operation of an instance."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from noidle_core.basics.arguments import check
from noidle_core.basics.arrays import Ints, frozen_copy, read_only
from noidle_core.basics.errors import InputError, counted
from noidle_core.basics.limits import MAX_TICKS
from noidle_core.basics.times import Time, from_ticks, time_text
from noidle_core.schema.instance import SHOP, Instance
from noidle_core.schema.objective import Objective


@attrs.frozen
class Entry:
    """One row of a schedule, in the user's names and unit. `operation` counts from 1 in its job."""

    job: str
    operation: int
    machine: str
    start: Time
    end: Time


COLUMNS = tuple(field.name for field in attrs.fields(Entry))


@attrs.frozen(init=False, eq=False, repr=False, slots=False)
class Schedule:
    """Start times in ticks, in the order of the instance's arrays. Iterating gives `Entry` rows.

    Making one does not check it; `verify` does. `objective` tells whether idle time is allowed.
    """

    instance: Instance
    starts: Ints
    objective: Objective
    _draw_svg: ClassVar[Callable[["Schedule"], str]]  # lent by the charts, which lie above the schema

    def __init__(self, instance: Instance, starts: ArrayLike, objective: str = "makespan") -> None:
        check(SHOP, instance=instance)
        ticks = frozen_copy(starts, "starts")
        if len(ticks) != instance.n_operations:
            raise InputError(f"there are {len(ticks)} start times for {instance.n_operations} operations")
        if ticks.max() > MAX_TICKS or ticks.min() < -MAX_TICKS:
            raise InputError("a start time is past the limit of 15 digits")
        self.__dict__.update(instance=instance, starts=ticks, objective=Objective(objective))

    @cached_property
    def ends(self) -> Ints:
        return read_only(self.starts + self.instance.ticks)

    @property
    def makespan(self) -> Time:
        return from_ticks(self._figures[0], self.instance.decimals)

    @property
    def idle_time(self) -> Time:
        """The total time for which no-idle machines stand still between their first and last operation."""
        return from_ticks(self._figures[1], self.instance.decimals)

    @cached_property
    def _figures(self) -> tuple[int, int]:
        opens, closes = busy_spans(self)
        idle = (closes - opens - self.instance.loads)[self.instance.no_idle_mask]
        return int(self.ends.max()), sum(idle.tolist())

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> Entry:
        operation, decimals = self.instance.operation(index), self.instance.decimals
        start, end = from_ticks(self.starts[index], decimals), from_ticks(self.ends[index], decimals)
        return Entry(operation.job, operation.step, operation.machine, start, end)

    def __iter__(self) -> Iterator[Entry]:
        shop = self.instance
        steps = np.arange(1, len(self) + 1) - shop.job_offsets[shop.job_indices]
        columns = (shop.job_indices, steps, shop.machine_indices, self.starts, self.ends)
        for job, step, machine, start, end in zip(*(column.tolist() for column in columns), strict=True):
            times = from_ticks(start, shop.decimals), from_ticks(end, shop.decimals)
            yield Entry(shop.job_names[job], step, shop.machines[machine], *times)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return np.array_equal(self.starts, other.starts) and self.instance == other.instance

    def __hash__(self) -> int:
        return hash(self.starts.tobytes())

    def __reduce__(self) -> tuple[Any, ...]:
        return Schedule, (self.instance, self.starts, self.objective)

    def __repr__(self) -> str:
        return (
            f"<Schedule: {counted(len(self), 'operation')}, "
            f"makespan {time_text(self.makespan)}, idle time {time_text(self.idle_time)}>"
        )

    def _repr_svg_(self) -> str:
        return Schedule._draw_svg(self)


def busy_spans(schedule: Schedule) -> tuple[Ints, Ints]:
    """When each machine opens and closes, in ticks; 0 and 0 for one without work."""
    shop = schedule.instance
    working = slice(None) if shop.ticks.all() else shop.ticks > 0
    opens = np.where(shop.loads > 0, 2 * MAX_TICKS, 0)
    closes = -opens
    np.minimum.at(opens, shop.machine_indices[working], schedule.starts[working])
    np.maximum.at(closes, shop.machine_indices[working], schedule.ends[working])
    return opens, closes


def machine_sequences(schedule: Schedule) -> list[Ints]:
    """Each machine's operations in order of time, without those of zero length."""
    shop = schedule.instance
    order = np.lexsort((schedule.starts, shop.machine_indices))
    order = order[shop.ticks[order] > 0]
    return np.split(order, np.searchsorted(shop.machine_indices[order], np.arange(1, shop.n_machines)))


def idle_gaps(schedule: Schedule) -> tuple[Ints, Ints, Ints]:
    """Each time that a no-idle machine stands still: the machine, and the gap's start and end in ticks."""
    shop, order = schedule.instance, np.concatenate(machine_sequences(schedule))
    machines, opens, closes = (
        shop.machine_indices[order],
        schedule.ends[order[:-1]],
        schedule.starts[order[1:]],
    )
    is_gap = (machines[1:] == machines[:-1]) & (opens < closes) & shop.no_idle_mask[machines[1:]]
    return machines[1:][is_gap], opens[is_gap], closes[is_gap]


def score(schedule: Schedule) -> tuple[int, int]:
    """The figures in ticks, ordered so that the smaller score is better under the schedule's objective."""
    makespan, idle = schedule._figures
    return (makespan, idle) if schedule.objective is Objective.MAKESPAN_THEN_IDLE else (idle, makespan)
