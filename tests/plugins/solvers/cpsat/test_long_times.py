"""Claims on shops with times of every size. NOIDLE_SHOPS sets how many are drawn for each setting."""

import json
import os
import random
from decimal import Decimal

import pytest
from shops import OBJECTIVES, ROOT, some_of

import noidle_core as noidle
from noidle_core.testing.cases import Case

FILES = ROOT / "tests" / "samples"


def random_case(rng, objective):
    machines = ["M1", "M2", "M3"][: rng.choice([2, 3, 3])]
    routes = tuple(
        tuple(
            (machine, rng.randint(1, 9))
            for machine in rng.choice([rng.sample, rng.choices])(machines, k=len(machines))
        )
        for _ in range(rng.randint(2, 4))
    )
    case = Case(routes, frozenset(some_of(rng, machines)), noidle.Objective(objective))
    busiest = max(sum(machine == each for route in routes for each, _ in route) for machine in machines)
    return case.magnified(rng) if busiest <= 5 else random_case(rng, objective)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("workers", [1, 2])
def test_small_shops_are_proved_rightly_at_every_magnitude(objective, workers):
    for seed in range(int(os.environ.get("NOIDLE_SHOPS", 25))):
        case = random_case(random.Random(f"{objective} {workers} {seed}"), objective)
        result = noidle.solve(case.shop, "cpsat" if seed % 4 else None, objective, 20, workers=workers)
        best = case.optimum()
        expected = ("optimal", *best, best[0]) if best else ("infeasible", None, None, None)
        assert (result.status, result.makespan, result.idle_time, result.lower_bound) == expected, case


def test_a_shop_with_a_known_schedule_is_not_called_infeasible():
    shop = noidle.read(FILES / "false_infeasible.noidle")
    known = noidle.read_schedule(FILES / "false_infeasible_schedule.json")
    result = noidle.solve(shop)
    assert noidle.verify(shop, known, objective="makespan") == []
    assert result.status == "optimal" and result.makespan <= max(row.end for row in known)


def test_hours_to_nine_places_get_their_least_idle_time():
    result = noidle.solve(noidle.read(FILES / "false_optimal.noidle"), objective="makespan-then-idle")
    assert (result.status, result.idle_time) == ("optimal", Decimal("3.000000001"))


def test_the_process_survives_a_shop_on_which_presolve_aborts(noidle_command):
    arguments = "--objective", "makespan-then-idle", "--workers", 1, "--json"
    assert (
        json.loads(noidle_command("solve", FILES / "abort.noidle", *arguments).stdout)["status"] == "optimal"
    )


def test_a_near_tie_that_stalls_the_direct_proof_is_settled():
    shop = noidle.parse(
        "a: y(38928896025678) z(32537480510267) x(44850543934244);"
        "b: z(12803761552506) x(16321726008629) y(54554450219226);"
        "c: x(24112879553568) y(64378261342233) z(9541524634257)"
    )
    result = noidle.solve(shop, "cpsat", "makespan-then-idle", 60, workers=1)
    best = Case.of(shop, result.objective).optimum()
    assert (result.status, result.makespan, result.idle_time) == ("optimal", *best)


@pytest.mark.parametrize(
    ("notation", "no_idle"),
    [
        (
            "a: y(26537864) x(92882524) z(106151456); b: y(66344658) z(119420388) x(26537864);"
            "c: x(66344658) z(53075728) z(106151456)",
            ["x", "z"],
        ),
        (
            "a: x(249518232) y(31189778) z(124759116); b: x(280708011) y(93569335) z(124759114);"
            "c: x(93569337) y(187138674) x(218328453)",
            ["y", "z"],
        ),
    ],
)
@pytest.mark.parametrize("workers", [1, 2])
def test_no_rounded_cut_removes_the_schedule_without_idle_time(notation, no_idle, workers):
    shop = noidle.parse(notation).replace(no_idle=no_idle)
    result = noidle.solve(shop, "cpsat", "makespan-then-idle", workers=workers)
    assert (result.status, result.idle_time) == ("optimal", 0)
