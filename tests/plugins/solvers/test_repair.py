import numpy as np
import pytest
from plants import plants
from shops import first_schedule

import noidle_core as noidle
from noidle_core.solving.reduction import Reduction
from noidle_plugins.solvers.repair.search import PlantAnnealer
from noidle_plugins.solvers.shared.annealing.kernel import sweep_until_valid
from noidle_plugins.solvers.shared.first_schedules.balanced import balanced_timetable

RULES = ["choice", "release", "deadline", "wait"]


def timetable_of(annealer):
    operations = annealer.operations
    return noidle.Schedule(annealer.shop, operations["start"].astype(int), machines=operations["machine"])


def full_cost(schedule):
    cost = 0
    for job in schedule.instance.jobs:
        starts, ends = (
            [times[step] for step in job.operations] for times in (schedule.starts, schedule.ends)
        )
        cost += max(0, job.release - starts[0]) + (
            job.deadline is not None and max(0, ends[-1] - job.deadline)
        )
        for step, end, start in zip(job.operations, ends, starts[1:], strict=False):
            wait = step.wait or noidle.Wait()
            cost += max(0, end + wait.least - start) + (
                wait.most is not None and max(0, start - end - wait.most)
            )
    return cost


def test_the_moves_add_up_to_the_change_in_cost_and_keep_the_machines_rules():
    shops = [
        Reduction.of(case.shop).shop for case in plants(40, rules=RULES, terms=[]) if not case.shop.decimals
    ]
    shops += [noidle.generate("flexible", jobs=6, seed=seed).replace(no_idle="all") for seed in range(4)]
    transfers = 0
    for seed, shop in enumerate(shops):
        generator = np.random.default_rng(seed)
        annealer = PlantAnnealer(shop, generator)
        annealer.load(*balanced_timetable(shop, generator))
        annealer.set_deadlines(np.full(shop.n_jobs, 2.0**52))
        settings = annealer.settings._replace(raise_by=0.0, growth=0.0, heat=2.0)
        for _ in range(20):
            before = timetable_of(annealer)
            _, _, change = sweep_until_valid(annealer.table, annealer.options, settings, 1)
            after = timetable_of(annealer)
            assert full_cost(after) - full_cost(before) == pytest.approx(change)
            assert not {each.kind for each in noidle.verify(shop, after)} & {
                "overlap",
                "idle",
                "negative-start",
            }
            transfers += (before.machine_indices != after.machine_indices).any()
    assert transfers > 50


@pytest.mark.parametrize("seed", range(3))
def test_a_large_bakery_is_fed_in_time(seed):
    shop = noidle.generate("bakery", jobs=800, seed=seed)
    assert noidle.verify(shop, first_schedule(shop, "repair", "flow-time").schedule) == []
