"""The rows below a header, without the units, totals and footers that people add, and each column's role."""

import re
from collections.abc import Iterable
from decimal import Decimal

from noidle_core import InputError

from .given import IGNORE, Given
from .grid import Grid
from .headings import NO_ROW, Header, is_units_row
from .vocabulary import DASHES, is_number

_SUMMARY = re.compile(
    r"(?i)(?:grand |sub-?)?totals?\b.*|(?:sum|average|avg|mean|capacity|summe|gesamt|razem):?"
)
_MOST_NAMED = 30


class Body:
    """`roles` is what the headings suggest, by role, and `given` what the user said, by column."""

    def __init__(self, grid: Grid, header: Header, given: Given) -> None:
        self.grid, self.header, self.roles = grid, header, dict(header.columns)
        self.width = max(map(len, grid.rows[max(0, header.row) :]))
        self.headings = [] if header.row == NO_ROW else grid.rows[header.row]
        self.given = given.among(self.headings)
        given.meet(self.headings)
        self.rows = [row for row in range(header.row + 1, len(grid.rows)) if grid.rows[row] != self.headings]
        self.used: dict[int, str] = {}
        self.advice: dict[int, str] = {}  # for a column that ends up ignored
        self._columns: dict[int, list[str]] = {}

    def trim(self) -> None:
        """Leaves only the rows of jobs or operations."""
        if self.rows and is_units_row(self.grid.rows[self.rows[0]], self.roles.get("job", 0), self.headings):
            self.warn("the row below the header has no job and no number, and is ignored")
            del self.rows[0]
        if not self.rows:
            raise self.header_error("there are no rows below the header; is the file cut off?")
        self._drop_summaries()
        self._columns.clear()
        if self.headings and not self.grid.title and not self.grid.is_transposed:
            self._check_widths()

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    def column(self, column: int) -> list[str]:
        if column not in self._columns:
            lines = map(self.grid.rows.__getitem__, self.rows)
            self._columns[column] = [cells[column] if column < len(cells) else "" for cells in lines]
        return self._columns[column]

    def values(self, column: int) -> set[str]:
        return set(self.column(column)).difference(DASHES)

    def is_numeric(self, column: int) -> bool:
        return bool(values := self.values(column)) and all(map(is_number, values))

    def free(self) -> list[int]:
        """The columns with a heading or a value that are neither used nor ignored."""
        filled = {column for column, cell in enumerate(self.headings) if cell}
        for row in self.rows if len(filled) < self.width else ():
            filled.update(column for column, cell in enumerate(self.grid.rows[row]) if cell)
        return sorted(column for column in filled - self.used.keys() if self.given.get(column) != IGNORE)

    def use(self, column: int, role: str) -> list[str]:
        """The column's cells, provided that each has a value that can be trusted."""
        for error in self.grid.faults([max(0, self.header.row), *self.rows], column):
            raise error
        self.used[column] = role
        return self.column(column)

    def names(self, column: int, role: str) -> list[str]:
        cells = self.use(column, role)
        if "" in cells:
            raise self.error(f"the {role} is missing", cells.index(""), column)
        return cells

    def numbers(self, column: int, what: str) -> list[int | Decimal]:
        cells = self.use(column, what)
        firsts = self.first_places([column])
        values = dict(zip(firsts, self.grid.numbers(firsts.values(), what), strict=True))
        return [values[cell] for cell in cells]

    def first_places(self, columns: Iterable[int]) -> dict[str, tuple[int, int]]:
        """Where each text first stands, in reading order."""
        places: dict[str, tuple[int, int]] = {}
        for column in columns:
            for text, row in dict(
                zip(reversed(self.column(column)), reversed(self.rows), strict=True)
            ).items():
                places[text] = min(places.get(text, (row, column)), (row, column))
        return dict(sorted(places.items(), key=lambda item: item[1]))

    def warn(self, message: str) -> None:
        self.grid.warn(message)

    def error(self, message: str, index: int, column: int | None = None) -> InputError:
        """About the row at this place in `rows`."""
        return self.grid.error(message, self.rows[index], column)

    def header_error(self, message: str, column: int | None = None) -> InputError:
        return self.grid.error(message, max(0, self.header.row), column)

    def label(self, column: int) -> str:
        return f'"{self.heading(column)}"' if self.heading(column) else f"number {column + 1}"

    def report(self, layout: str, remark: str = "") -> None:
        """Notes the layout and the roles, and warns of what is ignored or hidden."""
        source, ignored = self.grid.source, self.free()
        place = f'sheet "{self.grid.title}"' if self.grid.title else f"table {source.name}"
        source.note(f"{place}: {layout}{', transposed' * self.grid.is_transposed}")
        for column in sorted({*self.used, *ignored, *self.given}):
            source.note(f"  {self.label(column)}: {self.used.get(column, 'ignored')}")
        if ignored:
            named = ", ".join(map(self.label, ignored[:_MOST_NAMED]))
            if re.search(r"(?i)due|deadline|release|ready|arriv", named):
                remark += "; the schedule will not respect release dates or deadlines"
            advice = dict.fromkeys(self.advice[column] for column in ignored if column in self.advice)
            self.warn(f"ignored columns: {named}{remark}" + "".join(f"; {each}" for each in advice))
        self._report_hidden()

    def _report_hidden(self) -> None:
        grid = self.grid
        if columns := sorted((grid.hidden_columns & self.used.keys()) - self.given.keys()):
            named = ", ".join(map(self.label, columns[:_MOST_NAMED]))
            self.warn(
                f"hidden columns are read like the others: {named}; to leave one out, give --ignore-column"
            )
        if rows := sorted(grid.hidden_rows.intersection(self.rows)):
            first = next(
                (column for column, role in self.used.items() if role == "job"), min(self.used, default=0)
            )
            labels = list(dict.fromkeys(f'"{grid.cell(row, first)}"' for row in rows))
            named = ", ".join(labels[:_MOST_NAMED]) + ", …" * (len(labels) > _MOST_NAMED)
            self.warn(
                f"hidden rows ({len(rows):,} in all) are read like the others: {named}; to leave one out, delete it"
            )

    def _drop_summaries(self) -> None:
        """In a long table they have no machine. In a wide one only the last rows can be told from jobs."""
        dropped: set[int] = set()
        rows = self.rows[1:]
        if not self.header.is_wide:
            machines = self.column(self.roles.get("machine", self.roles.get("step", 0)))[1:]
            rows = [row for row, machine in zip(rows, machines, strict=True) if not machine]
        for row in reversed(rows):
            label, *others = filter(None, self.grid.rows[row])
            is_footer = not others and len(label.split()) > 2 and row + len(dropped) == self.rows[-1]
            if is_footer or _SUMMARY.fullmatch(label):
                dropped.add(row)
                self.warn(f'the row "{label}" is no job, and is ignored')
            elif self.header.is_wide:
                break
        self.rows = [row for row in self.rows if row not in dropped]

    def _check_widths(self) -> None:
        rows, width = self.grid.rows, max(column for column, cell in enumerate(self.headings) if cell) + 1
        for row in self.rows if self.width > len(self.headings) else ():
            if len(rows[row]) > len(self.headings) and any(rows[row][width:]):
                raise self.grid.error(
                    "this row has more cells than the header. A comma as in 1,500 is ambiguous: write 1500 or 1.5, "
                    "and put a name with a comma in quotes",
                    row,
                )
        if self.grid.table.cut_short and self.rows[-1] == len(rows) - 1 and len(rows[-1]) < width:
            raise self.grid.error("the last row ends early; is the file cut off?", self.rows[-1])
