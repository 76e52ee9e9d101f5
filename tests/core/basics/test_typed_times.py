from decimal import Decimal

import pytest

import noidle_core as noidle

CALENDAR = noidle.Calendar("2027-01-04 06:00", "minutes")


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        *[(text, 10) for text in ("10 min", "10min", "10 Min.", "10m", "600 s", "PT10M", "10\xa0minutes")],
        *[(text, 150) for text in ("2h30", "2 h 30 min", "2,5 Std", "2.5 hrs", "PT2H30M", "PT2.5H", "2h 30")],
        ("1 d 4 h", 1680),
        ("P1DT2H", 1560),
        ("P1W", 10080),
        ("1 min 30", Decimal("1.5")),
    ],
)
def test_a_length_with_its_unit(text, minutes):
    assert CALENDAR.duration(text) == CALENDAR.moment(text) == minutes


@pytest.mark.parametrize(
    "text", ["10 kg", "30 min 2 h", "2h3", "h", "P", "PT", "P1M", "P1Y", "1,200 min", "-1:00"]
)
def test_what_is_no_length_is_refused(text):
    with pytest.raises(noidle.InputError):
        CALENDAR.duration(text)


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        *[
            (text, "2027-01-05 06:30", "2027-01-05 06:30")
            for text in (
                "20270105T063000",
                "20270105T0630",
                "2027-01-05T06,5",
                "2027005T0630",
                "2027W012T0630",
            )
        ],
        ("2027-01-05T06", "2027-01-05 06:00", "2027-01-05 06:00"),
        *[(text, "2027-01-11 00:00", "2027-01-12 00:00") for text in ("2027-W02-1", "2027W021", "2027-011")],
        ("2027-W02", "2027-01-11 00:00", "2027-01-18 00:00"),
        ("2027-02", "2027-02-01 00:00", "2027-03-01 00:00"),
    ],
)
def test_the_forms_of_iso_8601(text, first, last):
    assert CALENDAR.text(CALENDAR.moment(text)) == first
    assert CALENDAR.text(CALENDAR.moment(text, end_of_day=True)) == last


@pytest.mark.parametrize("text", ["2027-W54-1", "2027-366", "2027-13", "20270230T06", "20270105T2561"])
def test_an_iso_date_that_does_not_exist_is_refused(text):
    with pytest.raises(noidle.InputError, match=r"not in the calendar|no time of day"):
        CALENDAR.moment(text)


@pytest.mark.parametrize("text", ["27.01.05", "27/01/05", "27-01-05"])
def test_a_year_that_may_come_first_is_a_question(text):
    with pytest.raises(noidle.InputError, match="--dates year-first"):
        CALENDAR.for_dates([text, "27.01.27"]).moment(text)
    assert noidle.Calendar(CALENDAR.start, "minutes", "year-first").moment(text) == 18 * 60


def test_a_short_year_near_the_start_comes_last():
    assert CALENDAR.text(CALENDAR.moment("26.01.27")) == "2027-01-26 00:00"


@pytest.mark.parametrize(
    "text",
    [
        "Mo-Fr 6-14",
        "Mo.–Fr. 6.00–14.00 Uhr",
        "Montag bis Freitag von 6 bis 14 Uhr",
        "Mo, Di, Mi, Do, Fr 0600-1400",
        "lun-ven 6h-14h",
        "Lunes a viernes 6:00-14:00",
        "ma-vr 06:00-14:00",
        "Mo/Tu/We/Th/Fr 6h00-14h00",
    ],
)
def test_weekly_hours_as_people_type_them(text):
    assert CALENDAR.off_hours(text) == CALENDAR.off_hours("Mon-Fri 06:00 to 14:00")


@pytest.mark.parametrize("text", ["Mo-Fr 9-5", "Mon-Fri 1-5pm"])
def test_hours_that_may_be_on_either_clock_are_refused(text):
    with pytest.raises(noidle.InputError, match="12-hour or a 24-hour clock"):
        CALENDAR.off_hours(text)


WEEK = "start 2027-01-04 06:00; unit minutes; hours A Mo-Fr 6-14; hours A Sat; down A 9 to 10 every 10080; j: A(5)"


@pytest.mark.parametrize("suffix", ["noidle", "json", "xlsx"])
def test_weekly_hours_stay_weekly_hours(suffix, tmp_path):
    shop = noidle.parse(WEEK)
    noidle.write(shop, tmp_path / f"shop.{suffix}")
    again = noidle.read(tmp_path / f"shop.{suffix}")
    assert again == shop
    assert [each for each in again.stated_downtime if isinstance(each, noidle.Downtime)] == [
        noidle.Downtime("A", 9, 10, 10080)
    ]
    assert "Mo-Fr 6-14" in again.stated_downtime[1].hours


def test_hours_that_a_new_start_has_moved_are_downtime():
    shop = noidle.parse(WEEK).replace(start="2027-01-04 07:00")
    assert shop.stated_downtime == shop.downtime
    assert noidle.Instance.from_dict(shop.to_dict()) == shop
