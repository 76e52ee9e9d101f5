"""Files that a release has written. They are never edited, and must open in every later one."""

import shutil
from decimal import Decimal

import pytest
from shops import ROOT

import noidle_core as noidle

FROZEN = ROOT / "tests" / "frozen"
SHOP = noidle.Instance.from_jobs(
    {"=rye": [("oven", 2.5), ("mixer", 3), ("oven", 0), ("oven", 1)], "pain d’été, 001": [("mixer", 0.25)]},
    machines=["mixer", "oven", "spare"],
    no_idle=["oven"],
)


@pytest.mark.parametrize("file", ["v1.noidle", "v1.json"])
def test_instances_open_whole(file):
    shop = noidle.read(FROZEN / file)
    assert (shop, shop.name, shop.machines) == (SHOP, "frozen", SHOP.machines)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_schedules_open_whole(suffix):
    rows = noidle.read_schedule(FROZEN / f"v1-schedule.{suffix}")
    assert noidle.verify(SHOP, rows) == []
    assert (rows.objective, max(row.end for row in rows)) == ("idle-then-makespan", Decimal("6.5"))


PLANT = noidle.Instance.from_jobs(
    {
        "rye": [("mixer", 90), noidle.Wait(20, 40), {"oven.1": 7.5, "oven.2": 7.5}],
        "roll.1": [{"mixer": 1, "table": 2}, noidle.Wait(1), ("oven.1", 2)],
    },
    no_idle="oven",
    release=[0, 15],
    deadline=[None, 2880],
    due=[2520, -5],
    weight=[2.5, 1],
    family=["dark", "roll"],
    changeovers=[noidle.Changeover("oven", 5), noidle.Changeover("oven.1", 12, "dark", "roll")],
    downtime=[noidle.Downtime("mixer", 360, 480, 480, 5), noidle.Downtime("table", 6840, 9720, 10080)],
    campaigns=[noidle.Campaign("oven.1", ["roll.1", "rye"])],
    start="2027-01-04 06:00",
    unit="minutes",
)


@pytest.mark.parametrize("file", ["v2.noidle", "v2-written.noidle", "v2.json", "v2.xlsx"])
def test_plants_open_whole(file):
    assert noidle.read(FROZEN / file) == PLANT


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_schedules_with_clock_times_open_whole(suffix):
    rows = noidle.read_schedule(FROZEN / f"v2-schedule.{suffix}")
    # The rye needs 90 + 20 + 7.5 minutes, and its campaign puts the roll just before its last 7.5.
    assert noidle.solve(PLANT, initial=rows, time_limit=0).makespan == Decimal("117.5")


def test_a_batch_resumes_without_running_again(tmp_path):
    output = shutil.copy(FROZEN / "v1-batch.csv", tmp_path)
    (run,) = noidle.solve_many(FROZEN / "v1.noidle", objective="idle-then-makespan", output=output)
    assert (run.status, run.makespan, run.idle_time, run.result) == ("optimal", Decimal("6.5"), 3, None)


def test_a_batch_of_plants_resumes_without_running_again(tmp_path):
    output = shutil.copy(FROZEN / "v2-batch.csv", tmp_path)
    objective = "tardiness-then-makespan+2*changeovers"
    (run,) = noidle.solve_many(FROZEN / "v2.noidle", objective=objective, output=output)
    assert (run.status, run.result) == ("optimal", None)
    assert run.value == run.bound == [115, Decimal("117.5")]


def test_the_table_of_a_plant_opens_whole():
    assert list(noidle.read(FROZEN / "v2.csv").jobs) == list(PLANT.jobs)
