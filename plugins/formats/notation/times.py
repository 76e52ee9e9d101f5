"""Reads the times of a file by its `start` and `unit` lines, or by what the user gave instead."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from lark import Token

from noidle_core import Calendar, InputError, Source

from ..features import warn_of_another_unit

# A date that may leave the order of its day and month open. After its keyword, it cannot be a name.
_OPEN_DATE = (
    r"""(?i)\b(?:start|release|deadline|due|at|from|down +(?:[\d.]+ +)?\S+|to) +["']?(\d+[-/.]\d+[-/.]\d+)"""
)


def calendar_of(source: Source, declarations: Mapping[str, Sequence[Token]]) -> Calendar:
    calendar = source.calendar
    if calendar.start or "start" in declarations:
        calendar = calendar.for_dates(re.findall(_OPEN_DATE, re.sub(r"#.*", "", source.text)))
    for kind in ("unit", "start"):
        for token in declarations.get(kind, ()):
            try:
                calendar = calendar.completed(**{kind: bare(token)})
                if kind == "start" and not calendar.unit:
                    raise InputError(
                        "a start needs a unit; add a line such as  unit minutes,  or give --unit"
                    )
            except InputError as error:
                raise source.error_at(token.start_pos or 0, str(error), len(token)) from None
            if kind == "unit":
                warn_of_another_unit(source, Calendar(unit=bare(token)).unit)
    return calendar


def bare(text: str) -> str:
    return text.strip("\"'“”")


def span_of(calendar: Calendar, start: str, end: str) -> tuple[int | Decimal, int | Decimal]:
    """After a date, a time of day alone is on the same day."""
    first = calendar.moment(bare(start), "downtime's start")
    if re.search(r"\d[-/.]\d+[-/.]|[A-Za-z]{3}", start) and re.fullmatch(r"\d\d?:[\d:.]+", end):
        end = f"{calendar.clock(first).date()} {end}"
    last = calendar.moment(bare(end), "downtime's end", end_of_day=True)
    if last <= first:
        raise InputError(
            f"the downtime from {start} to {end} must end after it starts; give its start and its end, not its length"
        )
    return first, last
