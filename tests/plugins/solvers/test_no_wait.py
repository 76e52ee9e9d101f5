import random
from itertools import permutations

import numpy as np
import pytest
from shops import applies, solve_until

import noidle_core as noidle
from noidle_plugins.solvers.no_wait.assignment import assign, no_assignment
from noidle_plugins.solvers.no_wait.kernel import iterate
from noidle_plugins.solvers.no_wait.line import NO_STEP, Line
from noidle_plugins.solvers.no_wait.search import first_tour, tour_of


def random_distances(seed, count):
    distances = np.random.default_rng(seed).integers(0, 30, (count, count)).astype(np.int32)
    np.fill_diagonal(distances, NO_STEP)
    return distances


@pytest.mark.parametrize("seed", range(12))
def test_the_prices_add_up_to_the_cheapest_assignment(seed):
    distances = random_distances(seed, count := 2 + seed % 6)
    state = no_assignment(distances)
    for job in range(count):
        assign(distances, state, job)
        assert (distances >= state.leaving[:, None] + state.entering[:-1]).all()
    least = min(distances[range(count), order].sum() for order in permutations(range(count)))
    assert state.leaving.sum() + state.entering[:-1].sum() == least


@pytest.mark.parametrize("count", [2, 3, 4, 5, 9, 40])
def test_a_tour_stays_whole_and_as_long_as_the_kernel_says(count):
    distances = random_distances(count, count)
    tour = tour_of(distances, *first_tour(distances), np.random.default_rng(0))
    for _ in range(50):
        iterate(tour, 3)
        for order, length in ((tour.order, "length"), (tour.best, "best_length")):
            assert sorted(order) == list(range(count))
            assert distances[order, np.roll(order, -1)].sum() == tour.run[length]


def least_makespan(ticks, wait, changeover):
    """Tick by tick: each job starts at the first time at which it meets the one before on no machine."""
    heads = np.cumsum(ticks + wait, axis=1) - ticks - wait
    spans = []
    for order in permutations(range(len(ticks))):
        start, free = 0, np.zeros(ticks.shape[1])
        for job in order:
            while (start + heads[job] < free).any():
                start += 1
            free = start + heads[job] + ticks[job] + changeover
        spans.append(free[-1] - changeover)
    return min(spans)


@pytest.mark.parametrize(("wait", "changeover"), [(0, 0), (3, 0), (0, 2)])
def test_it_finds_the_best_order_and_a_bound_below_it(wait, changeover):
    rng = random.Random(wait)
    for _ in range(4):
        ticks = np.array([[rng.randint(1, 9) for _ in range(4)] for _ in range(6)])
        shop = noidle.Instance.from_jobs(
            [enumerate(row) for row in ticks.tolist()],
            no_idle="none",
            wait=noidle.Wait(wait, wait),
            changeovers=[noidle.Changeover(f"M{number}", changeover) for number in range(1, 5)],
        )
        best = least_makespan(ticks, wait, changeover)
        result = solve_until((best, 0), shop, "no-wait")
        assert result.lower_bound <= result.makespan == best


def test_short_waits_are_used():
    shop = noidle.parse("no-idle none; wait 0 to 1; a * 3: x(4) y(5) z(3)")
    line = Line(shop)
    assert line.starts(np.arange(4)).reshape(3, 3).tolist() == [[0, 4, 9], [4, 9, 14], [9, 14, 19]]


@pytest.mark.parametrize(
    "text",
    [
        "no-idle none; wait 0 to 0; a: x(1) y(1); b: y(1) x(1)",
        "no-idle none; wait 0 to 0; a: x(1) y(1); b: y(1)",
        "no-idle none; wait 0 to 9; a * 2: x(1) y(1)",
        "no-idle y; wait 0 to 0; a * 2: x(1) y(1)",
    ],
)
def test_it_declines_what_is_no_tour(text):
    assert not applies("no-wait", noidle.parse(text))


def test_times_beyond_32_bits_stay_exact():
    shop = noidle.parse("no-idle none; wait 0 to 0; a: x(30000000001) y(1); b: x(1) y(20000000003)")
    # With b first, a must end as b leaves y at the earliest, which it does anyway.
    result = solve_until((30000000003, 0), shop, "no-wait")
    assert result.lower_bound <= result.makespan == 30000000003


def test_there_is_no_bound_where_a_job_can_overtake_one_that_waits():
    shop = noidle.parse("no-idle none; a: A(1) wait 10 to 10 B(1); b: A(1) wait 0 to 0 B(1)")
    assert noidle.solve(shop, "no-wait", time_limit=0.5).lower_bound <= 12
