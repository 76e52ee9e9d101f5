import decimal
import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import numpy as np
import pytest

import noidle_core as noidle
from noidle_core import Calendar

MONDAY = datetime(2027, 1, 4, 6)
MINUTES, HOURS = Calendar(MONDAY, "minutes"), Calendar(MONDAY, "hours")


@pytest.mark.parametrize(
    "spelling",
    [
        *("2027-01-25 14:30", "2027-01-25T14:30:00", "2027/1/25 14:30", " 2027-01-25\xa0 14:30:00.000 "),
        *("25.01.2027 14:30", "25. 1. 2027, 14:30", "25/01/2027 14:30", "25-01-2027 14:30", "1/25/27 2:30 PM"),
        *("25 Jan 2027 14:30", "25-JAN-27 2:30pm", "Monday, January 25th, 2027 at 2:30 p.m.", "Mon 2027-01-25 14:30"),
        *(datetime(2027, 1, 25, 14, 30), np.datetime64("2027-01-25T14:30", "ns"), timedelta(21, 30600), "30750"),
    ],
)  # fmt: skip
def test_spellings_of_one_moment(spelling):
    assert MINUTES.moment(spelling) == MINUTES.moment(spelling, end_of_day=True) == 21 * 1440 + 510


@pytest.mark.parametrize("day", ["2027-01-05", date(2027, 1, 5), np.datetime64("2027-01-05")])
def test_a_day_without_a_time_is_its_beginning_or_its_end(day):
    assert (HOURS.moment(day), HOURS.release(day), HOURS.moment(day, end_of_day=True)) == (18, 18, 42)


def test_noon_and_midnight():
    times = ("12:00 am", "0:00", "12 pm", "24:00")
    assert [HOURS.moment(f"2027-01-05 {each}", end_of_day=True) for each in times] == [18, 18, 30, 42]


def test_a_release_before_the_start_is_cut_but_a_negative_number_is_a_mistake():
    assert (HOURS.moment("2027-01-01"), HOURS.release("2027-01-01")) == (-78, 0)
    with pytest.raises(noidle.InputError, match="the release -78 is negative"):
        HOURS.release(-78)


def test_every_day_has_24_hours():
    assert Calendar("2027-03-27 06:00", "hours").moment("2027-03-28 06:00") == 24


def test_the_order_of_day_and_month_is_given_or_shown_by_other_dates():
    days = Calendar("2027-01-01", "days")
    assert Calendar("2027-01-01", "days", "day-first").moment("03/02/2027") == 33
    assert Calendar("2027-01-01", "days", "month-first").moment("03/02/2027") == 60
    assert days.for_dates(["03/02/2027", 5, None, "13/02/2027"]).moment("03/02/2027") == 33
    assert days.for_dates(["2/13/27 6:00"]).moment("03/02/2027") == 60
    assert (days.moment("02/02/2027"), days.moment("3.2.2027")) == (32, 33)
    for mixed in (["13/02/2027", "02/13/2027"], ["3.2.2027", "02/13/2027"], ["27-01-04"]):
        assert days.for_dates(mixed).dates is None


@pytest.mark.parametrize(
    ("calendar", "value", "message"),
    [
        (MINUTES, "03/02/2027", "may be 3 February or 2 March; say which with --dates"),
        (MINUTES, "27-01-04", "may begin or end with its year"),
        (Calendar(MONDAY, "days", "month-first"), "25/01/2027", "read month-first; check --dates"),
        (MINUTES, "2027-02-29", "not in the calendar"),
        (MINUTES, "9999-12-31 24:00", "not in the calendar"),
        (MINUTES, "3 Foo 2027", "not in the calendar"),
        (MINUTES, "Tue 2027-01-04", "is a Monday"),
        (MINUTES, "2027-01-04 25:00", "no time of day"),
        (MINUTES, "2027-01-04 13:00 pm", "no time of day"),
        (MINUTES, "2027-01-04T06:00+01:00", "time zone"),
        (MINUTES, MONDAY.replace(tzinfo=UTC), "time zone"),
        (MINUTES, "14:00", "time of day or the time since the start"),
        (MINUTES, "tomorrow", "not a number or a date"),
        (MINUTES, np.datetime64("NaT"), "must be a number"),
        (Calendar(), "2027-01-04", "give --start.* --unit"),
        (Calendar(MONDAY), "2027-01-04", "give --unit"),
        (Calendar(), "1:30", "ambiguous without a unit.* --unit"),
        (Calendar(), timedelta(1), "needs a unit; give --unit"),
        (Calendar(unit="seconds"), "1:30", "as in 0:01:30"),
    ],
)
def test_what_is_unclear_is_refused_with_the_way_out(calendar, value, message):
    with pytest.raises(noidle.InputError, match=message):
        calendar.moment(value)


@pytest.mark.parametrize(
    "span", ["1:30", "01:30:00", time(1, 30), timedelta(minutes=90), np.timedelta64(90, "m")]
)
def test_durations(span):
    found = [Calendar(unit=unit).duration(span) for unit in ("min", "Hour", "days")]
    assert found == [90, Decimal("1.5"), Decimal("0.0625")]


def test_what_is_not_exact_is_rounded_to_9_places_whatever_the_callers_context():
    with decimal.localcontext(prec=3):
        assert (HOURS.duration("0:20"), HOURS.duration("100:40")) == (
            Decimal("0.333333333"),
            Decimal("100.666666667"),
        )
        assert HOURS.text(Decimal("1000.999999999")) == "2027-02-14 23:00"


def test_numbers_go_back_to_dates():
    assert MINUTES.clock(np.int64(-90)) == datetime(2027, 1, 4, 4, 30)
    texts = [MINUTES.text(Decimal(each)) for each in ("1080", "0.5", "0.01")]
    assert texts == ["2027-01-05 00:00", "2027-01-04 06:00:30", "2027-01-04 06:00:00.6"]
    assert (Calendar().text(Decimal("2.5")), HOURS.text(10**14)) == ("2.5", str(10**14))
    with pytest.raises(noidle.InputError, match="outside the calendar"):
        HOURS.clock(10**14)


@pytest.mark.parametrize(
    "hours",
    [
        ["Mon-Fri 06:00 to 22:00, Sat 06:00 to 12:00"],
        ["Monday to Friday from 6am to 10pm; saturday: 6:00–12:00"],
        ["Mon, Tue and Wed-Sat 06:00-12:00", "Mon-Fri 11:00-14:00 14:00-22:00"],
    ],
)
def test_weekly_hours_leave_the_nights_and_the_weekend(hours):
    nights = [(16 + 24 * day, 24 + 24 * day, 168) for day in range(5)]
    assert HOURS.off_hours(*hours) == [*nights, (126, 168, 168)]


def test_hours_run_past_midnight_and_past_the_end_of_the_week():
    assert HOURS.off_hours("Sun 22:00 to 08:00") == [(2, 160, 168)]
    assert HOURS.off_hours("Sat-Mon") == [(18, 114, 168)]
    assert HOURS.off_hours("daily") == HOURS.off_hours("00:00-24:00") == HOURS.off_hours() == []


def test_off_hours_agree_with_looking_at_each_hour():
    rng, days = random.Random(0), ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    for _ in range(200):
        shifts = [(rng.randrange(7), rng.randrange(24), rng.randint(1, 24)) for _ in range(rng.randint(1, 5))]
        late = rng.randrange(168)
        texts = [f"{days[day]} {hour}:00-{(hour + length) % 24}:00" for day, hour, length in shifts]
        spans = Calendar(datetime(2027, 1, 4) + timedelta(hours=late), "hours").off_hours(*texts)
        worked = {
            (24 * day + hour + each - late) % 168 for day, hour, length in shifts for each in range(length)
        }
        assert [each for first, last, _ in spans for each in range(first, last)] == sorted(
            {*range(168)} - worked
        )


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        ("Mon-Fry 6:00-22:00", '"fry", which is no day'),
        ("Mon-Fri 6 to", 'cannot be read from "6 to"'),
        ("6:00-22:00 Mon-Fri", "days after their hours"),
        ("from 6:00 to 22:00 Mon-Fri", "days after their hours"),
        ("Mon 6:00-25:00", "no time of day"),
        (" ", "is empty"),
    ],
)
def test_bad_hours(hours, message):
    with pytest.raises(noidle.InputError, match=f"{message}.*; write them as in Mon-Fri"):
        HOURS.off_hours(hours)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Calendar("soon"), 'the start "soon" is not a date'),
        (lambda: Calendar(5), "start must be a datetime"),
        (lambda: Calendar(unit="minuts"), 'did you mean "minutes"'),
        (lambda: Calendar(unit="ms"), "unknown unit"),
        (lambda: Calendar(unit=" "), "unknown unit"),
        (lambda: Calendar(unit=60), "unit must be text"),
        (lambda: Calendar(dates="dayfirst"), 'did you mean "day-first"'),
        (lambda: Calendar().off_hours("Mon"), "give --start"),
        (lambda: HOURS.clock(None), "time must be a number"),
        (lambda: HOURS.duration(timedelta(-1)), "is negative"),
        (lambda: HOURS.duration("2027-01-04"), "not a number"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(noidle.InputError, match=message):
        call()
