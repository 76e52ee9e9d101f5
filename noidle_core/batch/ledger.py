"""The CSV file of a batch. Rows are added one by one, so a batch that is killed keeps all that it finished."""

import codecs
import csv
import io
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from decimal import Decimal
from typing import Any, BinaryIO

import attrs

from noidle_core.basics.errors import InputError, printable, warn
from noidle_core.basics.times import Time, exact_time
from noidle_core.batch.locking import locked
from noidle_core.batch.losses import is_lost
from noidle_core.batch.run import Run
from noidle_core.files.cell_text import unescape_formula
from noidle_core.files.disk import PathLike, file_error
from noidle_core.files.rescue import rescue
from noidle_core.files.table import Table
from noidle_core.schema.objective import Objective, is_named
from noidle_core.schema.result import levels_text

COLUMNS = [field.name for field in attrs.fields(Run) if field.name != "result"]

_FIRST_COLUMNS = COLUMNS[: COLUMNS.index("key") + 1]  # a file that has only these keeps them
_HEADER = ",".join(COLUMNS).encode()


def _levels(text: str) -> list[Time]:
    if not re.fullmatch(r"\d{1,60}(\.\d{1,60})?( then \d{1,60}(\.\d{1,60})?)*", text):
        raise ValueError(text)
    return [Decimal(level) if "." in level else int(level) for level in text.split(" then ")]


_NUMBERS: dict[str, Callable[[str], Any]] = {
    "seed": int,
    **dict.fromkeys(("makespan", "lower_bound", "idle_time"), exact_time),
    **dict.fromkeys(("gap", "seconds", "time_limit"), float),
    **dict.fromkeys(("value", "bound"), _levels),
}


class Ledger:
    """`rows` holds the finished runs that the file had when it was opened, by key."""

    def __init__(self, path: PathLike, file: BinaryIO) -> None:
        self._path, self._file = path, file
        file.seek(0)
        content = file.read()
        whole, _, last = content.rpartition(b"\n")
        header = b"".join(content.removeprefix(codecs.BOM_UTF8).splitlines()[:1]) if content else _HEADER
        self._columns = header.decode(errors="replace").replace('"', "").split(",")
        if self._columns not in (COLUMNS, _FIRST_COLUMNS):
            raise InputError(
                f"{printable(str(path))}: it exists, and its first line is not the comma-separated header "
                "of a batch; name another file"
            )
        # Without its line end, a bound is known to be whole only if it equals the value.
        ending = rb",([^,]*),\1" if self._columns == COLUMNS else b""
        is_torn = bool(whole and last) and not re.search(rb',"?k[0-9a-f]{16}"?' + ending + rb"\r?$", last)
        runs = self._parse(whole if is_torn else content)
        self.rows = {run.key: run for run in runs if not is_lost(run)}
        self._added: list[Run] = []
        if is_torn:
            file.truncate(len(whole) + 1)
        elif last or not content:
            self._append(b"\n" if content else _HEADER + b"\n")

    def add(self, run: Run) -> None:
        self._added.append(run)
        if self._columns != COLUMNS and run.value is not None and not is_named(Objective(run.objective)):
            warn(
                f"{printable(str(self._path))}: it has no columns for value and bound; name a new file to save them"
            )
        try:
            self._append(_lines([run], self._columns))
        except InputError as error:
            # With all rows, so that the batch can be resumed from the copy.
            content = _HEADER + b"\n" + _lines([*self.rows.values(), *self._added], COLUMNS)
            raise rescue(self._path, content, error) from None

    def _append(self, content: bytes) -> None:
        try:
            self._file.write(content)
            self._file.flush()
            os.fsync(self._file.fileno())
        except OSError as error:
            raise file_error("write", self._path, error) from None

    def _parse(self, content: bytes) -> Iterator[Run]:
        reader = csv.reader(io.StringIO(content.decode("utf-8-sig", "replace"), newline=""))
        try:
            for cells in reader:
                if any(cells) and cells != self._columns:
                    fields: dict[str, Any] = dict(
                        zip(self._columns, map(unescape_formula, cells), strict=True)
                    )
                    numbers: dict[str, Any] = {
                        name: read(fields[name]) if fields[name] else None
                        for name, read in _NUMBERS.items()
                        if name in fields
                    }
                    yield Run(**fields | numbers)
        except (ValueError, csv.Error):
            place = f"{printable(str(self._path))}:{reader.line_num}"
            raise InputError(f"{place}: this is not a row of a batch; mend it or delete it") from None


def _lines(runs: Iterable[Run], columns: list[str]) -> bytes:
    def cell(value: object) -> object:
        if isinstance(value, list):
            return levels_text(value)
        return value.encode(errors="replace").decode() if isinstance(value, str) else value

    rows = ([cell(getattr(run, column)) for column in columns] for run in runs)
    return Table.to_csv(rows).removeprefix(codecs.BOM_UTF8)


def _close(file: BinaryIO) -> None:
    with suppress(OSError):  # all is flushed but a row whose failure has been reported
        file.close()


@contextmanager
def open_ledger(path: PathLike) -> Iterator[Ledger]:
    with ExitStack() as stack:
        try:
            file = open(path, "a+b")  # noqa: SIM115
            stack.callback(_close, file)
            stack.enter_context(locked(file))
            ledger = Ledger(path, file)
        except BlockingIOError:
            raise InputError(f"{printable(str(path))}: another batch is writing to it") from None
        except OSError as error:
            raise file_error("write", path, error) from None
        yield ledger
