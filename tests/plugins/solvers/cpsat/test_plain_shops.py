import pytest
from shops import OBJECTIVES, any_shop, applies, assert_is_exact, many

import noidle_core as noidle


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("workers", [1, 2])
def test_cpsat_agrees_with_exhaustive_search(objective, workers):
    for shop in many(any_shop, 80, seed=workers, jobs=4, steps=4):
        assert_is_exact(shop, noidle.solve(shop, "cpsat", objective, workers=workers))


def test_the_horizon_allows_a_makespan_far_above_the_classical_one():
    shop = noidle.parse("a: x(1) y(5) z(1); b: x(5) y(1) z(5); c: x(1) y(5) z(1)")
    assert_is_exact(shop, noidle.solve(shop, "cpsat"))


def test_times_at_the_limit_do_not_overflow():
    big = 10**14
    shop = noidle.Instance.from_jobs([[(0, 3 * big), (1, big), (2, big)], [(2, big), (1, big + 1), (0, big)]])
    assert noidle.solve(shop, "cpsat", "makespan-then-idle").makespan == 5 * big


def test_it_declines_a_model_that_would_overflow():
    assert not applies("cpsat", noidle.parse("a * 5000: x(60000000000) y(60000000000) z(1)"))


def test_idle_time_past_the_precision_of_a_double_stays_exact():
    ovens = [(f"oven {number}", 1) for number in range(11)]
    shop = noidle.Instance.from_jobs([[*ovens, ("rack", 9 * 10**14 + 1), *ovens]], no_idle=dict(ovens))
    result = noidle.solve(shop, "cpsat", "idle-then-makespan", workers=1)
    assert (result.status, result.idle_time) == ("optimal", 11 * (9 * 10**14 + 11))


def test_a_tiny_shop_with_fine_times_is_proved_under_a_soft_objective():
    shop = noidle.parse(
        "no-idle y z; a: z(4.002) y(5.464); b: y(2.838) x(6.001) z(2.784); c: x(4) y(0.173) z(4.002)"
    )
    assert noidle.solve(shop, "cpsat", "idle-then-makespan", time_limit=60).status == "optimal"
