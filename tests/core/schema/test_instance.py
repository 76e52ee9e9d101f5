import pickle
from decimal import Decimal, localcontext

import numpy as np
import pytest

import noidle_core as noidle
from noidle_core import Instance

BAKERY = {"rye": [("mixer", 3), ("oven", 7)], "bun": [("oven", 2.5)]}


def test_views_give_the_users_names_and_unit():
    shop = Instance.from_jobs(BAKERY, no_idle=["oven"])
    assert [job.name for job in shop.jobs] == ["rye", "bun"]
    assert shop.jobs[-1].operations == (noidle.Operation(2, "bun", 1, "oven", Decimal("2.5")),)
    assert (shop.machines, shop.no_idle, shop.ticks.tolist()) == (("mixer", "oven"), ("oven",), [30, 70, 25])


def test_routes_by_number_get_default_names():
    shop = Instance.from_jobs([[(2, 1), (0, 4)]])
    assert (shop.machines, shop.job_names, shop.no_idle) == (("M1", "M2", "M3"), ("J1",), shop.machines)


@pytest.mark.parametrize("tenth", [0.1, "0.1", Decimal("0.10"), np.float32(0.1), 0.3 - 0.2, 100.1 - 100])
def test_a_tenth_is_exactly_a_tenth(tenth):
    shop = Instance.from_jobs([[("a", tenth)]] * 3)
    assert noidle.solve(shop).makespan == Decimal("0.3")


def test_whole_durations_give_ints_however_they_are_written():
    assert type(noidle.solve(Instance.from_jobs([[("a", 2.0), ("b", "3.00")]])).makespan) is int


def test_the_callers_decimal_precision_does_not_round_times():
    with localcontext(prec=3):
        assert noidle.solve(noidle.parse("a: x(12345.678) y(0.001)")).makespan == Decimal("12345.679")


def test_an_instance_is_an_immutable_value_also_after_pickling():
    shop = Instance.from_jobs(BAKERY, name="one")
    copy = pickle.loads(pickle.dumps(shop))
    assert copy == shop == Instance.from_jobs(BAKERY, machines=["oven", "mixer"], name="other")
    assert hash(copy) == hash(shop)
    assert copy.name == "one"
    assert shop != shop.replace(no_idle="none")
    assert shop != Instance.from_jobs({"rye": [("oven", 3), ("mixer", 7)], "bun": [("oven", 2.5)]})
    with pytest.raises(ValueError, match="read-only"):
        copy.ticks[0] = 1
    with pytest.raises(AttributeError):
        shop.name = "two"


def test_the_callers_arrays_are_copied():
    ticks = np.array([1, 2])
    shop = Instance(job_offsets=[0, 2], machine_indices=[0, 1], ticks=ticks, machines=2)
    ticks[0] = 9
    assert shop.ticks.tolist() == [1, 2]


def test_a_result_pickles_with_its_schedule():
    result = noidle.solve(noidle.parse("a: x(1) y(2)"))
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert not copy.schedule.starts.flags.writeable


@pytest.mark.parametrize(
    ("jobs", "options", "message"),
    [
        ({}, {}, "at least one job"),
        ({"a": []}, {}, 'job "a" has no operations'),
        ({"a": [("x", -1)]}, {}, 'job "a", operation 1: the duration -1 is negative'),
        ({"a": [("x", 1), ("x", float("nan"))]}, {}, "operation 2: the duration must be a finite"),
        ({"a": [("x", True)]}, {}, "must be a number"),
        ({"a": [("x", 1 / 3)]}, {}, "more than 9 decimal places"),
        ({"a": [("x", 10**15)]}, {}, "limit of 15 digits"),
        ({"a": [("x", 6 * 10**14)] * 2}, {}, "total of all durations"),
        ({"a": ["x"]}, {}, "expected a .machine, duration. pair"),
        ({"a": [("x", 1), (0, 1)]}, {}, "all machines by name or all by number"),
        ({1: [("x", 1)]}, {}, "names must be Unicode text"),
        ({"a": [("oven", 1)]}, {"no_idle": ["ovn"]}, 'did you mean "oven"'),
        ({"a": [("ovn", 1)]}, {"machines": ["oven"]}, 'did you mean "oven"'),
        ([[(10**12, 1)]], {}, "past the limit"),
    ],
)
def test_bad_routes_are_refused_with_their_place(jobs, options, message):
    with pytest.raises(noidle.InputError, match=message):
        Instance.from_jobs(jobs, **options)


def test_reprs_are_short_and_useful():
    shop = noidle.parse("instance big; a * 5000: x(1) y(2)")
    result = noidle.solve(shop)
    assert repr(shop) == '<Instance "big": 5,000 jobs, 2 machines, 10,000 operations; no-idle: all>'
    assert repr(result) == "<Result: optimal by johnson, makespan 10001, bound 10001>"
    assert repr(result.schedule) == "<Schedule: 10,000 operations, makespan 10001, idle time 0>"
    assert len(repr(shop.jobs)) < 200
