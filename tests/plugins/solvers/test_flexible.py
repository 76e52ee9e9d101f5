from itertools import islice

import attrs
import numpy as np
import pytest

import noidle_core as noidle
from noidle_core.solving.reduction import Reduction
from noidle_core.testing.plant_cases import random_plants
from noidle_plugins.solvers.flexible.kernel import shuttle
from noidle_plugins.solvers.flexible.lanes import lanes_of


def test_brandimartes_first_shop_is_proved(instances):
    result = noidle.solve(
        noidle.read(instances / "formats" / "mk01.txt").replace(no_idle="none"), time_limit=60
    )
    assert (result.status, result.makespan) == ("optimal", 40)


def test_with_crews_and_links_it_reaches_the_optimum_of_tiny_plants():
    drawn = random_plants(3, ("choice", "release", "wait", "resource", "link"), ())
    tried = 0
    for case in islice(drawn, 600):
        shop = case.shop.replace(no_idle="none")
        verdict = next(each for each in noidle.explain(shop) if each.name == "flexible")
        if verdict.applies and {"resource", "link"} & set(shop.rules) and tried < 40:
            best, tried = (
                attrs.evolve(case, shop=shop, objective=noidle.Objective.MAKESPAN).optimum(),
                tried + 1,
            )
            lanes = lanes_of(whole := Reduction.of(shop).shop, np.random.default_rng(0))
            ranks = np.argsort(whole.plant.links.in_order(range(whole.n_jobs)))[whole.job_indices]
            lanes.order[:] = whole.plant.choices.quickest()[np.argsort(ranks, kind="stable")]
            lanes.run["temperature"], lanes.run["reach"] = whole.ticks.mean(), 6
            shuttle(lanes, 2000)
            plan = noidle.Schedule(shop, lanes.best[0], machines=whole.plant.choices.machines[lanes.best[1]])
            assert noidle.verify(shop, plan) == [] and plan.makespan == best[0], shop.to_dict()
    assert tried == 40


def test_a_crew_that_is_all_that_binds_is_kept_at_work():
    shop = noidle.generate("job-shop", jobs=10, machines=8, max_duration=9).replace(no_idle="none")
    shop = shop.replace(resources={"crew": 3}, needs=dict.fromkeys(shop.machines, "crew"))
    result = noidle.solve(shop, "flexible", time_limit=60)
    assert (result.status, result.makespan) == ("optimal", -(-shop.ticks.sum() // 3))


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("resource A; resource B; needs M1 A|B", "choice of resources"),
        ("resource A; needs M1 A; down A 3 to 4", "away"),
        ("resource A; needs M1 A; c: M1(1) with A", "never have"),
        ("resource A 1000; needs M1 A", "units"),
    ],
)
def test_it_declines_resources_that_are_no_lanes(lines, reason):
    shop = noidle.parse(f"no-idle none; a: M1(2) M2(3); b: M2(1) M1(4); {lines}")
    with pytest.raises(noidle.InputError, match=reason):
        noidle.solve(shop, "flexible")
