"""Downtime as the exhaustive search reads it: span by span, from the records that users see."""

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from noidle_core.basics.times import Time
from noidle_core.schema.rules.downtime import Downtime

FINE = 10**9  # every time is a whole number of these parts
ENDLESS = 10**40


def fine(time: Time) -> int:
    return int(Fraction(time) * FINE)


class Stretch(NamedTuple):
    """A time in which a machine is up."""

    start: int
    end: int
    lost: int  # all downtime before it


def spans_of(record: Downtime) -> Iterator[tuple[int, int]]:
    start, end, period = fine(record.start), fine(record.end), fine(record.every or 0)
    for turn in count() if period and record.times is None else range(record.times or 1):
        yield start + turn * period, end + turn * period


def stretches(records: Sequence[Downtime], until: int) -> list[Stretch]:
    """Those that begin before a time."""
    found, start, lost = list[Stretch](), 0, 0
    for down, up in heapq.merge(*map(spans_of, records)):
        if start > until:
            return found
        if down > start:
            found.append(Stretch(start, down, lost))
        lost += max(0, up - max(start, down))
        start = max(start, up)
    return [*found, Stretch(start, ENDLESS, lost)]


def away_at(records: Sequence[Downtime], capacity: Time, time: int) -> tuple[Time, int, int]:
    """How much of a resource is away at a time, and the nearest borders of any span before and after that."""
    away: Time = 0
    since, until = 0, ENDLESS
    for record in records:
        for down, up in spans_of(record):
            since = max([since, *(border for border in (down, up) if border <= time)])
            until = min([until, *(border for border in (down, up) if border > time)])
            away += (record.amount or capacity) * (down <= time < up)
            if down > time:
                break
    return away, since, until
