"""The rows of a batch as CSV text, in the columns and with the delimiter that its file has."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any

import attrs

from noidle_core.basics.times import Time, exact_time
from noidle_core.batch.run import Run
from noidle_core.files.cell_text import unescape_formula
from noidle_core.files.table import Table
from noidle_core.schema.result import levels_text

COLUMNS = tuple(field.name for field in attrs.fields(Run) if field.name != "result")

_NEWER = ("value", "bound")
_NEEDED = set(COLUMNS).difference(_NEWER)
_LEVEL = r"\d{1,60}(?:\.\d{1,60})?"


def _levels(text: str) -> list[Time]:
    if not re.fullmatch(f"{_LEVEL}(?: then {_LEVEL})*", text):
        raise ValueError(text)
    return [Decimal(level) if "." in level else int(level) for level in text.split(" then ")]


_NUMBERS: dict[str, Callable[[str], Any]] = {
    "seed": lambda text: int(text.removesuffix(".0")),
    **dict.fromkeys(("makespan", "lower_bound", "idle_time"), exact_time),
    **dict.fromkeys(("gap", "seconds", "time_limit"), float),
    **dict.fromkeys(("value", "bound"), _levels),
}


def _names(headings: Sequence[str]) -> tuple[str, ...]:
    return tuple(heading.strip().lower().replace(" ", "_") for heading in headings)


@attrs.frozen
class Layout:
    """A spreadsheet may have changed the delimiter, and its user may have moved or added columns."""

    columns: tuple[str, ...] = COLUMNS
    delimiter: str = ","

    @staticmethod
    def of(header: str) -> "Layout | None":
        for delimiter in ",;\t":
            columns = _names(header.replace('"', "").split(delimiter))
            if _NEEDED.issubset(columns) and all(columns.count(name) <= 1 for name in COLUMNS):
                return Layout(columns, delimiter)
        return None

    def reader(self, text: str) -> Any:
        return csv.reader(io.StringIO(text, newline=""), delimiter=self.delimiter, skipinitialspace=True)

    def run(self, cells: Sequence[str]) -> Run | None:
        """None for a header or an empty row. Raises ValueError for anything else that is no run."""
        if not "".join(cells).strip() or _names(cells) == self.columns:
            return None
        # A row that was pasted from an older file ends before the newer columns.
        pairs = zip(self.columns, cells, strict=self.columns[len(cells) :] != _NEWER)
        fields: dict[str, Any] = {
            name: unescape_formula(cell.strip()) for name, cell in pairs if name in COLUMNS
        }
        for name in fields.keys() & _NUMBERS.keys():
            text = fields[name].replace(",", ".") if self.delimiter == ";" else fields[name]
            fields[name] = _NUMBERS[name](text) if text else None
        return Run(**fields)

    def is_whole(self, line: str) -> bool:
        """For a last line without its line end. A bound is known to be whole only if it equals the value."""
        try:
            run = self.run(cells := next(self.reader(line)))
        except (ValueError, csv.Error):
            return False
        if run is None or len(cells) < len(self.columns) or not re.fullmatch("k[0-9a-f]{16}", run.key):
            return False
        return self.columns[-1] != "bound" or run.bound == run.value

    def lines(self, runs: Iterable[Run]) -> bytes:
        rows = (
            [_cell(getattr(run, name)) if name in COLUMNS else "" for name in self.columns] for run in runs
        )
        content = Table.to_csv(rows).removeprefix(codecs.BOM_UTF8)
        if self.delimiter == ",":
            return content
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator="\n").writerows(
            Layout().reader(content.decode())
        )
        return text.getvalue().encode()


def _cell(value: object) -> object:
    if isinstance(value, list):
        return levels_text(value)
    return value.encode(errors="replace").decode() if isinstance(value, str) else value
