"""The rows below a header, without the units, totals and footers that people add."""

import re
from collections.abc import Iterable
from decimal import Decimal

from noidle_core import InputError, Source, Table

from .headings import Header, is_units_row

Route = list[tuple[str, int | Decimal]]
Routes = dict[str, Route]

_SUMMARY = re.compile(r"(?i)(?:grand |sub-?)?totals?\b.*|(?:sum|average|avg|mean|capacity):?")


class Body:
    def __init__(self, source: Source, table: Table, header: Header) -> None:
        self.source, self.table, self.header = source, table, header
        self.headings, self.width = table.rows[header.row], max(map(len, table.rows[header.row :]))
        self.rows = [
            row for row in range(header.row + 1, len(table.rows)) if table.rows[row] != self.headings
        ]
        if self.rows and is_units_row(table.rows[self.rows[0]], header.columns.get("job", 0)):
            source.warn("the row below the header has no job and no number, and is ignored")
            del self.rows[0]
        if not self.rows:
            raise self.header_error("there are no rows below the header; is the file cut off?")
        self._drop_summaries()
        if not table.title:
            self._check_widths()

    def heading(self, column: int) -> str:
        return self.table.cell(self.header.row, column)

    def column(self, column: int) -> list[str]:
        return [self.table.cell(row, column) for row in self.rows]

    def numbers(self, column: int, what: str) -> dict[int, int | Decimal]:
        values = self.table.numbers(((row, column) for row in self.rows), what)
        return dict(zip(self.rows, values, strict=True))

    def header_error(self, message: str, column: int | None = None) -> InputError:
        return self.table.error(message, self.header.row, column)

    def report_ignored(self, used: Iterable[int], remark: str = "") -> None:
        ignored = [
            f'"{self.heading(column)}"' if self.heading(column) else f"number {column + 1}"
            for column in sorted(set(range(self.width)).difference(used))
            if self.heading(column) or any(self.column(column))
        ]
        if re.search(r"(?i)due|deadline|release|ready|arriv", " ".join(ignored)):
            remark += "; the schedule will not respect release dates or deadlines"
        if ignored:
            self.source.warn(f"ignored columns: {', '.join(ignored[:30])}{remark}")

    def _drop_summaries(self) -> None:
        """In a long table they have no machine. In a wide one only the last rows can be told from jobs."""
        dropped: set[int] = set()
        for row in reversed(self.rows[1:]):
            if not self.header.is_wide and self.table.cell(row, self.header.columns.get("machine", 0)):
                continue
            label, *others = filter(None, self.table.rows[row])
            is_footer = not others and len(label.split()) > 2 and row + len(dropped) == self.rows[-1]
            if is_footer or _SUMMARY.fullmatch(label):
                dropped.add(row)
                self.source.warn(f'the row "{label}" is no job, and is ignored')
            elif self.header.is_wide:
                break
        self.rows = [row for row in self.rows if row not in dropped]

    def _check_widths(self) -> None:
        table, width = self.table, max(column for column, cell in enumerate(self.headings) if cell) + 1
        for row in self.rows:
            if len(table.rows[row]) > len(self.headings) and any(table.rows[row][width:]):
                raise table.error(
                    "this row has more cells than the header. A comma as in 1,500 is ambiguous: write 1500 or 1.5, "
                    "and put a name with a comma in quotes",
                    row,
                )
        if table.cut_short and self.rows[-1] == len(table.rows) - 1 and len(table.rows[-1]) < width:
            raise table.error("the last row ends early; is the file cut off?", self.rows[-1])
