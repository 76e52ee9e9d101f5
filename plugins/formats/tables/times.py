"""Turns columns of numbers, spans such as 1:30 and dates into exact times in one unit."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from decimal import Context, Decimal
from functools import cached_property

from noidle_core import Calendar, InputError, Source

from .body import Body
from .grid import Grid
from .vocabulary import DASHES, unit_in

Time = int | Decimal

_EXACT, _FINEST = Context(prec=120), Decimal("1e-9")
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
_NOT_GIVEN = {*DASHES, "n/a", "N/A", "na", "NA", "NaN", "nan", "none", "None", "NULL", "null", "TBD", "tbd"}
_FINE_NUMBER = re.compile(r"-?\d{0,15}[.,]\d{10,40}|-?\d(?:[.,]\d{1,20})?[eE]-\d\d?")
_CLOCK_TIME = re.compile(r":|\d[-/]\d|\d\. ?\d+\.|[^\W\d_]{3}")
_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's date cells


def is_date(cell: str) -> bool:
    return cell not in _NOT_GIVEN and bool(
        re.search(r"\d[-/]\d|\d\. ?\d+\.|\d.{0,3}[^\W\d_]{3}.*\d|\D{3}.*\d{4}", cell[:80])
    )


def combined(factor: Time, time: Time, addition: Time = 0, divisor: int = 1) -> Time:
    """factor × time / divisor + addition, to 9 decimal places."""
    value = _EXACT.add(_EXACT.divide(_EXACT.multiply(factor, time), divisor), addition)
    return Source.number(f"{value.quantize(_FINEST, context=_EXACT):f}", "time")


class Times:
    """`calendar` has the unit that the user gave. Without one, that of the durations' headings serves."""

    def __init__(self, calendar: Calendar, grids: Sequence[Grid]) -> None:
        self.calendar, self._grids, self._unit = calendar, grids, calendar.unit

    def take_unit(self, body: Body, columns: Sequence[int], *, in_brackets: bool) -> None:
        for column in columns if self.calendar.unit is None else ():
            unit = unit_in(body.heading(column), in_brackets=in_brackets)
            if unit and unit != (self._unit or unit):
                raise body.header_error(
                    "the columns are in different units; give the one to use with --unit", column
                )
            self._unit = self._unit or unit
        if self.calendar.start:
            self.calendar = self.calendar.completed(unit=self._unit)

    def durations(
        self, body: Body, columns: Sequence[int], what: str = "duration", *, in_brackets: bool = True
    ) -> list[list[Time | None]]:
        """For each column, with None for an empty cell."""
        clock = self.calendar.duration
        values = self._values(
            body, columns, what, DASHES, lambda text: clock(text, what) if ":" in text else None
        )
        return [self._in_unit(body, column, values, in_brackets) for column in columns]

    def needed(self, body: Body, column: int, what: str = "duration") -> list[Time]:
        (times,) = self.durations(body, [column], what, in_brackets=False)
        if None in times:
            raise body.error(f"the {what} is missing", times.index(None), column)
        return times  # type: ignore[return-value]

    def moments(self, body: Body, column: int, what: str, *, end_of_day: bool = False) -> list[Time | None]:
        def on_the_clock(text: str) -> Time | None:
            if not _CLOCK_TIME.search(text):
                return None
            calendar = Calendar(self.calendar.start, self.calendar.unit, self._date_order)
            return (
                calendar.release(text)
                if what == "release"
                else calendar.moment(text, what, end_of_day=end_of_day)
            )

        values = self._values(body, [column], what, _NOT_GIVEN, on_the_clock, signed=what != "release")
        self._check_for_serials(body, column)
        return self._in_unit(body, column, values, in_brackets=False)

    def factors(self, body: Body, column: int, what: str) -> list[Time | None]:
        """Numbers without a unit."""
        return [*map(self._values(body, [column], what, _NOT_GIVEN, lambda _: None).get, body.column(column))]

    def in_text(self, body: Body, text: str, index: int, column: int) -> Time:
        """A duration that is only part of its cell."""
        try:
            time = self.calendar.duration(text)
        except InputError as error:
            raise body.error(str(error), index, column) from None
        return self._converted(text, time, unit_in(body.heading(column), in_brackets=True))

    @cached_property
    def _date_order(self) -> str | None:
        """One date with a day above 12 settles it for the whole file."""
        return self.calendar.for_dates(
            {cell for grid in self._grids for row in grid.rows for cell in row}
        ).dates

    def _values(
        self,
        body: Body,
        columns: Sequence[int],
        what: str,
        blanks: Collection[str],
        on_the_clock: Callable[[str], Time | None],
        *,
        signed: bool = False,
    ) -> dict[str, Time]:
        for column in columns:
            body.use(column, body.used.get(column, what))
        values: dict[str, Time] = {}
        plain, rounded = {}, []
        for text, place in body.first_places(columns).items():
            try:
                if text in blanks:
                    continue
                if (found := on_the_clock(text)) is None and (found := _rounded(text, signed)) is not None:
                    rounded.append(f"{text} to {found}")
            except InputError as error:
                raise body.grid.error(str(error), *place) from None
            if found is None:
                plain[text] = place
            else:
                values[text] = found
        if rounded:
            body.warn(
                f"numbers are rounded to 9 decimal places, as {rounded[0]}; a smaller unit may keep them exact"
            )
        return values | dict(zip(plain, body.grid.numbers(plain.values(), what, signed=signed), strict=True))

    def _in_unit(
        self, body: Body, column: int, values: Mapping[str, Time], in_brackets: bool
    ) -> list[Time | None]:
        unit = unit_in(body.heading(column), in_brackets=in_brackets)
        if unit and self._unit and unit != self._unit:
            body.used[column] += f", from {unit} to {self._unit}"
            own = values.keys() & body.column(column)
            values = {text: self._converted(text, values[text], unit) for text in own}
        return [*map(values.get, body.column(column))]

    def _converted(self, text: str, time: Time, unit: str | None) -> Time:
        if unit is None or self._unit is None or _CLOCK_TIME.search(text):
            return time
        return combined(_SECONDS[unit], time, divisor=_SECONDS[self._unit])

    def _check_for_serials(self, body: Body, column: int) -> None:
        """A date that has lost its format is a count of days, or digits such as 20270104."""
        if (start := self.calendar.start) is None or not (cells := body.values(column)):
            return
        forms = (start.date() - _DAY_ZERO).days, int(f"{start:%Y%m%d}")
        wholes = [re.match(r"(\d{5}|\d{8})(?:[.,]\d+)?$", cell) for cell in cells]
        for form, reach in zip(forms, (366, 10_000), strict=True):
            if all(whole and abs(int(whole[1]) - form) <= reach for whole in wholes):
                body.warn(
                    f"the numbers in {body.label(column)} are read as {self._unit} from the start; "
                    "if they are dates, write them as in 2027-01-04"
                )


def _rounded(text: str, signed: bool) -> Time | None:
    """None unless it has more decimal places than a time can hold, as a sixth of an hour has."""
    if not _FINE_NUMBER.fullmatch(text) or (text[0] == "-" and not signed):
        return None
    try:
        Source.number(text)
    except InputError:
        return combined(1, Decimal(text.replace(",", ".")))
    return None
