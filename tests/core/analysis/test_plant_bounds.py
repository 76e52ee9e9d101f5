from itertools import permutations, product

import numpy as np
from plants import EVERYTHING, described, plants

import noidle_core as noidle
from noidle_core.analysis.timing.sequences import time_sequences
from noidle_core.solving.core_proofs import core_proofs
from noidle_core.solving.reduction import Reduction
from noidle_core.testing.enumeration import optimum


def test_no_bound_or_proof_of_the_core_contradicts_exhaustive_search():
    reached = proofs = 0
    for number, case in enumerate(plants(180, seed=7)):
        term = EVERYTHING.terms[number % len(EVERYTHING.terms)]
        objective = noidle.Objective(term + "-then-idle" * (number % 2))
        reduction, best = Reduction.of(case.shop, objective), optimum(case.shop, objective)
        for claim in core_proofs(reduction, 10):
            assert not claim.infeasible or best is None, (term, described(case))
            proofs += claim.infeasible
            if claim.levels and best is not None:
                assert reduction.worth(claim.levels)[0] <= best[0], (term, described(case))
                reached += 0 < reduction.worth(claim.levels)[0] == best[0]
    assert reached > 20 and proofs > 3


def all_sequences(shop):
    for machines in product(*np.split(shop.plant.choices.machines, shop.plant.choices.offsets[1:-1])):
        yield from product(
            *(permutations(np.flatnonzero(np.equal(machines, each))) for each in range(shop.n_machines))
        )


def test_the_best_timed_sequences_are_the_optimum():
    cases = plants(250, seed=8, rules=set(EVERYTHING.rules) - {"batch"})
    small = [case for case in cases if case.shop.n_operations <= 4 and case.shop.ticks.any()]
    for case in small:
        reduction = Reduction.of(case.shop, case.objective)
        timed = (
            time_sequences(reduction.shop, each, reduction.objective)
            for each in all_sequences(reduction.shop)
        )
        schedules = [reduction.expand(schedule) for schedule in timed if schedule is not None]
        assert not any(noidle.verify(case.shop, schedule) for schedule in schedules)
        assert min((tuple(schedule.value) for schedule in schedules), default=None) == case.optimum(), (
            described(case)
        )
    assert len(small) > 50
