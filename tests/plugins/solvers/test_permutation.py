import random
from itertools import permutations

import numpy as np
import pytest
from shops import SAMPLES

import noidle_core as noidle
from noidle_plugins.solvers.permutation import tuning


def makespan_of(ticks, order):
    """Each machine opens as early as lets it run without a break behind the one before."""
    ready = np.zeros(len(order), dtype=int)
    for row in ticks[:, order]:
        ends = np.cumsum(row)
        ready = ends + (ready - ends + row).max()
    return ready[-1]


@pytest.mark.parametrize("workers", [1, 2])
def test_the_proved_makespan_is_the_least_of_all_orders(workers, monkeypatch):
    monkeypatch.setattr(tuning, "CELLS_A_BRANCHING", 30)  # so that even these trees are split
    rng = random.Random(workers)
    for _ in range(25):
        jobs, machines, longest = rng.randint(2, 6), rng.randint(2, 7), rng.choice([3, 99, 10**13])
        ticks = np.array([[rng.randint(1, longest) for _ in range(jobs)] for _ in range(machines)])
        shop = noidle.Instance.from_jobs([enumerate(column) for column in ticks.T.tolist()], permutation=True)
        result = noidle.solve(shop, "permutation", time_limit=60, workers=workers)
        best = min(makespan_of(ticks, list(order)) for order in permutations(range(jobs)))
        assert (result.status, result.makespan) == ("optimal", best)


@pytest.mark.parametrize(("file", "makespan"), [("tfs001", 1380), ("tfs031", 3014)])
def test_taillards_lines_are_proved(instances, file, makespan):
    result = noidle.solve(
        noidle.read(instances / "flowshop" / f"{file}.txt").replace(permutation=True), time_limit=60
    )
    assert (result.status, result.makespan) == ("optimal", makespan)


def test_a_short_start_with_idle_time_is_not_taken_for_the_best():
    shop, start = noidle.read(SAMPLES / "idle_start.noidle"), noidle.read_schedule(SAMPLES / "idle_start.csv")
    result = noidle.solve(shop, "permutation", "idle-then-makespan", 60, initial=start)
    ticks = shop.ticks.reshape(3, 3).T
    assert min(makespan_of(ticks, list(order)) for order in permutations(range(3))) == 18
    assert (result.status, result.value) == ("optimal", [0, 18])
