"""Finds what a person has added to a saved schedule, which saving over it would drop."""

import io
from collections.abc import Iterator

from noidle_core.basics.calendar import UNITS
from noidle_core.basics.errors import counted, quoted
from noidle_core.converting.schedule_files import is_json
from noidle_core.converting.schedule_tables import (
    EXACT_COLUMNS,
    JOBS_SHEET,
    entry_rows,
    find_table,
    job_headings,
)
from noidle_core.files.decoding import ZIP_SIGNATURE
from noidle_core.files.source import Source
from noidle_core.files.table import Table
from noidle_core.schema.schedule import COLUMNS, WITH

_OWN_COLUMNS = {*COLUMNS, WITH, *EXACT_COLUMNS, "objective"}
_OWN_KEYS = {
    *("version", "status", "solver", "objective", "makespan", "lower_bound", "idle_time"),
    *("value", "bound", "start", "unit", "reason", "seconds", "schedule"),
}


def additions(source: Source) -> list[str]:
    """A phrase for each, such as 'the column "Note"'. Formatting does not count."""
    return list(dict.fromkeys(_in_json(source) if is_json(source) else _in_tables(source)))


def _in_json(source: Source) -> Iterator[str]:
    content = source.json()
    document = content if isinstance(content, dict) else {"schedule": content}
    keys = [key for key in document if key not in _OWN_KEYS]
    if isinstance(rows := document.get("schedule"), list):
        keys += [key for row in rows if isinstance(row, dict) for key in row if key not in (*COLUMNS, WITH)]
    return (f"the key {quoted(key)}" for key in keys)


def _in_tables(source: Source) -> Iterator[str]:
    table, header, headings = find_table(source)
    rows = [header, *entry_rows(table, header, headings)]
    own = {headings.index(name) for name in _OWN_COLUMNS if name in headings}
    filled = {column for row in rows for column, cell in enumerate(table.rows[row]) if cell}
    for column in sorted(filled - own):
        heading = table.cell(header, column)
        yield f"the column {quoted(heading)}" if heading else f"column {column + 1}"
    if others := len(table.rows) - len(rows):
        yield f"{counted(others, 'row')} of remarks or totals"
    if source.data.startswith(ZIP_SIGNATURE):
        sheets = [sheet for sheet in source.tables() if _is_sheet_of_jobs(sheet)]
        for sheet in sheets:
            yield from _among_jobs(sheet, {table.cell(row, headings.index("job")) for row in rows})
        yield from _in_workbook(source, {sheet.title for sheet in (table, *sheets)})


def _is_sheet_of_jobs(sheet: Table) -> bool:
    return sheet.title == JOBS_SHEET and any(row[:4] in map(job_headings, UNITS) for row in sheet.rows[:1])


def _among_jobs(sheet: Table, jobs: set[str]) -> Iterator[str]:
    if any(any(row[4:]) or row[0] not in jobs for row in sheet.rows[1:]) or any(sheet.rows[0][4:]):
        yield f"cells on the sheet {quoted(sheet.title)}"


def _in_workbook(source: Source, own_sheets: set[str]) -> Iterator[str]:
    """What its tables do not show: hidden sheets, and all that is not in a cell."""
    import zipfile

    from python_calamine import CalamineWorkbook

    # The workbook's tables have been read, so it is sound.
    titles = CalamineWorkbook.from_filelike(io.BytesIO(source.data)).sheet_names
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        parts = [name.lower() for name in archive.namelist()]
    yield from (f"the sheet {quoted(name)}" for name in titles if name not in own_sheets)
    if any(part.startswith(("xl/comments", "xl/threadedcomments")) for part in parts):
        yield "comments"
    if any(part.startswith(("xl/charts/", "xl/media/")) for part in parts):
        yield "charts or pictures"
