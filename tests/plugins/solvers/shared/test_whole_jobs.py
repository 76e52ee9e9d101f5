import random

import numpy as np
import pytest
from benchmarks.rule_plants import KINDS, plant_with
from plants import described, plants
from shops import SAMPLES, first_schedule

import noidle_core as noidle
from noidle_core.solving.reduction import Reduction
from noidle_plugins.solvers.shared import tuning
from noidle_plugins.solvers.shared.changeovers import changeover_between, changeover_table
from noidle_plugins.solvers.shared.declarations import BASIC_RULES, EXTENDED_RULES
from noidle_plugins.solvers.shared.first_schedules.whole import placed_whole
from noidle_plugins.solvers.shared.whole_jobs.pieces import pieces_of


def placed(shop, seed=0):
    reduction = Reduction.of(shop.replace(no_idle="none"), noidle.Objective("flow-time"))
    if (pieces := pieces_of(reduction.shop)) is None:
        return None
    order = np.random.default_rng(seed).permutation(len(pieces.reaches))
    schedule = placed_whole(reduction.shop, reduction.objective, pieces, order, lambda: False)
    assert schedule is None or noidle.verify(reduction.shop, schedule) == [], shop.to_dict()
    return schedule


def test_jobs_that_have_a_schedule_always_get_one():
    rules = set(BASIC_RULES) - {"deadline", "campaign"}
    for seed, case in enumerate(plants(300, seed=19, rules=rules, terms=["flow-time"])):
        free = type(case)(case.shop.replace(no_idle="none"), noidle.Objective("flow-time"))
        assert placed(case.shop, seed) is not None or free.optimum() is None, described(case)


def test_nearly_all_campaigns_that_have_a_schedule_get_one():
    cases = plants(500, seed=20, rules=set(BASIC_RULES) - {"deadline"}, terms=["flow-time"])
    cases = [case for case in cases if "campaign" in case.shop.rules]
    unplaced = [case.shop.replace(no_idle="none") for case in cases if placed(case.shop) is None]
    missed = [shop for shop in unplaced if type(cases[0])(shop, noidle.Objective("flow-time")).optimum()]
    assert len(cases) > 80 and len(missed) <= len(cases) // 20


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in EXTENDED_RULES])
def test_a_job_shop_with_many_rules_of_a_kind_gets_a_schedule(kind):
    shop = plant_with(kind, 400)
    assert placed(shop.replace(deadline={})) is not None


@pytest.mark.parametrize("seed", range(4))
def test_casts_are_fed_in_time(seed):
    assert placed(noidle.generate("casting", jobs=60, seed=seed), seed) is not None


def test_a_job_goes_into_the_first_gap_that_keeps_its_waits():
    shop = noidle.parse("no-idle none; down B 5 to 20; j: A(3) wait 0 to 2 B(4)")
    # B cannot end by 5, so it starts at 20, and A must end at 18 or later.
    assert placed(shop).starts.tolist() == [15, 20]


@pytest.mark.parametrize("file", ["hours_waits.noidle", "last_resort.noidle"])
def test_longest_waits_and_weekly_hours_get_a_schedule_from_a_solver(file):
    result = first_schedule(noidle.read(SAMPLES / file))
    assert result.status == "feasible" and result.solver != "the core"


def test_a_plant_with_thousands_of_named_families_has_a_solver():
    pairs = [noidle.Changeover("press", 5, f"j{number}", f"j{number + 1}") for number in range(1999)]
    shop = noidle.Instance.from_jobs(
        {f"j{number}": [{f"press.{each}": 40 for each in range(1, 21)}] for number in range(2000)},
        no_idle="none",
        changeovers=[noidle.Changeover("press", 30), *pairs],
    )
    assert first_schedule(shop).solver == "dispatch"


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_a_line_too_large_for_any_table_has_a_solver(objective):
    routes = [[(f"m{number}", 2), (f"m{number + 1}", 3)] for number in range(5000)]
    shop = noidle.Instance.from_jobs(routes, no_idle="none", permutation=True, due=[1] * 5000)
    assert first_schedule(shop, objective=objective).solver == "dispatch"


@pytest.mark.parametrize("most_cells", [0, tuning.MOST_CELLS])
def test_both_forms_of_the_changeover_table_agree_with_the_records(most_cells, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_CELLS", most_cells)
    rng, jobs = random.Random(0), "abcdef"
    pairs = {(rng.choice("XY"), *rng.choices(jobs[:4], k=2)): rng.randint(0, 9) for _ in range(12)}
    records = [noidle.Changeover(machine, time, *pair) for (machine, *pair), time in pairs.items()]
    shop = noidle.Instance.from_jobs(
        {job: [("X", 1), ("Y", 1), ("Z", 1)] for job in jobs},
        changeovers=[noidle.Changeover("X", 20), *records],
    )
    table = changeover_table(shop)
    for machine, one, other in np.ndindex(3, 6, 6):
        usual = 20 if machine == 0 and one != other else 0
        expected = pairs.get(("XYZ"[machine], jobs[one], jobs[other]), usual)
        assert changeover_between(table, machine, one, other) == expected


@pytest.mark.parametrize("kind", EXTENDED_RULES)
def test_the_cores_timing_gives_one_under_the_other_rules(kind):
    assert noidle.solve(plant_with(kind, 400), time_limit=0).schedule is not None
