"""Reads CSV files and workbooks, as people save them, into tables."""

import csv
import functools
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from noidle_core.basics.errors import InputError, describe_exception
from noidle_core.basics.limits import MAX_FILE_BYTES, MAX_OPERATIONS
from noidle_core.files.cell_text import cell_name, unescape_formula
from noidle_core.files.content import Content
from noidle_core.files.table import Table

_DELIMITERS = ",;\t|"
_SAMPLE_LENGTH = 100_000
_MOST_ROWS = MAX_OPERATIONS + 1000
_MOST_CELLS = 20 * MAX_OPERATIONS
_END = "\uffff"  # a last line of our own, which only an unclosed quote can swallow


def read_delimited(source: Content, most_rows: int | None) -> Table:
    text = source.text if most_rows is None else source.text[:_SAMPLE_LENGTH]
    if text.count("\n") > 2 * _MOST_ROWS:
        raise source.error(f"the table is past the limit of {MAX_OPERATIONS:,} operations")
    if declared := re.match(r'"?sep=([^\w\n"])"?[^\w\n]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _regularity(text[:_SAMPLE_LENGTH], candidate))
    cleaned = functools.cache(lambda cell: unescape_formula(cell_name(cell)))
    rows, lines, line = [], [], 1
    reader = csv.reader(
        io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=delimiter != " "
    )
    try:
        for raw in islice(reader, most_rows):
            if any(row := [*map(cleaned, raw)]):
                rows.append(row)
                lines.append(line)
            if len(raw) != 1 or raw[0] != _END:
                began, line = line, reader.line_num + 1
    except csv.Error as error:
        raise source.error(f"not valid CSV: {error}", line) from None
    if most_rows is None and raw != [_END]:
        raise source.error("a quote is never closed; is the file cut off?", began)
    return Table(
        rows=rows, lines=lines, file=source.name, semicolons=delimiter == ";", cut_short=text[-1:] != "\n"
    )


def _regularity(sample: str, delimiter: str) -> tuple[int, int]:
    """How many of the first lines this delimiter splits, and then into how many cells at best."""
    try:
        widths = Counter(
            len(row) for row in islice(csv.reader(io.StringIO(sample), delimiter=delimiter), 100)
        )
    except csv.Error:
        return 0, 0
    split = {width: count for width, count in widths.items() if width > 1}
    return sum(split.values()), max(split, key=lambda width: (split[width], width), default=0)


def read_workbook(source: Content, most_rows: int | None) -> list[Table]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            # zipfile never unpacks more than an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
                raise source.error(
                    f"unpacked, the workbook is past the limit of {MAX_FILE_BYTES // 2**30} GiB"
                )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, never values
            return list(_sheets(source, most_rows))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets a damaged file fail with any kind of error
        raise source.error(
            f"not a readable .xlsx workbook; is it cut off? ({describe_exception(error)})"
        ) from None


def _sheets(source: Content, most_rows: int | None) -> Iterator[Table]:
    from openpyxl import load_workbook

    @functools.cache
    def workbook(computed: bool) -> Any:
        return load_workbook(io.BytesIO(source.data), read_only=True, data_only=computed, keep_links=False)

    def cell_rows(title: str, computed: bool) -> Iterator[tuple[int, Any]]:
        sheet = workbook(computed)[title]
        sheet.reset_dimensions()  # the size that a file declares is often wrong
        cells = 0
        for line, row in enumerate(islice(sheet.iter_rows(), most_rows), 1):
            cells += len(row)
            if line > _MOST_ROWS or cells > _MOST_CELLS:
                raise source.error(f"the sheet is past the limit of {MAX_OPERATIONS:,} operations")
            yield line, row

    for title in [sheet.title for sheet in workbook(False).worksheets if sheet.sheet_state == "visible"]:
        rows: dict[int, list[str]] = {}
        formulas: dict[int, list[int]] = {}
        for line, row in cell_rows(title, computed=False):
            if any(texts := [_cell_text(cell) for cell in row]):
                rows[line] = texts
                if columns := [column for column, cell in enumerate(row) if cell.data_type == "f"]:
                    formulas[line] = columns
        for line, row in cell_rows(title, computed=True) if formulas else ():
            for column in formulas.get(line, ()):
                # Without a stored result the formula's text stays, to be refused where a number is needed.
                if row[column].value is not None or row[column].data_type != "n":
                    rows[line][column] = _cell_text(row[column])
        filled = {line: texts for line, texts in rows.items() if any(texts)}
        yield Table(title=title, rows=list(filled.values()), lines=list(filled), file=source.name)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # the sheet shows job 1 as 001
    return "" if value is None else cell_name(str(value))
