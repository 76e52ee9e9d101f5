"""A table as it stands or transposed, with messages that point to the file's own cells."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal

from noidle_core import InputError, Source, Table

Place = tuple[int, int]


class Grid:
    def __init__(self, source: Source, table: Table) -> None:
        self.source, self.table, self.rows, self.title = source, table, table.rows, table.title
        self.hidden_rows, self.hidden_columns = table.hidden_rows, table.hidden_columns
        self.is_transposed = False
        self.kind = ""  # what the user says that the sheet holds

    def place(self, row: int, column: int) -> Place:
        return row, column

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def error(self, message: str, row: int, column: int | None = None) -> InputError:
        return self.table.error(message, row, column)

    def warn(self, message: str) -> None:
        self.source.warn(f'sheet "{self.title}": {message}' if self.title else message)

    def assume(self, reading: str, confirmation: str, *otherwise: str) -> None:
        """`confirmation` has the options that settle this reading, and `otherwise` the ways to the others."""
        reading = f'in sheet "{self.title}", {reading}' if self.title else reading
        self.source.assume(reading, "; ".join([f"{confirmation} confirms it", *otherwise]))

    def numbers(self, places: Iterable[Place], what: str, *, signed: bool = False) -> list[int | Decimal]:
        return self.table.numbers((self.place(*place) for place in places), what, signed=signed)

    def faults(self, rows: Iterable[int], column: int) -> Iterator[InputError]:
        for row in rows if self.table.faults else ():
            if why := self.table.faults.get(self.place(row, column)):
                yield self.error(why, row, column)


class Transposed(Grid):
    """From the row `first` on, which leaves out the titles above a table, and without some of the columns."""

    def __init__(self, grid: Grid, first: int, without: Collection[int] = ()) -> None:
        super().__init__(grid.source, grid.table)
        self.kind = grid.kind
        rows, self._first, self.is_transposed = grid.rows[first:], first, True
        self._columns = sorted(
            {column for cells in rows for column, cell in enumerate(cells) if cell}.difference(without)
        )
        Source.check_size(len(rows) * len(self._columns) // 2)
        self.rows = [
            [grid.cell(row, column) for row in range(first, len(grid.rows))] for column in self._columns
        ]
        self.hidden_rows = frozenset(
            row for row, column in enumerate(self._columns) if column in grid.hidden_columns
        )
        self.hidden_columns = frozenset(row - first for row in grid.hidden_rows)
        if self.table.cut_short and len(rows[-1]) < len(rows[0]):
            raise grid.error("the last row ends early; is the file cut off?", len(grid.rows) - 1)

    def place(self, row: int, column: int) -> Place:
        return self._first + column, self._columns[row]

    def error(self, message: str, row: int, column: int | None = None) -> InputError:
        return self.table.error(message, *self.place(row, column or 0))
