"""Finds what a person has added to a saved schedule, which saving over it would drop."""

import io
import re
from collections.abc import Collection, Iterator

from noidle_core.basics.calendar import UNITS
from noidle_core.basics.errors import counted, quoted
from noidle_core.converting.handout import LATE_BY, LIST_HEADINGS, job_headings
from noidle_core.converting.schedule_files import is_json
from noidle_core.converting.schedule_tables import JOBS_SHEET, entry_rows, find_table
from noidle_core.files.decoding import ZIP_SIGNATURE
from noidle_core.files.source import Source
from noidle_core.files.table import Table
from noidle_core.schema.schedule import OWN_COLUMNS

_OWN_KEYS = {
    *("version", "status", "solver", "objective", "makespan", "lower_bound", "idle_time"),
    *("value", "bound", "start", "unit", "reason", "seconds", "schedule"),
    *("now", "drift", "moved", "changes", "relaxed"),
}


def additions(source: Source, kept: Collection[str] | None = ()) -> list[str]:
    """A phrase for each, such as 'the column "Note"'. Formatting does not count.

    `kept` has the headings of the further columns that will be written again; None stands for all.
    """
    return list(dict.fromkeys(_in_json(source, kept) if is_json(source) else _in_tables(source, kept)))


def _in_json(source: Source, kept: Collection[str] | None) -> Iterator[str]:
    content = source.json()
    document = content if isinstance(content, dict) else {"schedule": content}
    keys = [key for key in document if key not in _OWN_KEYS]
    if isinstance(rows := document.get("schedule"), list):
        keys += [
            key
            for row in rows
            if isinstance(row, dict)
            for key, value in row.items()
            if key not in OWN_COLUMNS
            and (isinstance(value, dict | list) if kept is None else key not in kept)
        ]
    return (f"the key {quoted(key)}" for key in keys)


def _in_tables(source: Source, kept: Collection[str] | None) -> Iterator[str]:
    table, header, headings = find_table(source)
    rows = [header, *entry_rows(table, header, headings)]
    known = [*OWN_COLUMNS, *(heading.casefold() for heading in kept or ())]
    own = {headings.index(name) for name in known if name in headings}
    filled = {column for row in rows for column, cell in enumerate(table.rows[row]) if cell}
    for column in () if kept is None else sorted(filled - own):
        heading = table.cell(header, column)
        yield f"the column {quoted(heading)}" if heading else f"column {column + 1}"
    if others := len(table.rows) - len(rows):
        yield f"{counted(others, 'row')} of remarks or totals"
    if source.data.startswith(ZIP_SIGNATURE):
        titles = {table.title}
        for sheet in source.tables():
            if (width := _own_width(sheet, headings)) and sheet.title != table.title:
                titles.add(sheet.title)
                job = sheet.rows[0].index("job")
                # A job's rows may have been deleted from the schedule; a remark has no times beside it.
                remarks = (row for row in sheet.rows[1:] if not all(row[:2]) or len(row) <= max(1, job))
                if any(remarks) or any(any(row[width:]) for row in sheet.rows):
                    yield f"cells on the sheet {quoted(sheet.title)}"
        yield from beyond_cells(source, titles)


def _own_width(sheet: Table, headings: list[str]) -> int:
    """How many of its columns come from the schedule, if it is the sheet of the jobs or a machine's list."""
    cells = sheet.rows[0] if sheet.rows else []
    is_of_jobs = sheet.title == JOBS_SHEET and cells[:4] in map(job_headings, (*UNITS, None))
    if not is_of_jobs and tuple(cells[:4]) != LIST_HEADINGS:
        return 0
    known = {LATE_BY, *filter(None, headings)}
    is_own = [cell.casefold() in known or f"{cell.casefold()} (plant)" in known for cell in cells[4:]]
    return 4 + [*is_own, False].index(False)


def beyond_cells(source: Source, own_sheets: set[str]) -> Iterator[str]:
    """What its tables do not show: hidden sheets, and all that is not in a cell."""
    import zipfile

    from python_calamine import CalamineWorkbook

    # The workbook's tables have been read, so it is sound.
    titles = CalamineWorkbook.from_filelike(io.BytesIO(source.data)).sheet_names
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        parts = [name.lower() for name in archive.namelist()]
        cells = (
            archive.read(name)
            for name in archive.namelist()
            if re.match(r"(?i)xl/worksheets/[^/]+$|content", name)
        )
        has_formulas = any(re.search(rb"<(?:\w+:)?f[ >]|table:formula=", content) for content in cells)
    yield from ["formulas"] * has_formulas
    yield from (f"the sheet {quoted(name)}" for name in titles if name not in own_sheets)
    if any(part.startswith(("xl/comments", "xl/threadedcomments")) for part in parts):
        yield "comments"
    if any(part.startswith(("xl/charts/", "xl/media/")) for part in parts):
        yield "charts or pictures"
