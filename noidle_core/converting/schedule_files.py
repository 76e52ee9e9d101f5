"""Saves schedules as JSON, CSV or XLSX, and reads them back, also after editing in a spreadsheet."""

from collections.abc import Iterable, Sequence

from noidle_core.analysis.row_matching import as_entry
from noidle_core.basics.arguments import TEXT, check, checked_path, of_type
from noidle_core.basics.errors import InputError, printable, warn
from noidle_core.converting.reading import open_source
from noidle_core.files.disk import PathLike, suffix_among, write_atomically
from noidle_core.files.source import Source
from noidle_core.files.table import SHEET_ROWS, Table
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import Objective
from noidle_core.schema.result import VERSION, Result, schedule_rows, to_json
from noidle_core.schema.schedule import COLUMNS, Entry

SUFFIXES = (".json", ".csv", ".xlsx")


class SavedSchedule(list[Entry]):
    """The rows of a file, not yet verified, and the objective that it was saved under."""

    def __init__(self, rows: Iterable[Entry], objective: Objective) -> None:
        super().__init__(rows)
        self.objective = objective


def write_schedule(result: Result, path: PathLike) -> None:
    """Save a result's schedule in one step. The path's ending picks the format: .json, .csv or .xlsx."""
    check(of_type("a Result, as solve() returns it", Result), result=result)
    if result.schedule is None:
        raise InputError("write_schedule() takes a Result that has a schedule, and then a path")
    path = checked_path(path)
    write_atomically(path, file_content(result, suffix_among(path, SUFFIXES)))


def check_fits(shop: Instance, path: str) -> None:
    """Refuse now a shop whose schedule a sheet cannot hold."""
    if suffix_among(path, SUFFIXES) == ".xlsx":
        try:
            if shop.n_operations >= SHEET_ROWS:
                raise InputError(f"{shop.n_operations:,} operations are more than a sheet holds; use CSV")
            Table.to_xlsx([[max((*shop.job_names, *shop.machines), key=len)]], "schedule")
        except InputError as error:
            raise InputError(f"{printable(path)}: {error}") from None


def file_content(result: Result, suffix: str) -> bytes:
    assert result.schedule is not None
    if suffix == ".json":
        return to_json(result)
    # Without the objective, a reader would take the idle time of a soft one for a fault.
    heading, value = (
        ([], []) if result.objective is Objective.MAKESPAN else (["objective"], [str(result.objective)])
    )
    rows: list[Sequence[object]] = [
        [*COLUMNS, *heading],
        *([*row, *value] for row in schedule_rows(result.schedule)),
    ]
    return Table.to_csv(rows) if suffix == ".csv" else Table.to_xlsx(rows, "schedule")


def read_schedule(path: PathLike, *, encoding: str | None = None) -> SavedSchedule:
    """The rows of a saved schedule, for `verify` or for the `initial` of `solve`."""
    check(TEXT.or_none, encoding=encoding)
    source = open_source(path, encoding)
    schedule = _from_json(source) if is_json(source) else _from_table(*find_table(source))
    for message in source._warnings:
        warn(message)
    return schedule


def is_json(source: Source) -> bool:
    return source.text.lstrip().startswith(("{", "["))


def _from_json(source: Source) -> SavedSchedule:
    from noidle_core.schema.document import check_version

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


def find_table(source: Source) -> tuple[Table, int, list[str]]:
    """The schedule's table, the row of its headings, and those in lower case."""
    for table in source.tables():
        for header, cells in enumerate(table.rows[:50]):
            headings = [cell.casefold() for cell in cells]
            if set(COLUMNS) <= set(headings):
                return table, header, headings
    raise source.error(f"is no schedule: no row has the headings {', '.join(COLUMNS)}")


def entry_rows(table: Table, header: int, headings: list[str]) -> list[int]:
    """A row with neither an operation nor a machine is a remark or a sum."""
    operation, machine = headings.index("operation"), headings.index("machine")
    below = range(header + 1, len(table.rows))
    return [row for row in below if table.cell(row, operation) or table.cell(row, machine)]


def _from_table(table: Table, header: int, headings: list[str]) -> SavedSchedule:
    job, operation, machine, start, end = (headings.index(name) for name in COLUMNS)
    for name in COLUMNS:
        if headings.count(name) > 1:
            raise table.error(f'two columns are called "{name}"; keep one', header)
    rows = entry_rows(table, header, headings)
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
