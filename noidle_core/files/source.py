"""A file as a format's reader sees it."""

import json
import re
from collections import Counter
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from noidle_core.basics.arguments import TEXT, WHOLE, check, of_type
from noidle_core.basics.errors import InputError, printable, quoted
from noidle_core.basics.limits import MAX_NESTING, check_size
from noidle_core.basics.times import Time, exact_time, without_noise
from noidle_core.files.decoding import ZIP_SIGNATURE, decode, normalised
from noidle_core.files.table import Table

_EXCERPT_WIDTH = 100


class Source:
    """A file's content, decoded once, with errors and warnings that name it.

    name: the path as the user gave it.
    data: the bytes.
    text: the text with "\\n" line ends, whatever the encoding; empty if the file is binary.
    """

    def __init__(self, content: bytes | str, name: str = "<text>", encoding: str | None = None) -> None:
        check(of_type("bytes or str", bytes, str), content=content)
        check(TEXT, name=name)
        self.name = printable(name.encode(errors="replace").decode())
        self._warnings: list[str] = []
        try:
            self.data = content if isinstance(content, bytes) else content.encode()
            self.text, assumed = (
                decode(content, encoding) if isinstance(content, bytes) else (normalised(content), "")
            )
        except TypeError:
            check(TEXT.or_none, encoding=encoding)
            raise
        except (InputError, UnicodeError) as error:
            raise self.error(str(error)) from None
        if assumed:
            self.warn(assumed)

    def error(
        self, message: str, line: int | None = None, column: int | None = None, width: int = 1
    ) -> InputError:
        """An error to raise. With a line and a column, both from 1, it shows the line and marks the place."""
        place = ":".join(str(part) for part in (self.name, line, column) if part is not None)
        try:
            excerpt = "" if line is None or column is None else self._excerpt(line, column, width)
        except TypeError:
            check(WHOLE, line=line, column=column, width=width)
            raise
        return InputError(f"{place}: {message}{excerpt}")

    def error_at(self, offset: int, message: str, width: int = 1) -> InputError:
        """The same for a position in `text`."""
        try:
            line, column = self.text.count("\n", 0, offset) + 1, offset - self.text.rfind("\n", 0, offset)
        except TypeError:
            check(WHOLE, offset=offset)
            raise
        return self.error(message, line, column, width)

    def warn(self, message: str) -> None:
        """Tell the user, provided that this reading is the one that is used."""
        self._warnings.append(f"{self.name}: {message}")

    @staticmethod
    def duration(text: str) -> Time:
        """The exact value of a duration as people write it. Raises InputError if it is bad or ambiguous."""
        return exact_time(text)

    @staticmethod
    def check_size(operations: int = 0, machines: int = 0) -> None:
        """Raises InputError past the limits. Call it with what a file promises, before allocating that."""
        try:
            check_size(operations, machines)
        except TypeError:
            check(WHOLE, operations=operations, machines=machines)
            raise

    def json(self) -> Any:
        """The content as JSON, with fractions as exact Decimals. Repeated keys and deep nesting are refused."""
        return self._json

    def tables(self, most_rows: int | None = None) -> list[Table]:
        """The sheets of a workbook, or the one table of a CSV file. `most_rows` is for a quick look."""
        from noidle_core.files import table_reading

        try:
            if self.data.startswith(ZIP_SIGNATURE):
                return table_reading.read_workbook(self, most_rows)
            return [table_reading.read_delimited(self, most_rows)]
        except (TypeError, ValueError):
            check(WHOLE.or_none, most_rows=most_rows)
            raise

    @cached_property
    def _json(self) -> Any:
        brackets = re.sub(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[^"\[\]{}]+', "", self.text)
        opens = np.isin(np.frombuffer(brackets.encode(), dtype=np.uint8), list(b"[{"))
        if np.cumsum(np.where(opens, 1, -1)).max(initial=0) > MAX_NESTING:
            raise self.error(f"the JSON is nested past the limit of {MAX_NESTING} levels")
        try:
            return json.loads(self.text, parse_float=_fraction, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError as error:
            cut = "; is the file cut off?" if not self.text.rstrip().endswith(("}", "]")) else ""
            raise self.error_at(error.pos, f"not valid JSON: {error.msg.removesuffix(' at')}{cut}") from None
        except InputError as error:
            raise self.error(str(error)) from None
        except (ValueError, ArithmeticError):
            raise self.error("a number has far more than the limit of 15 digits") from None

    def _excerpt(self, line: int, column: int, width: int) -> str:
        import unicodedata

        lines = self.text.split("\n", line)
        if line > len(lines):
            return ""
        text, place = lines[line - 1].replace("\t", " "), column - 1
        first = max(0, place - _EXCERPT_WIDTH // 2) if len(text) > _EXCERPT_WIDTH else 0
        shown = text[first : first + _EXCERPT_WIDTH]

        def cells(part: str) -> int:
            wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in part)
            return len(printable(part)) + wide - sum(unicodedata.combining(letter) > 0 for letter in part)

        marks = "^" * max(1, cells(shown[place - first :][:width]))
        return f"\n  {printable(shown)}\n  {' ' * cells(shown[: place - first])}{marks}"


def _fraction(text: str) -> Time:
    number = without_noise(Decimal(text))
    return int(number) if number.adjusted() < 18 and number == int(number) else number


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(repeated)} appears twice in one object")
    return found
