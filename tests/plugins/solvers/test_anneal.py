import pytest
from shops import OBJECTIVES, any_shop, assert_is_honest, many, solve_until, truth

import noidle_core as noidle


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_anneal_reaches_the_optimum_of_small_shops(objective):
    for shop in many(any_shop, 40, seed=3, jobs=4):
        if best := truth(shop, objective):
            result = solve_until(best, shop, "anneal", objective)
            assert (result.makespan, result.idle_time) == best
            assert_is_honest(shop, result)


def test_it_never_claims_that_there_is_no_schedule():
    for shop in many(any_shop, 60, seed=4, jobs=4):
        if truth(shop) is None:
            result = noidle.solve(shop, "anneal", time_limit=0.02)
            assert result.status == "unknown" or result.reason.startswith("No no-idle schedule exists")


@pytest.mark.parametrize("no_idle", ["all", "none", ["M3"], ["M1", "M3", "M5"]])
def test_a_shop_with_many_jobs_meets_its_bound(no_idle):
    shop = noidle.generate("job-shop", jobs=80, machines=6, seed=1).replace(no_idle=no_idle)
    result = noidle.solve(shop, time_limit=60)
    assert (result.status, result.solver) == ("optimal", "anneal")


@pytest.mark.parametrize("objective", OBJECTIVES[1:])
def test_a_large_shop_gets_a_schedule_under_a_soft_objective(objective):
    shop = noidle.generate("job-shop", jobs=100, machines=100)
    result = noidle.solve(shop, objective=objective, time_limit=0.5)
    assert noidle.verify(shop, result.schedule) == []
