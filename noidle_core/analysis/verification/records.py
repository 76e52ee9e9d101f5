"""A plan as its owner keeps it: rows, and what they say beside machines and times."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import attrs
import numpy as np

from noidle_core.analysis.verification.dated_rows import DatedEntry
from noidle_core.analysis.verification.row_matching import RowFinder, as_entry, checked_rows
from noidle_core.basics.calendar import Calendar
from noidle_core.basics.errors import InputError, counted, listed, quoted
from noidle_core.basics.times import Time
from noidle_core.files.cell_text import split_names
from noidle_core.files.frames import is_frame
from noidle_core.schema.instance import Instance, details_of
from noidle_core.schema.objective import Objective
from noidle_core.schema.reshaping import finished_counts
from noidle_core.schema.result import Result
from noidle_core.schema.schedule import OWN_COLUMNS, Entry, Schedule, carried_columns

Notes = Mapping[tuple[str, int], Mapping[str, str]]  # by job and step, a row's other cells by heading


class SavedSchedule(list[Entry]):
    """The rows of a file, not yet verified, and the objective that it was saved under.

    A replanned one also has `now`, and the names of the rules that it has `relaxed`.
    """

    now: Time | datetime | None = None
    relaxed: tuple[str, ...] = ()
    _notes: Notes = {}  # noqa: RUF012 - never changed in place
    _calendar = Calendar()  # under which its plain numbers were written
    _file = ""

    def __init__(self, rows: Iterable[Entry], objective: Objective) -> None:
        super().__init__(rows)
        self.objective = objective

    def error(self, message: str) -> InputError:
        return InputError(f"{self._file}{': ' * bool(self._file)}{message}")


def record_of(name: str, plan: Any) -> SavedSchedule:
    """From a Schedule, a saved one, or rows. `name` is the argument's, and only a `plan` may be a Result."""
    plan = plan.schedule if isinstance(plan, Result) and name == "plan" else plan
    given = checked_rows(name, plan)
    objective = "makespan" if is_frame(plan) else str(getattr(plan, "objective", "makespan"))
    record = SavedSchedule(map(as_entry, given), Objective(objective))
    if isinstance(plan, SavedSchedule):
        record.__dict__.update(plan.__dict__)
    elif isinstance(plan, Schedule):
        shop, columns = plan.instance, carried_columns(plan.instance)
        record.now, record.relaxed, record._calendar = plan.now, shop.plant.facts.relaxed, shop.calendar
        record._notes = {
            (row.job, row.operation): {heading: cells[index] for heading, cells in columns.items()}
            for index, row in enumerate(record if columns else ())
        }
    else:
        mappings = [row for row in given if isinstance(row, Mapping)]
        _read_own_cells(record, mappings)
        record._notes = {
            (entry.job, entry.operation): other_cells(row)
            for entry, row in zip(record, given, strict=True)
            if isinstance(row, Mapping)
        }
    return record


def _read_own_cells(record: SavedSchedule, rows: list[Mapping[str, Any]]) -> None:
    """As the rows of a data frame have them."""
    for row in rows[:1]:
        record.objective, record.now = Objective(row.get("objective") or record.objective), row.get("now")
    cells = (row.get("relaxed") for row in rows)
    record.relaxed = tuple(name for cell in cells if isinstance(cell, str) for name in split_names(cell))


def other_cells(row: Mapping[str, Any]) -> dict[str, str]:
    """An empty cell of a data frame differs from itself."""
    return {
        str(key): "" if cell is None or (isinstance(cell, float) and cell != cell) else str(cell)
        for key, cell in row.items()
        if key not in OWN_COLUMNS
    }


@attrs.frozen
class Placed:
    """A record's rows in plain numbers, by the operations of a shop that has its finished steps too."""

    shop: Instance
    rows: dict[int, Entry]
    notes: dict[int, Mapping[str, str]]
    strays: list[Entry]  # of jobs or steps that the shop does not have
    doubles: list[Entry]

    def check_belonging(self, record: SavedSchedule) -> None:
        for row in self.doubles[:1]:
            raise record.error(f"job {quoted(row.job)}, operation {row.operation} has two rows; keep one")
        finder = RowFinder(self.shop)
        fitting = sum(finder.duration_of(row) is not None for row in self.rows.values())
        known = len(self.rows) + sum(row.job in finder.jobs for row in self.strays)
        if not self.rows:
            theirs = listed(dict.fromkeys(quoted(row.job) for row in record), most=3) or "none"
            ours = listed(map(quoted, self.shop.job_names), most=3)
            raise record.error(
                f"the plan is not one of this plant: its jobs are {theirs}, and the plant's are {ours}"
            )
        if 2 * fitting < known and known > 2:
            raise record.error(
                f"the plan is not one of this plant: of {counted(known, 'row')} with the plant's jobs, "
                f"only {fitting:,} have a step and a machine of the job's route"
            )


def placed(shop: Instance, record: SavedSchedule) -> Placed:
    whole = details_of(shop).whole or shop
    finder, rows = RowFinder(whole), [_on_the_clock(row, record, shop) for row in record]
    if whole is not shop:
        rows = _renumbered(rows, whole, finder)
    found = Placed(whole, {}, {}, [], [])
    for given, row in zip(record, finder.in_numbers(rows), strict=True):
        if (index := finder.index_of(row)) is None:
            found.strays.append(row)
        elif index in found.rows:
            found.doubles.append(row)
        else:
            found.rows[index], found.notes[index] = row, record._notes.get((given.job, given.operation), {})
    return found


def now_of(record: SavedSchedule, shop: Instance) -> Time | None:
    return (
        None if record.now is None else shop.calendar.moment(_dated(record.now, record, shop), "plan's now")
    )


def _dated(time: Any, record: SavedSchedule, shop: Instance) -> Any:
    """The plant's start or unit may have changed since."""
    has_moved = record._calendar.start and shop.start and record._calendar != shop.calendar
    return record._calendar.clock(time) if has_moved and not isinstance(time, datetime) else time


def _on_the_clock(row: Entry, record: SavedSchedule, shop: Instance) -> Entry:
    start, end = _dated(row.start, record, shop), _dated(row.end, record, shop)
    if start is row.start and end is row.end:
        return row
    return DatedEntry(row.job, row.operation, row.machine, start, end, resources=row.resources)


def _renumbered(rows: list[Entry], whole: Instance, finder: RowFinder) -> list[Entry]:
    """A plan that was made when some steps were finished has only the later ones, and counts those from 1."""
    lasts: Counter[int] = Counter()
    for row in rows:
        job = finder.jobs.get(row.job, -1)
        lasts[job] = max(lasts[job], row.operation)
    lengths, finished = np.diff(whole.job_offsets).tolist(), finished_counts(whole).tolist()
    missing = {
        job: min(finished[job], max(0, lengths[job] - last)) for job, last in lasts.items() if job >= 0
    }
    return [
        attrs.evolve(row, operation=row.operation + missing.get(finder.jobs.get(row.job, -1), 0))
        for row in rows
    ]
