"""`verify`, for users' rows, and the same for the schedules of solvers."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from noidle_core.analysis.verification.row_matching import Violation, checked_rows, match_entries
from noidle_core.analysis.verification.rules import CHECKS
from noidle_core.analysis.verification.timetable import Timetable
from noidle_core.basics.arguments import check
from noidle_core.schema.instance import SHOP, Instance
from noidle_core.schema.objective import Objective, forbids_idle
from noidle_core.schema.schedule import Entry, Schedule


def verify(
    shop: Instance, schedule: Iterable[Entry | Mapping[str, Any]] | None, *, objective: str | None = None
) -> list[Violation]:
    """Everything that is wrong with a schedule; empty when it is valid.

    `schedule` is a Schedule, a saved one, or rows with job, operation, machine, start and end, and
    `with` where there is a choice of resources. Idle time on a
    no-idle machine is a violation unless the objective names `idle`. By default that is the schedule's own.
    """
    check(SHOP, shop=shop)
    strict = forbids_idle(Objective(objective or str(getattr(schedule, "objective", "makespan"))))
    if isinstance(schedule, Schedule) and (schedule.instance is shop or schedule.instance == shop):
        return list(violations(schedule, strict))
    rows = match_entries(shop, checked_rows("schedule", schedule))
    timetable = Timetable(
        shop, rows.machines, rows.starts, rows.ends, rows.decimals, rows.present, rows.taken
    )
    return [*rows.violations, *_of_timetable(timetable, strict)]


def violations(schedule: Schedule, forbid_idle: bool | None = None) -> Iterator[Violation]:
    """The violations one at a time, for callers that need the first only."""
    shop, present = schedule.instance, np.ones(len(schedule), dtype=bool)
    timetable = Timetable(
        shop,
        schedule.machine_indices,
        schedule.starts,
        schedule.ends,
        shop.decimals,
        present,
        schedule.resource_indices,
    )
    return _of_timetable(timetable, forbids_idle(schedule.objective) if forbid_idle is None else forbid_idle)


def _of_timetable(timetable: Timetable, forbid_idle: bool) -> Iterator[Violation]:
    yield from timetable.violations(forbid_idle)
    for rule in timetable.shop.rules:
        yield from CHECKS[rule](timetable)
