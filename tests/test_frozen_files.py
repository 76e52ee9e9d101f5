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


def test_a_batch_resumes_without_running_again(tmp_path):
    output = shutil.copy(FROZEN / "v1-batch.csv", tmp_path)
    (run,) = noidle.solve_many(FROZEN / "v1.noidle", objective="idle-then-makespan", output=output)
    assert (run.status, run.makespan, run.idle_time, run.result) == ("optimal", Decimal("6.5"), 3, None)
