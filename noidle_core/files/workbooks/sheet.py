"""A sheet's values and what else its file says about them, whatever the kind of workbook."""

import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any

import attrs

from noidle_core.basics.errors import InputError, quoted
from noidle_core.files.cell_text import cell_name, column_letters
from noidle_core.files.decoding import common_spellings
from noidle_core.files.table import Table
from noidle_core.files.workbooks.number_formats import Look, as_shown

Place = tuple[int, int]  # a row and a column, from 0

# The library holds every cell between the first and the last, at 32 bytes each.
_MOST_CELLS = 60_000_000


@attrs.define
class Sheet:
    """`values` begins at the place `origin`.

    looks: the number formats that change what a cell says, each with the number that is stored, if known.
    faults: for a cell without a usable value, what it shows and why it is of no use.
    has_blank_formulas: for .xls, where a formula that gives "" looks like one that was never calculated.
    """

    title: str
    values: list[list[Any]] = attrs.Factory(list)
    origin: Place = (0, 0)
    looks: dict[Place, tuple[Look, float | None]] = attrs.Factory(dict)
    faults: dict[Place, tuple[str, str]] = attrs.Factory(dict)
    merged: Sequence[tuple[Place, Place]] = ()
    hidden_rows: list[range] = attrs.Factory(list)
    hidden_columns: list[range] = attrs.Factory(list)
    has_blank_formulas: bool = False

    def lacks_result(self, place: Place, formula: str) -> None:
        self.faults[place] = (
            formula,
            f"the formula {quoted(formula)} has not been calculated, so it is not a number or a name yet; "
            "open the workbook in a spreadsheet, recalculate it and save it first",
        )

    def has_failed(self, place: Place, shown: str) -> None:
        self.faults[place] = (
            shown,
            f"the cell shows the error {quoted(shown)}, which is not a number or a name",
        )

    def check_reach(self, last_row: int, last_column: int) -> None:
        if (last_row + 1) * (last_column + 1) > _MOST_CELLS:
            raise InputError(
                f"the sheet {quoted(self.title)} reaches to row {last_row + 1:,} and column "
                f"{column_letters(last_column)}, past the limit of {_MOST_CELLS:,} cells; "
                "delete what lies outside the table, or use CSV"
            )

    def load(self, book: Any) -> Any:
        """Takes the values from a workbook of python-calamine, and gives its sheet."""
        found = book.get_sheet_by_name(self.title)
        self.values, self.origin = found.to_python(), found.start or (0, 0)
        return found


def as_tables(sheets: Iterable[Sheet], file: str) -> list[Table]:
    seen: set[str] = set()

    @functools.lru_cache(maxsize=None, typed=True)
    def text_of(value: object) -> str:
        seen.add(text := _text(value))
        return text

    tables = []
    for sheet in sheets:
        first, margin = sheet.origin[0], [""] * sheet.origin[1]
        texts = ([*margin, *map(text_of, values)] for values in sheet.values)
        tables.append(
            _table(sheet, {row: cells for row, cells in enumerate(texts, first) if any(cells)}, file)
        )
    if respelled := common_spellings(seen):
        for table in tables:
            table.rows[:] = [[respelled.get(cell, cell) for cell in row] for row in table.rows]
    return tables


def _table(sheet: Sheet, rows: dict[int, list[str]], file: str) -> Table:
    for (row, column), (look, days) in sheet.looks.items():
        if row in rows and column < len(rows[row]) and rows[row][column]:
            value = sheet.values[row - sheet.origin[0]][column - sheet.origin[1]]
            rows[row][column] = _text(as_shown(value, look, days))
    for (row, column), (shown, _) in sheet.faults.items():
        _put(rows.setdefault(row, []), column, cell_name(shown))
    faults = {place: why for place, (_, why) in sheet.faults.items()}
    for corner, (row, column) in _merged_places(sheet, rows):
        _put(rows[row], column, rows[corner[0]][corner[1]])
        if corner in faults:
            faults[row, column] = faults[corner]
    lines = sorted(rows)
    index = {row: number for number, row in enumerate(lines)} if faults or sheet.hidden_rows else {}
    width = max(map(len, rows.values()), default=0)
    return Table(
        title=sheet.title,
        rows=[rows[row] for row in lines],
        lines=[row + 1 for row in lines],
        file=file,
        hidden_rows=frozenset(
            index[row] for row in _members(sheet.hidden_rows, max(index, default=0) + 1) if row in index
        ),
        hidden_columns=frozenset(_members(sheet.hidden_columns, width)),
        faults={(index[row], column): why for (row, column), why in faults.items()},
    )


def _members(spans: Iterable[range], end: int) -> Iterator[int]:
    reached = 0
    for span in sorted(spans, key=lambda span: span.start):
        yield from range(max(reached, span.start), min(span.stop, end))
        reached = max(reached, span.stop)


def _put(cells: list[str], column: int, text: str) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = text


def _merged_places(sheet: Sheet, rows: dict[int, list[str]]) -> Iterator[tuple[Place, Place]]:
    """A value counts in all rows that it spans. Across columns only a number does: text there is a title."""
    last, width, area = max(rows, default=0), max(map(len, rows.values()), default=0), 0
    for (top, left), (bottom, right) in sheet.merged:
        if not (text := "".join(rows.get(top, ())[left : left + 1])):
            continue
        spanned = range(top, min(bottom, last) + 1)
        across = range(left, min(right + 1, width) if re.fullmatch(r"[\d.,:]+", text) else left + 1)
        if (area := area + len(spanned) * len(across)) > (last + 1) * width:
            raise InputError(f"the sheet {quoted(sheet.title)} has merged cells that overlap; is it damaged?")
        yield from (((top, left), (row, column)) for row in spanned if row in rows for column in across)


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        return f"{'-' * (value.days < 0)}{hours}:{str(rest).partition(':')[2]}"
    return cell_name(str(value))
