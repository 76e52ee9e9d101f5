import random
from itertools import combinations

import attrs
import pytest
from shops import any_shop, many

import noidle_core as noidle
from noidle_core import Schedule

SHOP = noidle.parse("no-idle oven; rye: mixer(3) oven(7); bun: mixer(1) oven(2)")
VALID = [0, 3, 3, 10]


def kinds(schedule, **options):
    return [violation.kind for violation in noidle.verify(SHOP, schedule, **options)]


@pytest.mark.parametrize(
    ("starts", "expected"),
    [
        (VALID, []),
        ([0, 3, 5, 10], []),
        ([-1, 3, 3, 10], ["negative-start"]),
        ([0, 2, 3, 9], ["precedence"]),
        ([0, 3, 2, 10], ["overlap"]),
        ([0, 3, 3, 11], ["idle"]),
    ],
)
def test_each_fault_of_timing_is_caught(starts, expected):
    assert kinds(Schedule(SHOP, starts)) == expected
    assert kinds(list(Schedule(SHOP, starts))) == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"end": 5}, ["duration"]),
        ({"machine": "oven"}, ["machine"]),
        ({"job": "pie"}, ["unknown", "missing"]),
        ({"operation": 3}, ["unknown", "missing"]),
    ],
)
def test_each_fault_of_a_row_is_caught(change, expected):
    rows = [attrs.asdict(entry) for entry in Schedule(SHOP, VALID)]
    rows[2] |= change
    assert kinds(rows) == expected


def test_missing_and_repeated_rows_are_caught():
    rows = list(Schedule(SHOP, VALID))
    assert kinds(rows[1:]) == ["missing"]
    assert kinds([*rows, rows[0]]) == ["duplicate"]


def test_a_violation_names_job_machine_and_time():
    [violation] = noidle.verify(SHOP, Schedule(SHOP, [0, 3, 3, 11]))
    assert (violation.job, violation.machine, violation.time) == ("bun", "oven", 10)
    assert "from 10 to 11" in str(violation)


def test_idle_time_is_allowed_under_the_soft_objectives():
    late = Schedule(SHOP, [0, 3, 3, 11], "idle-then-makespan")
    assert (kinds(late), kinds(late, objective="makespan"), late.idle_time) == ([], ["idle"], 1)


def test_rows_may_have_finer_times_than_the_shop():
    rows = [
        attrs.evolve(entry, start=entry.start + 0.25, end=entry.end + 0.25) for entry in Schedule(SHOP, VALID)
    ]
    assert kinds(rows) == []


def test_a_zero_length_operation_takes_no_machine_time_and_opens_no_span():
    shop = noidle.parse("a: oven(0) mixer(5) oven(4); b: mixer(1) oven(0)")
    assert noidle.verify(shop, Schedule(shop, [0, 0, 5, 5, 7])) == []
    assert [violation.kind for violation in noidle.verify(shop, Schedule(shop, [1, 0, 5, 5, 7]))] == [
        "precedence"
    ]


def test_a_schedule_of_another_shop_is_not_valid():
    other = noidle.parse("rye: mixer(3) oven(6); bun: mixer(1) oven(2)")
    assert "duration" in kinds(noidle.solve(other).schedule)


def test_random_timetables_are_judged_as_by_the_definition():
    rng, verdicts = random.Random(1), set()
    for shop in many(any_shop, 3000, jobs=2):
        schedule = Schedule(shop, [rng.randint(0, 6) for _ in range(shop.n_operations)])
        rows = list(schedule)
        busy = {
            name: [t for row in rows if row.machine == name for t in range(row.start, row.end)]
            for name in shop.machines
        }
        valid = (
            all(a.end <= b.start for a, b in combinations(rows, 2) if a.job == b.job)
            and all(len(ticks) == len(set(ticks)) for ticks in busy.values())
            and all(
                max(busy[name]) - min(busy[name]) < len(busy[name]) for name in shop.no_idle if busy[name]
            )
        )
        assert (noidle.verify(shop, schedule) == []) == valid
        verdicts.add(valid)
    assert verdicts == {True, False}
