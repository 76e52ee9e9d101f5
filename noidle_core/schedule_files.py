"""Saves schedules as JSON, CSV or XLSX, and reads them back, also after editing in a spreadsheet."""

from collections.abc import Iterable, Sequence

from noidle_core.entries import COLUMNS, as_entry
from noidle_core.errors import InputError, warn
from noidle_core.files import PathLike, suffix_among, write_atomically
from noidle_core.objective import Objective
from noidle_core.reading import open_source
from noidle_core.result import VERSION, Result, schedule_rows, to_json
from noidle_core.schedule import Entry
from noidle_core.source import Source
from noidle_core.table import Table

SUFFIXES = (".json", ".csv", ".xlsx")


class SavedSchedule(list[Entry]):
    """The rows of a file, not yet verified, and the objective that it was saved under."""

    def __init__(self, rows: Iterable[Entry], objective: Objective) -> None:
        super().__init__(rows)
        self.objective = objective


def write_schedule(result: Result, path: PathLike) -> None:
    """Save a result's schedule in one step. The path's ending picks the format: .json, .csv or .xlsx."""
    if not isinstance(result, Result) or result.schedule is None:
        raise InputError("write_schedule() takes a Result that has a schedule, and then a path")
    if (suffix := suffix_among(path, SUFFIXES)) == ".json":
        write_atomically(path, to_json(result))
        return
    # Without the objective, a reader would take the idle time of a soft one for a fault.
    heading, value = (
        ([], []) if result.objective is Objective.MAKESPAN else (["objective"], [str(result.objective)])
    )
    rows: list[Sequence[object]] = [
        [*COLUMNS, *heading],
        *([*row, *value] for row in schedule_rows(result.schedule)),
    ]
    write_atomically(path, Table.to_csv(rows) if suffix == ".csv" else Table.to_xlsx(rows, "schedule"))


def read_schedule(path: PathLike, *, encoding: str | None = None) -> SavedSchedule:
    """The rows of a saved schedule, for `verify` or for the `initial` of `solve`."""
    source = open_source(path, encoding)
    schedule = _from_json(source) if source.text.lstrip().startswith(("{", "[")) else _from_tables(source)
    for message in source._warnings:
        warn(message)
    return schedule


def _from_json(source: Source) -> SavedSchedule:
    from noidle_core.document import check_version

    content = source.json()
    document = content if isinstance(content, dict) else {"schedule": content}
    if not isinstance(document.get("schedule"), list):
        raise source.error('holds no "schedule" list')
    rows: list[Entry] = []
    place = ""
    try:
        check_version(document.get("version", VERSION), VERSION)
        objective = Objective(document.get("objective", "makespan"))
        for row in document["schedule"]:
            place = f"schedule[{len(rows)}]: "
            rows.append(as_entry(row))
    except InputError as error:
        raise source.error(f"{place}{error}") from None
    return SavedSchedule(rows, objective)


def _from_tables(source: Source) -> SavedSchedule:
    for table in source.tables():
        for header, cells in enumerate(table.rows[:50]):
            headings = [cell.casefold() for cell in cells]
            if set(COLUMNS) <= set(headings):
                return _from_table(table, header, headings)
    raise source.error(f"is no schedule: no row has the headings {', '.join(COLUMNS)}")


def _from_table(table: Table, header: int, headings: list[str]) -> SavedSchedule:
    job, operation, machine, start, end = (headings.index(name) for name in COLUMNS)
    for name in COLUMNS:
        if headings.count(name) > 1:
            raise table.error(f'two columns are called "{name}"; keep one', header)
    # A row with neither an operation nor a machine is a remark or a sum.
    rows = [
        row
        for row in range(header + 1, len(table.rows))
        if table.cell(row, operation) or table.cell(row, machine)
    ]
    steps = table.numbers(((row, operation) for row in rows), "operation")
    times = table.numbers(((row, column) for row in rows for column in (start, end)), "time", signed=True)
    entries, objective = [], Objective.MAKESPAN
    for row, step, began, ended in zip(rows, steps, times[::2], times[1::2], strict=True):
        values = table.cell(row, job), step, table.cell(row, machine), began, ended
        try:
            entries.append(as_entry(dict(zip(COLUMNS, values, strict=True))))
            if "objective" in headings:
                objective = Objective(table.cell(row, headings.index("objective")).lower() or objective)
        except InputError as error:
            raise table.error(str(error), row) from None
    return SavedSchedule(entries, objective)
