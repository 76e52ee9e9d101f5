"""Dates and times of day as people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from noidle_core.basics.errors import InputError

DAY_FIRST, MONTH_FIRST = DATE_ORDERS = ("day-first", "month-first")
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
TIME_OF_DAY = r"\d\d?(?:(?::\d\d(?::\d\d(?:[.,]\d{1,9})?)?)?\s*[ap]\.?m\b\.?|:\d\d(?::\d\d(?:[.,]\d{1,9})?)?)"

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
_DATES = (
    r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
    rf"(?P<one>\d\d?)(?P<mark>[-/.]) ?(?P<two>\d\d?)(?P=mark) ?{_YEAR}",
    rf"{_DAY}[-/. ]*(?P<month>[a-z]{{3,9}})[-/., ]*{_YEAR}",
    rf"(?P<month>[a-z]{{3,9}})[-/. ]*{_DAY}[-/., ]+{_YEAR}",
)
_BEFORE = r"(?:(?P<weekday>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\.?,? )?"
_AFTER = rf"(?:(?:t|,? (?:at )?)(?P<time>{TIME_OF_DAY}) ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?)?"

NO_ZONES = "has a time zone; write the time that the plant's own clock shows, without one"


def match_date(text: str) -> dict[str, str] | None:
    """The parts of whatever is spelled like a date."""
    if not 6 <= len(text) <= 80:
        return None
    text = " ".join(text.lower().split())
    found = next(filter(None, (re.fullmatch(_BEFORE + form + _AFTER, text) for form in _DATES)), None)
    return found and {name: part for name, part in found.groupdict().items() if part}


def read_date(parts: dict[str, str], order: str | None) -> date:
    """A datetime if it has a time of day. An error's text goes on from 'the date "…"'."""
    if "zone" in parts:
        raise InputError(NO_ZONES)
    day, month = _day_and_month(parts, order)
    try:
        found = date(int(parts["year"]) + 2000 * (len(parts["year"]) == 2), month, day)
    except ValueError:
        read_as = f" when it is read {order}; check --dates" if order and "one" in parts else ""
        raise InputError(f"is not in the calendar{read_as}") from None
    if "weekday" in parts and number_among(parts["weekday"], WEEKDAYS) != found.weekday():
        raise InputError(f"is a {WEEKDAYS[found.weekday()].title()}; correct the date or the day's name")
    if "time" not in parts:
        return found
    try:
        return midnight(found) + time_of_day(parts["time"])
    except OverflowError:
        raise InputError("is not in the calendar") from None


def _day_and_month(parts: dict[str, str], order: str | None) -> tuple[int, int]:
    if "month" in parts:
        month = parts["month"]
        return int(parts["day"]), int(month) if month.isdigit() else number_among(month, _MONTHS) + 1
    one, two = int(parts["one"]), int(parts["two"])
    if order is None and parts["mark"] == "-" and len(parts["year"]) == 2:
        raise InputError("may begin or end with its year; write it as in 2027-01-04, or give --dates")
    order = order or _evident_order(parts)
    if order is None and one != two and min(one, two):
        raise InputError(
            f"may be {one} {_MONTHS[two - 1].title()} or {two} {_MONTHS[one - 1].title()}; "
            f"say which with --dates {DAY_FIRST} or {MONTH_FIRST}, or write it as in 2027-01-04"
        )
    return (two, one) if order == MONTH_FIRST else (one, two)


def _evident_order(parts: dict[str, str]) -> str | None:
    # Wherever dates are written with full stops, the day comes first.
    if parts["mark"] == "." or int(parts["one"]) > 12:
        return DAY_FIRST
    return MONTH_FIRST if int(parts["two"]) > 12 else None


def order_shown_by(texts: Iterable[str]) -> str | None:
    """The one order that a day above 12 gives away."""
    likely = (text for text in texts if re.search(r"(?<![\d-])\d\d?[-/.] ?\d\d?[-/.] ?\d\d", text))
    dates = (parts for parts in map(match_date, likely) if parts and "one" in parts)
    orders = {_evident_order(parts) for parts in dates if parts["mark"] != "-" or len(parts["year"]) == 4}
    orders.discard(None)
    return orders.pop() if len(orders) == 1 else None


def time_of_day(text: str) -> timedelta:
    """Since midnight, for text that TIME_OF_DAY matches. 24:00 is the end of the day."""
    hours, minutes, seconds = [*map(float, re.findall(r"\d+(?:\.\d+)?", text.replace(",", "."))), 0, 0][:3]
    half = re.search("[ap]", text)
    is_valid = minutes < 60 and seconds < 60 and (not half or 1 <= hours <= 12)
    hours = hours % 12 + 12 * (half[0] == "p") if half else hours
    since = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if not is_valid or since > timedelta(days=1):
        raise InputError(f"has {text}, which is no time of day")
    return since


def number_among(word: str, names: Iterable[str]) -> int:
    """The place of the name that a word of three letters or more begins, or -1."""
    return next((place for place, name in enumerate(names) if len(word) > 2 and name.startswith(word)), -1)


def midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day)


def date_text(moment: datetime) -> str:
    """As in 2027-01-04 06:00, with seconds only if it has some."""
    if moment.microsecond:
        return moment.isoformat(" ").rstrip("0")
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")
