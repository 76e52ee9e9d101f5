import random

import pytest
from shops import SAMPLES

import noidle_core as noidle


def at_once(shop):
    return noidle.solve(noidle.parse(shop) if isinstance(shop, str) else shop, time_limit=0)


def test_twice_the_work_that_fits_is_infeasible_without_a_search():
    result = at_once(noidle.read(SAMPLES / "overload.noidle"))
    assert result.status == "infeasible"
    assert '"press" has more work than fits' in result.reason
    assert "need 10000 there between 0 and 5000, and there is room for 5000" in result.reason


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("x: M(9); a * 3: M(4) release 20 deadline 31; y: M(1) deadline 99", "12 there between 20 and 31"),
        ("a * 3: A(2) B(5) wait 1 C(1) deadline 18", "15 there between 2 and 16"),
        ("machines M*2; a * 5: M(4) deadline 9", "20 there between 0 and 9, and there is room for 18"),
        (
            "down M 5 to 10 every 10; a * 11: M(5) deadline 104",
            "55 there between 0 and 104, and there is room for 54",
        ),
        ("a * 3: M(0.5) deadline 1.4", "1.5 there between 0 and 1.4"),
    ],
)
def test_the_reason_names_the_stretch_of_time(text, figures):
    result = at_once(f"no-idle none; {text}")
    assert result.status == "infeasible" and figures in result.reason


def test_the_least_busy_of_many_machines_is_looked_at():
    others = "; ".join(f"j{number}: m{number}(500)" for number in range(200))
    assert at_once(f"{others}; a * 3: M(4) deadline 11").status == "infeasible"


def test_it_finds_exactly_the_stretches_that_a_count_tick_by_tick_finds():
    rng, found = random.Random(0), 0
    for _ in range(300):
        jobs = [(rng.randint(0, 60), 1, rng.randint(8, 16)) for _ in range(rng.randint(5, 40))]
        down, period = rng.randint(0, 5), rng.randint(7, 9)
        shop = noidle.Instance.from_jobs(
            [[("M", length)] for _, length, _ in jobs],
            no_idle="none",
            release=[release for release, _, _ in jobs],
            deadline=[release + window for release, _, window in jobs],
            downtime=[noidle.Downtime("M", down, down + 4, period)],
        )
        is_up = [time < down or (time - down) % period >= 4 for time in range(80)]
        is_crowded = any(
            sum(length for release, length, window in jobs if first <= release and release + window <= last)
            > sum(is_up[first:last])
            for first in {job[0] for job in jobs}
            for last in {job[0] + job[2] for job in jobs}
        )
        assert (at_once(shop).status == "infeasible") == is_crowded, shop.to_dict()
        found += is_crowded
    assert 30 < found < 270
