from shops import alternating_shop, any_shop, many, truth

import noidle_core as noidle
from noidle_core.analysis.bounds.makespan import makespan_bound
from noidle_core.analysis.bounds.window_test import window_test
from noidle_core.solving.reduction import Reduction


def test_bounds_and_proofs_never_contradict_exhaustive_search():
    shops = many(any_shop, 500, jobs=4, machines=4, steps=4, durations=(1, 1, 2, 4))
    shops += many(alternating_shop, 200, jobs=3, steps=(2, 5), durations=(1, 2, 3))
    tight = refuted = 0
    for shop in (Reduction.of(shop).shop for shop in shops):
        best, bound = truth(shop), makespan_bound(shop, no_idle=True)
        assert makespan_bound(shop, no_idle=False) <= truth(shop.replace(no_idle="none"))[0]
        if bound is None or window_test(shop, 0):
            assert best is None
            refuted += 1
        elif best is not None:
            assert bound <= best[0]
            tight += bound == best[0]
    assert tight > 400
    assert refuted > 50


def test_the_window_test_speaks_in_the_users_names_and_unit():
    result = noidle.solve(noidle.parse("no-idle kiln; vase: kiln(1.5) glaze(4) kiln(1); cup: kiln(2)"))
    assert result.status == "infeasible"
    assert 'Job "vase" needs 6.5 from its first start on "kiln"' in result.reason
    assert "only 4.5" in result.reason


def test_a_cycle_through_three_machines_is_told_in_full():
    reason = window_test(
        noidle.parse("a: x(1) p(9) y(1); b: y(1) q(9) z(1); c: z(1) r(9) x(1); no-idle x y z"), 0
    )
    assert [reason.count(f'Job "{job}"') for job in "abc"] == [1, 1, 1]


def test_the_bound_on_a_flow_shop_is_far_above_its_load(instances):
    assert 4500 < makespan_bound(noidle.read(instances / "flowshop/tfs051.txt"), no_idle=True) <= 5372
