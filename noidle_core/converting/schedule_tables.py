"""A schedule as rows of cells, and back, also after editing in a spreadsheet."""

import functools
import re
from collections.abc import Sequence
from datetime import datetime, timedelta

import attrs

from noidle_core.analysis.verification.dated_rows import DatedEntry
from noidle_core.analysis.verification.row_matching import as_entry
from noidle_core.basics.calendar import Calendar, as_datetime, is_clock_time
from noidle_core.basics.errors import InputError, quoted
from noidle_core.basics.times import EXACT, Time, exact_time, json_number
from noidle_core.files.cell_text import join_names
from noidle_core.files.source import Source
from noidle_core.files.table import Table
from noidle_core.schema.objective import Objective
from noidle_core.schema.result import plain_row
from noidle_core.schema.rules.part import time_or_none
from noidle_core.schema.schedule import COLUMNS, WITH, Entry, Schedule, figures_of

Rows = list[Sequence[object]]

EXACT_COLUMNS = ("exact start", "exact end")
JOBS_SHEET = "jobs"


def operation_rows(schedule: Schedule, objective: Objective) -> Rows:
    # Without the objective, a reader would take the idle time of a soft one for a fault.
    heading, value = ([], []) if objective is Objective.MAKESPAN else (["objective"], [str(objective)])
    staffed = [WITH] * bool(schedule.resource_indices.size)

    def rest(entry: Entry) -> list[str]:
        return [join_names(entry.resources), *value] if staffed else value

    if schedule.instance.start is None:
        return [[*COLUMNS, *staffed, *heading], *([*plain_row(each), *rest(each)] for each in schedule)]
    calendar, entries = schedule.instance.calendar, list(schedule)
    shown = {time: to_the_second(calendar, time) for each in entries for time in (each.start, each.end)}
    # A spreadsheet that saves a CSV file drops even the seconds.
    needs_numbers = any(
        getattr(date, "second", 0) or calendar.moment(date) != time for time, date in shown.items()
    )
    return [
        [*COLUMNS, *EXACT_COLUMNS * needs_numbers, *staffed, *heading],
        *(
            [
                *(each.job, each.operation, each.machine, shown[each.start], shown[each.end]),
                *((each.start, each.end) if needs_numbers else ()),
                *rest(each),
            ]
            for each in entries
        ),
    ]


def job_headings(unit: str | None) -> list[str]:
    return ["job", "end", "due", f"lateness ({unit})"]


def job_rows(schedule: Schedule) -> Rows:
    """Lateness is below 0 for an early job."""
    shop, rows = schedule.instance, []
    date = functools.partial(to_the_second, shop.calendar)
    columns = figures_of(schedule).completions.tolist(), shop.plant.dues.ticks.tolist()
    for job, *ticks in zip(shop.job_names, *columns, strict=True):
        end, due = (time_or_none(each, shop.decimals) for each in ticks)
        assert end is not None
        lateness = () if due is None else (date(due), json_number(EXACT.subtract(end, due)))
        rows.append([job, date(end), *lateness])
    return [job_headings(shop.unit), *rows]


def to_the_second(calendar: Calendar, time: Time) -> datetime | Time:
    """A time outside the calendar stays a number."""
    try:
        moment = calendar.clock(time)
        return moment.replace(microsecond=0) + timedelta(seconds=moment.microsecond >= 500_000)
    except (InputError, OverflowError):
        return time


def find_table(source: Source) -> tuple[Table, int, list[str]]:
    """The schedule's table, the row of its headings, and those in lower case."""
    for table in source.tables():
        for header, cells in enumerate(table.rows[:50]):
            headings = [cell.casefold() for cell in cells]
            if set(COLUMNS) <= set(headings):
                return table, header, headings
    raise source.error(f"is no schedule: no row has the headings {', '.join(COLUMNS)}")


def entry_rows(table: Table, header: int, headings: list[str]) -> list[int]:
    """A row without a machine is a remark or a sum if it has no operation either, or is called a total."""
    job, operation, machine = (headings.index(name) for name in ("job", "operation", "machine"))
    return [
        row
        for row in range(header + 1, len(table.rows))
        if table.cell(row, machine)
        or (table.cell(row, operation) and not re.match(r"(?i)(?:grand )?total|sum\b", table.cell(row, job)))
    ]


def read_table(source: Source, dates: str | None) -> tuple[list[Entry], Objective]:
    table, header, headings = find_table(source)
    job, operation, machine, start, end = (headings.index(name) for name in COLUMNS)
    for name in COLUMNS:
        if headings.count(name) > 1:
            raise table.error(f'two columns are called "{name}"; keep one', header)
    rows = entry_rows(table, header, headings)
    steps = table.numbers(((row, operation) for row in rows), "operation")
    times = _times(table, [(row, column) for row in rows for column in (start, end)], dates)
    entries, objective = [], Objective.MAKESPAN
    for row, step, began, ended in zip(rows, steps, times[::2], times[1::2], strict=True):
        values = table.cell(row, job), step, table.cell(row, machine), began, ended
        taken = {WITH: table.cell(row, headings.index(WITH))} if WITH in headings else {}
        try:
            entries.append(as_entry(dict(zip(COLUMNS, values, strict=True)) | taken))
            if "objective" in headings:
                objective = Objective(table.cell(row, headings.index("objective")).lower() or objective)
        except InputError as error:
            raise table.error(str(error), row) from None
    columns = [headings.index(name) for name in EXACT_COLUMNS if {*EXACT_COLUMNS} <= {*headings}]
    has_seconds = table.title or any(isinstance(time, datetime) and time.second for time in times)
    grain = 60 if columns and not has_seconds else 1
    for place, (row, entry) in enumerate(zip(rows, entries, strict=True)):
        if isinstance(entry, DatedEntry):
            first, last = [_exact_time(table, row, column) for column in columns] or [None, None]
            entries[place] = attrs.evolve(entry, exact=(first, last), grain=grain, file=source.name)
    return entries, objective


def _times(table: Table, places: list[tuple[int, int]], dates: str | None) -> list[Time | datetime]:
    """A column of dates may have plain numbers among them."""
    texts = [table.cell(*place) for place in places]
    clock_texts = [text for text in dict.fromkeys(texts) if not text.isdigit() and is_clock_time(text)]
    order, found = Calendar(dates=dates).for_dates(clock_texts).dates, {}
    for text in clock_texts:
        try:
            if (moment := as_datetime(text, "time", order)) is None:
                raise InputError(f"the time {quoted(text)} is not a date; write it as in 2027-01-04 06:00")
            found[text] = moment
        except InputError as error:
            raise table.error(str(error), *places[texts.index(text)]) from None
    plain = (place for place, text in zip(places, texts, strict=True) if text not in found)
    try:
        numbers = iter(table.numbers(plain, "time", signed=True))
    except InputError as error:
        has_serials = any(re.fullmatch(r"[3-7]\d{4}[.,]\d{10,}", text) for text in texts)
        raise InputError(f"{error}{has_serials * '. If it is a date, format its column as dates'}") from None
    return [found.get(text) or next(numbers) for text in texts]


def _exact_time(table: Table, row: int, column: int) -> Time | None:
    """Any comma is a decimal one: the number counts only where its date agrees."""
    text = table.cell(row, column).replace(",", ".")
    try:
        return exact_time(text, "exact time", signed=True) if text else None
    except InputError as error:
        raise table.error(str(error), row, column) from None
