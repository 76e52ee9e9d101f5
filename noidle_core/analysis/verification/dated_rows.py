"""Schedule rows with clock times, and the exact times that they stand for."""

from bisect import bisect_left, insort
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal

import attrs

from noidle_core.basics.calendar import UNITS
from noidle_core.basics.errors import InputError
from noidle_core.basics.times import EXACT, Time, exact_time
from noidle_core.schema.instance import Instance
from noidle_core.schema.schedule import Entry, StaffedEntry


@attrs.frozen
class DatedEntry(StaffedEntry):
    """A row whose start or end is a datetime. Only an instance's start can turn that into a number.

    exact: the numbers that were saved beside the dates, which count unless a date was edited.
    grain: the seconds to which the dates may have been rounded.
    """

    resources: tuple[str, ...] = attrs.field(default=(), kw_only=True, repr=False)
    exact: tuple[Time | None, Time | None] = attrs.field(default=(None, None), repr=False)
    grain: int = attrs.field(default=1, repr=False)
    file: str = attrs.field(default="", repr=False, eq=False)


def in_numbers(shop: Instance, rows: list[Entry], duration_of: Callable[[Entry], Time | None]) -> list[Entry]:
    """Where dates are coarser than the shop's times, an edited row joins the neighbour that it seems to touch."""
    dated = {place: row for place, row in enumerate(rows) if isinstance(row, DatedEntry)}
    if not dated:
        return rows
    if shop.start is None:
        file = next(iter(dated.values())).file
        raise InputError(
            f"{file}{': ' * bool(file)}the schedule has clock times, but the shop has no start; "
            "give the --start and --unit that it was solved with"
        )
    rows, moved = rows[:], []
    for place, row in dated.items():
        (start, is_kept), (end, _) = (
            _number(shop, time, exact, row.grain)
            for time, exact in zip((row.start, row.end), row.exact, strict=True)
        )
        rows[place] = StaffedEntry(row.job, row.operation, row.machine, start, end, resources=row.resources)
        if not is_kept:
            moved.append(place)
    kept = (rows[place] for place in set(range(len(rows))).difference(moved))
    edges = sorted({time for row in kept for time in (row.start, row.end)})
    for place in sorted(moved, key=lambda place: rows[place].start):
        grain = dated[place].grain
        if _has_finer_times(shop, grain) and (duration := duration_of(rows[place])) is not None:
            rows[place] = _joined(rows[place], duration, edges, _in_unit(shop, grain))
            insort(edges, rows[place].end)
    return rows


def _joined(row: Entry, duration: Time, edges: list[Time], slack: Decimal) -> Entry:
    start = _nearest(edges, row.start, slack)
    if start is None:
        edge = _nearest(edges, EXACT.add(row.start, duration), slack)
        start = row.start if edge is None else _time(EXACT.subtract(edge, duration))
    end = _time(EXACT.add(start, duration))
    return attrs.evolve(row, start=start, end=end if _is_near(end, row.end, 2 * slack) else row.end)


def _number(shop: Instance, time: object, exact: Time | None, grain: int) -> tuple[Time, bool]:
    """The number, and whether it is surely the one that was meant."""
    number = shop.calendar.moment(time, "schedule's time")
    if exact is not None and _is_near(exact, number, _in_unit(shop, grain)):
        return exact, True
    return number, not isinstance(time, datetime)


def _has_finer_times(shop: Instance, grain: int) -> bool:
    return bool(UNITS[shop.unit or "seconds"] % (grain * 10**shop.decimals))


def _in_unit(shop: Instance, grain: int) -> Decimal:
    """A little less, so that a rounded number does not bring a whole grain within reach."""
    return EXACT.divide(Decimal(grain * 999), 1000 * UNITS[shop.unit or "seconds"])


def _nearest(edges: list[Time], time: Time, slack: Decimal) -> Time | None:
    place = bisect_left(edges, time)
    near = [edge for edge in edges[max(0, place - 1) : place + 1] if _is_near(edge, time, slack)]
    return min(near, key=lambda edge: EXACT.subtract(edge, time).copy_abs(), default=None)


def _is_near(one: Time, other: Time, slack: Decimal) -> bool:
    return EXACT.subtract(one, other).copy_abs() < slack


def _time(number: Decimal) -> Time:
    return exact_time(number, "schedule's time", signed=True)
