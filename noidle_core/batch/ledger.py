"""The CSV file of a batch. Rows are added one by one, so a batch that is killed keeps all that it finished."""

import codecs
import csv
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, BinaryIO

import attrs

from noidle_core.batch.run import Run
from noidle_core.cells import unescape_formula
from noidle_core.errors import InputError, printable
from noidle_core.files import PathLike, file_error
from noidle_core.table import Table
from noidle_core.times import exact_time

COLUMNS = [field.name for field in attrs.fields(Run) if field.name != "result"]

_NUMBERS: dict[str, Callable[[str], Any]] = {
    "seed": int,
    **dict.fromkeys(("makespan", "lower_bound", "idle_time"), exact_time),
    **dict.fromkeys(("gap", "seconds", "time_limit"), float),
}


class Ledger:
    """`rows` holds what the file had when it was opened, by key."""

    def __init__(self, path: PathLike, file: BinaryIO) -> None:
        self._path, self._file = path, file
        file.seek(0)
        content = file.read()
        whole, _, last = content.rpartition(b"\n")
        header = ",".join(COLUMNS).encode()
        if content and content.removeprefix(codecs.BOM_UTF8).splitlines()[:1] != [header]:
            raise InputError(
                f"{printable(str(path))}: it exists, and its first line is not the comma-separated header "
                "of a batch; name another file"
            )
        is_torn = bool(whole and last) and not re.search(rb",k[0-9a-f]{16}\r?$", last)
        self.rows = {run.key: run for run in self._parse(whole if is_torn else content)}
        if is_torn:
            file.truncate(len(whole) + 1)
        elif last or not content:
            self._append(b"\n" if content else header + b"\n")

    def add(self, run: Run) -> None:
        row = [getattr(run, column) for column in COLUMNS]
        row = [cell.encode(errors="replace").decode() if isinstance(cell, str) else cell for cell in row]
        self._append(Table.to_csv([row]).removeprefix(codecs.BOM_UTF8))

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
                if any(cells) and cells != COLUMNS:
                    fields: dict[str, Any] = dict(zip(COLUMNS, map(unescape_formula, cells), strict=True))
                    numbers = {
                        name: read(fields[name]) if fields[name] else None for name, read in _NUMBERS.items()
                    }
                    yield Run(**fields | numbers)
        except (ValueError, csv.Error):
            place = f"{printable(str(self._path))}:{reader.line_num}"
            raise InputError(f"{place}: this is not a row of a batch; mend it or delete it") from None


@contextmanager
def open_ledger(path: PathLike) -> Iterator[Ledger]:
    with ExitStack() as stack:
        try:
            file = stack.enter_context(open(path, "a+b"))
            with suppress(ImportError):  # Windows
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            ledger = Ledger(path, file)
        except BlockingIOError:
            raise InputError(f"{printable(str(path))}: another batch is writing to it") from None
        except OSError as error:
            raise file_error("write", path, error) from None
        yield ledger
