"""Plants at the edges of the limits. Each value follows from the plant, without a solver."""

from decimal import Decimal

import pytest

import noidle_core as noidle

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("weight", [1124, 1125])
def test_a_bound_that_is_the_difference_of_huge_sums_stays_below_the_optimum(weight):
    shop = noidle.parse(
        f"no-idle none; s * 16: A(1); l: A(2); z: Z(1) release 900000000000000 weight {weight}"
    )
    result = noidle.solve(shop, "cpsat", "flow-time", 1, workers=1)
    assert result.bound[0] <= 136 + 18 + weight <= result.value[0]


@pytest.mark.parametrize(
    "text",
    [
        "a: A(5) wait 0 to 0 B(5); down A|B 5 to 10 every 10; b: C(1) release 1000000000",
        "a * 20: A(5); down A 1 to 2 every 2 * 300000; b: A(1) deadline 0",
    ],
)
def test_downtime_in_which_nothing_fits_does_not_hold_up_the_answer(text):
    assert noidle.solve(noidle.parse(f"no-idle none; {text}"), time_limit=0).schedule is None


def test_weights_and_factors_that_the_timing_cannot_carry_are_refused():
    shop = noidle.parse("no-idle none; a * 9: A(2) B(1) due 20 weight 100000000000000")
    with pytest.raises(noidle.InputError, match="too many digits together"):
        noidle.solve(shop, objective="1000*earliness+makespan")


def test_a_far_initial_schedule_is_improved_to_the_optimum():
    shop = noidle.parse("no-idle none; a: A(2) due 1 weight 100000; b: A(3) due 2 weight 70000 deadline 99")
    initial = noidle.Schedule(shop, [9 * 10**14, 0])
    result = noidle.solve(shop, "cpsat", "tardiness", initial=initial)
    assert (result.status, result.value) == ("optimal", [100000 + 3 * 70000])


def test_far_releases_and_huge_factors_on_no_weight_are_solved():
    far = noidle.parse("a: A(1) release 999999999999990; b: A(1) release 999999999999990")
    assert noidle.solve(far, objective="flow-time").value == [3]
    light = noidle.parse("a * 2: A(2) due 1 weight 0")
    assert noidle.solve(light, objective=f"{10**23}*late-jobs+makespan", time_limit=0.2).value == [4]


@pytest.mark.parametrize(
    ("start", "kinds"), [("0.000000001", []), ("4.000000001", ["downtime"]), ("5.999999999", ["downtime"])]
)
def test_rows_with_finer_times_are_checked_against_far_downtime(start, kinds):
    row = {"job": "a", "operation": 1, "machine": "A", "start": Decimal(start), "end": Decimal(start) + 1}
    shop = noidle.parse("a: A(1); down A 5 to 6 every 100000000 * 1000")
    assert [each.kind for each in noidle.verify(shop, [row])] == kinds
