import numpy as np
import pytest
from benchmarks.rule_plants import plant_with
from shops import SAMPLES, solve_until

import noidle_core as noidle
from noidle_plugins.solvers.shared.first_schedules.whole import placed_whole
from noidle_plugins.solvers.shared.whole_jobs.pieces import pieces_of
from noidle_plugins.solvers.timetable import search, tuning
from noidle_plugins.solvers.timetable.kernel import anneal


class Alone:
    objective, best, seconds_left = noidle.Objective("flow-time"), None, 60


@pytest.mark.parametrize("seed", range(3))
def test_placing_again_from_a_change_equals_placing_all(seed):
    shop = plant_with("mixed", 80, seed).replace(campaigns=[])
    pieces = pieces_of(shop)
    worker = search._Worker(shop, pieces, Alone(), np.random.default_rng(seed))
    worker.price(0, shop.n_jobs)
    for _ in range(10):
        anneal(pieces, worker.line, worker.plan, worker.window_jobs, 0, 30)
        anew = placed_whole(shop, Alone.objective, pieces, worker.plan.order, lambda: False)
        assert noidle.verify(shop, anew) == []
        assert worker.plan.kept_starts.tolist() == anew.starts.tolist()
        assert worker.state["cost"] == anew.value[0]


def test_it_finds_the_best_schedule_of_a_small_no_wait_job_shop():
    shop = noidle.parse("no-idle none; wait 0 to 0; a: x(3) y(2) z(4); b: y(4) x(2) z(1); c: z(3) x(3) y(2)")
    best = noidle.solve(shop, "cpsat")
    assert best.status == "optimal"
    assert solve_until((best.makespan, 0), shop, "timetable").makespan == best.makespan


def test_windows_improve_on_the_first_schedule():
    def stop_at_a_gain(progress):
        if progress.value and progress.value[0] < 0.8 * values.setdefault("first", progress.value[0]):
            values["first"] = 0
            raise KeyboardInterrupt

    shop, values = noidle.read(SAMPLES / "last_resort.noidle"), {}
    result = noidle.solve(shop, "timetable", "tardiness", 60, progress=stop_at_a_gain)
    assert shop.n_jobs > tuning.WHOLE_UP_TO and result.interrupted
    assert result.value[0] < 1_440_912
