from itertools import permutations, product

import numpy as np
import pytest
from shops import OBJECTIVES, any_shop, many, truth

import noidle_core as noidle
from noidle_core.analysis.timing.sequences import time_sequences
from noidle_core.schema.schedule import score
from noidle_core.solving.reduction import Reduction


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_best_timed_sequences_are_the_optimum(objective):
    for original in many(any_shop, 250, machines=4, steps=4, durations=(1, 1, 2, 5)):
        shop = Reduction.of(original).shop
        if np.bincount(shop.machine_indices).max() > 3:
            continue
        orders = [
            permutations(np.flatnonzero(shop.machine_indices == machine))
            for machine in range(shop.n_machines)
        ]
        timed = (
            time_sequences(shop, sequences, noidle.Objective(objective)) for sequences in product(*orders)
        )
        schedules = [schedule for schedule in timed if schedule is not None]
        assert not any(noidle.verify(shop, schedule) for schedule in schedules)
        best = min(schedules, key=score, default=None)
        assert (best and (best.makespan, best.idle_time)) == truth(shop, objective)


@pytest.mark.parametrize(
    "sequences", [[[0, 2]], [[0, 2], [1]], [[0, 0], [1, 3]], [[0, 1], [2, 3]], [[0, 9], [1, 3]]]
)
def test_sequences_must_list_each_operation_once_on_its_machine(sequences):
    with pytest.raises(noidle.InputError, match="sequence"):
        time_sequences(noidle.parse("a * 2: x(1) y(1)"), sequences, noidle.Objective.MAKESPAN)


@pytest.mark.parametrize("objective", OBJECTIVES[1:])
@pytest.mark.parametrize("ovens", [30, 300])
def test_many_no_idle_machines_are_timed_at_the_limit_of_15_digits(objective, ovens):
    visits, cooling = [(f"oven {number}", 1) for number in range(ovens)], 10**15 - 1 - 2 * ovens
    shop = noidle.Instance.from_jobs([[*visits, ("rack", cooling), *visits]], no_idle=dict(visits))
    sequences = [np.flatnonzero(shop.machine_indices == machine) for machine in range(shop.n_machines)]
    schedule = time_sequences(shop, sequences, noidle.Objective(objective))
    assert (schedule.makespan, schedule.idle_time) == (10**15 - 1, ovens * (cooling + ovens - 1))
