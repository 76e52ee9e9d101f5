import random

import pytest
from shops import any_shop, many, truth

import noidle_core as noidle
from noidle_core.analysis.bounds.idle_time import idle_bound
from noidle_core.analysis.bounds.makespan import _chain_bound, makespan_bound
from noidle_core.solving.reduction import Reduction
from noidle_core.testing.cases import Case


def test_the_bound_on_idle_time_never_passes_the_least_at_any_magnitude():
    rng, reached = random.Random(0), 0
    for shop in many(any_shop, 200, seed=11, steps=4, durations=(1, 2, 3, 5)):
        case = Case.of(Reduction.of(shop).shop, noidle.Objective.IDLE_THEN_MAKESPAN)
        case = case.magnified(rng) if shop.n_operations <= 7 and rng.random() < 0.5 else case
        bound, least = idle_bound(case.shop, 10), case.optimum()[1]
        assert bound <= least, case
        reached += 0 < bound == least
    assert reached > 10


def test_johnsons_chain_never_passes_the_optimum():
    rng, reached = random.Random(1), 0
    lines = [
        noidle.generate("flow-shop", jobs=3, machines=rng.randint(2, 4), max_duration=3, seed=seed)
        for seed in range(40)
    ]
    for shop in (
        Reduction.of(each).shop for each in [*lines, *many(any_shop, 150, seed=12, durations=(1, 2, 3))]
    ):
        bound, best = _chain_bound(shop), truth(shop)
        assert best is None or bound <= best[0]
        reached += best is not None and bound == best[0]
    assert reached > 30


@pytest.mark.parametrize(("file", "bound"), [("ft06", 29), ("la16", 526), ("ta01", 778)])
def test_public_shops_reach_their_known_bounds_on_idle_time(instances, file, bound):
    assert idle_bound(noidle.read(instances / "jobshop" / f"{file}.txt"), 60) >= bound


def test_a_long_line_reaches_its_known_bound(instances):
    assert makespan_bound(noidle.read(instances / "flowshop" / "vrf_800_60_01.txt"), no_idle=True) >= 66036
