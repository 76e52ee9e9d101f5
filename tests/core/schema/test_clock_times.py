import pickle
import random
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

import noidle_core as noidle
from noidle_core import Changeover, Downtime, Hours, Instance, Wait
from noidle_core.solving.reduction import Reduction

MONDAY = datetime(2027, 1, 4, 6)
CLOCK = {"start": MONDAY, "unit": "hours"}
HOUR = timedelta(hours=1)
FLOW = {"a": [("x", 1), ("y", 2)], "b": [("x", 3), ("y", 1)]}


def test_datetimes_and_timedeltas_stand_wherever_times_do():
    dated = Instance.from_jobs(
        {"a": [("x", HOUR), Wait(HOUR / 2, "2:00"), {"x": "1:15", "y": 2 * HOUR}], "b": [("x", 1), ("y", 1)]},
        wait=Wait(HOUR),
        release={"a": MONDAY + HOUR, "b": date(2027, 1, 1)},
        due={"a": date(2027, 1, 4), "b": "2027-01-04 04:00"},
        deadline=[timedelta(2), None],
        changeovers=[Changeover("x", HOUR / 4)],
        downtime=[Downtime("y", date(2027, 1, 5), date(2027, 1, 5), every=timedelta(7), times=2)],
        **CLOCK,
    )
    assert dated == Instance.from_jobs(
        {"a": [("x", 1), Wait(0.5, 2), {"x": 1.25, "y": 2}], "b": [("x", 1), Wait(1), ("y", 1)]},
        release=[1, 0],
        due=[18, -2],
        deadline=[48, None],
        changeovers=[Changeover("x", 0.25)],
        downtime=[Downtime("y", 18, 42, 168, 2)],
        **CLOCK,
    )


def test_start_and_unit_count_in_equality_and_are_kept(tmp_path):
    bare = Instance.from_jobs({"a": [("x", 0.5), ("y", 0)]})
    shop = bare.replace(start="2027-01-04 06:00", unit="h")
    assert bare != shop != shop.replace(unit="days") and shop != shop.replace(start=date(2027, 1, 4))
    assert shop.replace(start="", unit="") == bare
    copies = pickle.loads(pickle.dumps(shop)), shop.replace(due=[1]), Reduction.of(shop).shop
    for kept in copies:
        assert (kept.start, kept.unit) == (MONDAY, "hours")
    noidle.write(shop, tmp_path / "scaled.json", scale=60)
    assert noidle.read(tmp_path / "scaled.json").calendar == noidle.Calendar(MONDAY, "minutes")


def test_a_start_is_no_rule():
    shop = Instance.from_jobs(FLOW, **CLOCK)
    assert shop.is_plain and shop.rules == ()
    verdicts = [[each.applies for each in noidle.explain(one)] for one in (shop, Instance.from_jobs(FLOW))]
    assert verdicts[0] == verdicts[1] and noidle.solve(shop).solver == "johnson"


def test_downtime_before_the_start_is_cut():
    rng = random.Random(0)
    for _ in range(300):
        first, length, every = rng.randint(-20, 3), rng.randint(1, 7), rng.randint(1, 6)
        times = rng.choice([None, 1, 2, 5])
        span = Downtime("x", MONDAY + first * HOUR, MONDAY + (first + length) * HOUR, every * HOUR, times)
        _, starts, ends = Instance.from_jobs(FLOW, downtime=[span], **CLOCK).plant.downtime.spans(40)
        down = {first + every * repeat + hour for repeat in range(times or 70) for hour in range(length)}
        found = {hour for start, end in zip(starts, ends, strict=True) for hour in range(start, min(end, 40))}
        assert found == down & {*range(40)}, span


def test_hours_add_up_over_a_machine_and_its_group():
    hours = [Hours("x", "Mon-Fri"), Hours("x.2", "Sat")]
    shop = Instance.from_jobs([[{"x.1": 1, "x.2": 1}]], downtime=hours, **CLOCK)
    assert shop.downtime == (Downtime("x.1", 114, 162, 168), Downtime("x.2", 138, 162, 168))


def test_hours_hold_however_long_the_schedule_runs():
    shop = Instance.from_jobs(
        [[("x", 8)]] * 3,
        release=[0, 0, "2037-01-06"],
        downtime=[Hours("x", "Mon 8:00-16:00")],
        no_idle="none",
        **CLOCK,
    )
    result = noidle.solve(shop, workers=1)
    assert (result.status, shop.calendar.clock(result.makespan)) == ("optimal", datetime(2037, 1, 12, 16))


def test_a_time_that_is_not_exact_is_rounded():
    shop = Instance.from_jobs([[("x", timedelta(minutes=40))]], unit="hours")
    assert shop.operation(0).duration == Decimal("0.666666667")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": MONDAY}, "a start needs a unit.* --unit"),
        ({"due": {"b": MONDAY}}, 'job "b": the due date 2027-01-04 06:00:00 is a date.* --start'),
        ({"wait": Wait(HOUR)}, "needs a unit"),
        ({"wait": Wait(2 * HOUR, 1), **CLOCK}, "the least wait, 2, is above the most, 1"),
        ({"downtime": [Hours("x", "Mon")]}, "weekly hours follow the clock.* --start"),
        ({"downtime": [Hours("z", "Mon")], **CLOCK}, 'unknown machine "z"'),
        (
            {"downtime": [Downtime("x", MONDAY + HOUR, MONDAY)], **CLOCK},
            "from 2027-01-04 07:00 to 2027-01-04 06:00 must",
        ),
        ({"downtime": [Downtime("x", 0, 1, 0 * HOUR)], **CLOCK}, "a period above 0"),
        ({"weight": [HOUR, 1], **CLOCK}, "the weight must be a number"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(noidle.InputError, match=message):
        Instance.from_jobs(FLOW, **arguments)
