"""Johnson, Jackson, HA and IT against exhaustive search."""

from itertools import combinations_with_replacement

import pytest
from shops import OBJECTIVES, alternating_shop, applies, assert_is_exact, assert_is_honest, many, truth

import noidle_core as noidle


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(
    ("solver", "kind"),
    [
        ("johnson", {"steps": (2, 2), "durations": (0, 1, 2, 3, 5), "first": (0,)}),
        ("johnson", {"steps": (2, 2), "durations": (0.5, 1), "first": (1,)}),
        ("jackson", {"steps": (1, 2), "durations": (0, 1, 2, 3, 5)}),
        ("ha", {"steps": (1, 6), "durations": (2,)}),
    ],
)
def test_the_rule_is_optimal(solver, kind, objective):
    shops = [
        shop
        for shop in many(alternating_shop, 100, jobs=4 - (0.5 in kind["durations"]), **kind)
        if applies(solver, shop, objective)
    ]
    assert len(shops) > 15
    for shop in shops:
        assert_is_exact(shop, noidle.solve(shop, solver, objective))


def unit_shops(no_idle):
    kinds = [(first, steps) for first in (0, 1) for steps in range(1, 7)]
    for size in (1, 2, 3):
        for jobs in combinations_with_replacement(kinds, size):
            routes = [[((first + step) % 2, 1) for step in range(steps)] for first, steps in jobs]
            yield noidle.Instance.from_jobs(routes, machines=["M1", "M2"], no_idle=no_idle)


def test_theorems_1_and_2_hold():
    for shop in unit_shops("all"):
        assert_is_exact(shop, noidle.solve(shop, "it", "makespan-then-idle"))
        classical = shop.replace(no_idle="none")
        assert_is_exact(classical, noidle.solve(classical, "ha"))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("no_idle", ["all", "M1"])
def test_it_claims_only_what_it_has_proved(no_idle, objective):
    for shop in unit_shops(no_idle):
        if applies("it", shop, objective):
            result = noidle.solve(shop, "it", objective)
            assert_is_honest(shop, result)
            if no_idle == "all" and truth(shop) is not None:
                assert result.status == "optimal"


def test_one_idle_slot_in_s_does_not_make_s_prime_no_idle():
    result = noidle.solve(noidle.parse("a: M1[1*3]"), "it", "makespan-then-idle")
    assert (result.makespan, result.idle_time) == (3, 1)


def test_enough_work_on_both_machines_is_not_enough():
    assert noidle.solve(noidle.parse("a: M1[1*4]; b: M2[1 1]")).status == "infeasible"


def test_it_hands_over_when_its_schedule_has_idle_time():
    shop = noidle.parse("a: M1[1*9]; b: M2[1]; c: M1[1]")
    assert noidle.select(shop).name == "it"
    assert noidle.solve(shop).status == "infeasible"
