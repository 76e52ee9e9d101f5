"""Spreadsheets, as `csv` and `xlsx`. docs/spreadsheets.md shows the layouts."""

from datetime import date

from noidle_core import Format, Instance, Source, hookimpl

from ..features import EVERYTHING
from ..json_documents import is_json

_ROWS_TO_LOOK_AT = 60
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ONE_TABLE_HOLDS = (
    *("job names", "machine names", "decimals", "due dates", "weights", "families"),
    *("choice", "release", "deadline", "wait", "pin", "sizes"),
)


def detect_csv(source: Source) -> float:
    if not source.text or is_json(source):
        return 0
    if source.routes:
        from .sheets.workbook import is_matrix

        if is_matrix(source):
            return 1
    rows = source.tables(_ROWS_TO_LOOK_AT)[0].rows
    if all(len(row) < 2 for row in rows):  # most other formats, which need not load the vocabulary
        return 0
    from .given import Given
    from .headings import find_header

    header = find_header(rows, Given(source))
    return 0 if header is None else header.confidence


def detect_xlsx(source: Source) -> float:
    return 0.9 * source.data.startswith(_WORKBOOKS)


def read(source: Source) -> list[Instance]:
    from .reader import read

    return read(source)


def write_csv(shop: Instance) -> bytes:
    from .writer import to_csv

    return to_csv(shop)


def write_xlsx(shop: Instance) -> bytes:
    from .writer import to_xlsx

    return to_xlsx(shop)


def template(monday: date) -> bytes:
    from .planning.template import workbook

    return workbook(monday)


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="csv",
            summary="A table with a row for each operation, or for each job",
            detect=detect_csv,
            read=read,
            write=write_csv,
            extensions=[".csv"],
            holds=_ONE_TABLE_HOLDS,
        ),
        Format(
            name="xlsx",
            summary="The same tables in a workbook, with sheets for a plant's rules; also reads .xlsb, .xls and .ods",
            detect=detect_xlsx,
            read=read,
            write=write_xlsx,
            template=template,
            extensions=[".xlsx"],
            holds=EVERYTHING,
        ),
    ]
