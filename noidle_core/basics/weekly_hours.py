"""Weekly hours, such as "Mon-Fri 06:00 to 22:00, Sat 06:00 to 12:00"."""

import re
from collections.abc import Iterable, Iterator
from datetime import timedelta

from noidle_core.basics.date_text import TIME_OF_DAY, WEEKDAYS, number_among, time_of_day
from noidle_core.basics.errors import InputError, quoted

Span = tuple[timedelta, timedelta]

DAY, WEEK = timedelta(days=1), timedelta(weeks=1)

_TO = r"(?: ?[-‐-―] ?| to )"
_PIECE = (
    rf"(?:(?:from )?(?P<opens>{TIME_OF_DAY}){_TO}(?P<closes>{TIME_OF_DAY})"
    rf"|(?P<first>[a-z]+)\.?(?:{_TO}(?P<last>[a-z]+)\.?)?:?)(?:[ ,;]+(?:and )?|$)"
)
_EXAMPLE = "write them as in Mon-Fri 06:00 to 22:00, Sat 06:00 to 12:00"


def open_spans(text: str) -> list[Span]:
    """Counted from Monday 00:00. Days without hours are whole, and hours may run past midnight."""
    try:
        return [
            (day * DAY + opens, day * DAY + closes + DAY * (closes <= opens))
            for days, hours in _groups(" ".join(text.lower().split()))
            for day in days or range(7)
            for opens, closes in hours or [(0 * DAY, DAY)]
        ]
    except InputError as error:
        raise InputError(f"the list of hours {quoted(text)} {error}; {_EXAMPLE}") from None


def _groups(text: str) -> Iterator[tuple[set[int], set[Span]]]:
    days: set[int] = set()
    hours: set[Span] = set()
    position, pattern = 0, re.compile(_PIECE)
    while position < len(text) or not position:
        if not (piece := pattern.match(text, position)):
            raise InputError(f"cannot be read from {quoted(text[position:])} on" if text else "is empty")
        if piece["opens"]:
            hours.add((time_of_day(piece["opens"]), time_of_day(piece["closes"])))
        elif hours and not days:
            raise InputError("has its days after their hours")
        else:
            if hours:
                yield days, hours
                days, hours = set(), set()
            days.update(_days(piece["first"], piece["last"] or piece["first"]))
        position = piece.end()
    yield days, hours


def _days(*names: str) -> Iterable[int]:
    if names == ("daily", "daily"):
        return range(7)
    first, last = numbers = [number_among(name, WEEKDAYS) for name in names]
    if -1 in numbers:
        raise InputError(f"has {quoted(names[numbers.index(-1)])}, which is no day of the week")
    return [(first + later) % 7 for later in range((last - first) % 7 + 1)]


def closed_spans(spans: Iterable[Span], origin: timedelta) -> Iterator[Span]:
    """What the open spans leave of the week that begins at `origin`, counted from there."""
    shifted = [((opens - origin) % WEEK, closes - opens) for opens, closes in spans]
    covered = max(0 * DAY, *(opens + length - WEEK for opens, length in shifted))
    for opens, length in [*sorted(shifted), (WEEK, WEEK)]:
        if opens > covered:
            yield covered, opens
        covered = max(covered, opens + length)
