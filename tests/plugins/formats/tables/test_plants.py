"""Dates, rules and further sheets."""

import datetime
import warnings

import openpyxl
import pytest
from plants import plants
from shops import EXAMPLES
from workbooks import reading, workbook

import noidle_core as noidle

CLOCK = {"start": "2027-01-04 06:00", "unit": "minutes"}
JOBS = "job,step,machine,duration,family\nrye,1,mixer,3,dark\nrye,2,oven,7,\nbun,1,oven,2,light"
PLANT = "rye: mixer(3) oven(7) family dark; bun: oven(2) family light; "


def round_trip(shop, path):
    noidle.write(shop, path)
    return noidle.read(path)


def test_a_long_table_holds_dates_waits_and_choices(tmp_path):
    shop = noidle.parse(
        'rye: a(3)|"b|c"(2.5) wait 0 to 4 a(1) wait 2 a(1) release 1 due -3 deadline 90 weight 0.5 family x; bun: a(1)'
    )
    assert round_trip(shop, tmp_path / "shop.csv") == shop


def test_a_wide_table_holds_dates():
    table = (
        "Order,Product family,Release date,M1,Due date,Deadline,Weight\nrye,dark,1,3,9,20,2\nbun,-,,1,n/a,,\n"
    )
    assert noidle.parse(table) == noidle.parse(
        "rye: M1(3) release 1 due 9 deadline 20 weight 2 family dark; bun: M1(1)"
    )


@pytest.mark.parametrize("clock", [{}, CLOCK, {"start": "2027-01-04", "unit": "days"}, {"unit": "hours"}])
def test_a_workbook_holds_a_whole_plant(clock, tmp_path):
    shops = [noidle.read(EXAMPLES / "plant.noidle"), *(case.shop for case in plants(25))]
    for shop in (plant.replace(**clock) for plant in shops if not plant.is_plain):
        assert round_trip(shop, tmp_path / "plant.xlsx") == shop


def test_the_public_plants_survive_a_workbook(instances, tmp_path):
    for file in (instances / "plants").glob("*.noidle"):
        shop = noidle.read(file)
        assert round_trip(shop, tmp_path / "plant.xlsx") == shop, file.name


def test_a_plain_shop_is_one_sheet(tmp_path):
    with pytest.warns(noidle.NoidleWarning, match="no no-idle set"):
        noidle.write(noidle.parse("no-idle b; x: a(1) b(2)"), tmp_path / "shop.xlsx")
    (sheet,) = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    assert list(sheet.values) == [("job", "step", "machine", "duration"), ("x", 1, "a", 1), ("x", 2, "b", 2)]


@pytest.mark.parametrize(
    ("sheets", "rules"),
    [
        ({"Machines": "Name,No-idle\noven,yes\nmixer,\nspare,no"}, "machines mixer oven spare; no-idle oven"),
        (
            {"Setups": "Machine,From,To,Time\noven,,,5\noven,dark,light,9"},
            "changeover oven 5; changeover oven 9 from dark to light",
        ),
        ({"Changeovers": "machine,duration\nmixer|oven,5"}, "changeover oven 5; changeover mixer 5"),
        (
            {"Changeovers": "machine,from,dark,light\noven,dark,-,9\noven,light,2,"},
            "changeover oven 9 from dark to light; changeover oven 2 from light to dark",
        ),
        ({"Maintenance": "Machine,From,To,Every,Times\noven,5,6,10,3"}, "down oven 5 to 6 every 10 * 3"),
        ({"Casts": "Cast,Machine,Position,Job\nc,oven,2,rye\n,,1,bun"}, "campaign oven bun rye"),
        ({"Campaigns": "machine,jobs\noven,bun rye"}, "campaign oven bun rye"),
    ],
    ids=lambda value: "" if isinstance(value, dict) else value,
)
def test_further_sheets_as_people_write_them(sheets, rules):
    assert noidle.parse(workbook(JOBS, **sheets)) == noidle.parse(PLANT + rules)


def test_a_sheet_of_jobs_and_a_group_of_machines():
    content = workbook(Orders="Order,Due\nbun,9", Routing=JOBS, Machines="machine\nmixer\noven.1\noven.2")
    assert noidle.parse(content) == noidle.parse(
        "machines mixer oven*2; " + PLANT.replace("light", "light due 9")
    )


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"changeovers": "machine,from,to,time\noven,dark,ligth,1"}, 'row 2: .*did you mean "light"'),
        ({"downtime": "machine,start,end\noven,1,2\novne,1,2"}, 'row 3: .*did you mean "oven"'),
        ({"downtime": "machine,start,end\noven,5,2"}, "row 2: .*must end after"),
        ({"campaigns": "campaign,machine,job\n1,mixer,bun"}, 'row 2: job "bun" has no operation'),
        ({"machines": "machine,no-idle\noven,maybe\nmixer,no"}, "cell B2: .*neither yes nor no"),
        ({"machines": "machine,hours\noven,Mon-Fri 6:00-9:00\nmixer,"}, "row 2: .*--start"),
        ({"jobs": "job,due\nrye,1\nbunn,2"}, 'cell A3: .*did you mean "bun"'),
        ({"settings": "unit,weeks"}, "cell B1: unknown unit"),
    ],
    ids=lambda value: "" if isinstance(value, dict) else value,
)
def test_a_contradiction_names_its_sheet_and_row(sheets, message):
    with pytest.raises(noidle.InputError, match=f'sheet "{min(sheets)}", {message}'):
        noidle.parse(workbook(JOBS, **sheets))


@pytest.mark.parametrize(
    ("due", "minutes"),
    [
        ("2027-01-04 07:30", 90),
        ("4 Jan 2027", 1080),
        ("04.01.2027 7:30", 90),
        (datetime.datetime(2027, 1, 4, 7, 30), 90),
        (datetime.datetime(2027, 1, 5), 1080),
        (datetime.date(2027, 1, 4), 1080),
        (90, 90),
    ],
)
def test_dates_and_spans_become_times_from_the_start(due, minutes):
    rows = [
        ["job", "M1", "M2", "M3", "due"],
        ["x", "1:30", datetime.time(0, 45), datetime.timedelta(hours=25), due],
    ]
    assert noidle.parse(workbook(rows), **CLOCK) == noidle.parse(
        f"x: M1(90) M2(45) M3(1500) due {minutes}", **CLOCK
    )


def test_day_and_month_are_never_guessed():
    table = "job,M1,due\nx,1,05/01/2027\n"
    with pytest.raises(noidle.InputError, match=r":2: column 3: .*--dates"):
        noidle.parse(table, **CLOCK)
    for shop in (
        noidle.parse(table, dates="day-first", **CLOCK),
        noidle.parse(table + "y,1,25/01/2027\n", **CLOCK),
    ):
        assert shop.jobs[0].due == 2520


def test_dates_without_a_start_are_left_out_aloud():
    shop, told = reading("job,a,deadline\nx,1,2027-01-05\n")
    assert shop.is_plain and "will not respect" in told and "--start" in told


def test_a_date_that_lost_its_format_is_pointed_out():
    assert "if they are dates" in reading("job,a,due\nx,1,46392\n", **CLOCK)[1]


def test_a_workbook_brings_its_own_clock_and_weekly_hours(tmp_path):
    content = workbook(
        "job,machine,Time (min)\nx,a,90",
        machines="machine,hours\na,Mon-Fri 06:00 to 22:00",
        downtime="machine,start,end\na,2027-01-05,2027-01-05",
        settings=[["Start", datetime.datetime(2027, 1, 4, 6)]],
    )
    downtime = [noidle.Hours("a", "Mon-Fri 06:00 to 22:00"), noidle.Downtime("a", 1080, 2520)]
    shop = noidle.parse(content)
    assert shop == noidle.parse("x: a(90)").replace(downtime=downtime, **CLOCK)
    assert round_trip(shop, tmp_path / "plant.xlsx") == shop
    assert openpyxl.load_workbook(tmp_path / "plant.xlsx")["downtime"]["B2"].is_date


def test_a_lost_or_scaled_clock_is_never_silently_wrong(tmp_path):
    shop = noidle.parse("x: a(1.5) due 2", start="2027-01-04", unit="hours")
    with pytest.warns(noidle.NoidleWarning, match="count hours from 2027-01-04"):
        assert round_trip(shop, tmp_path / "shop.csv") == noidle.parse("x: a(1.5) due 2")
    with warnings.catch_warnings(record=True, action="always") as caught:
        for scale, unit in ((60, "minutes"), (10, None)):
            noidle.write(shop, tmp_path / "shop.xlsx", scale=scale)
            assert (noidle.read(tmp_path / "shop.xlsx").unit, len(caught)) == (unit, unit is None)
