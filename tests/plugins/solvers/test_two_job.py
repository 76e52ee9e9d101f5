from itertools import product

import pytest
from shops import alternating_shop, assert_is_honest, many

import noidle_core as noidle
from noidle_core.testing.exhaustive import optimum

DURATIONS = [lengths for steps in range(1, 5) for lengths in product((1, 2, 3), repeat=steps)]


def route(first, lengths):
    return [(f"M{(first + step) % 2 + 1}", length) for step, length in enumerate(lengths)]


def test_all_28800_pairs_agree_with_exhaustive_search_and_proposition_6_misses_3442():
    total = feasible = outside_the_cases = 0
    for first, second, start in product(DURATIONS, DURATIONS, (0, 1)):
        routes = [route(0, first), route(start, second)]
        result = noidle.solve(noidle.Instance.from_jobs(routes), "two-job", workers=1)
        best = optimum(routes, ["M1", "M2"], "makespan")
        assert (result.status, result.makespan) == (("optimal", best[0]) if best else ("infeasible", None)), (
            routes
        )
        in_a_case = "None of the paper's nine cases" not in result.reason
        assert best or not in_a_case
        total, feasible = total + 1, feasible + bool(best)
        outside_the_cases += bool(best) and not in_a_case
    assert (total, feasible, outside_the_cases) == (28_800, 6_808, 3_442)


@pytest.mark.parametrize(
    ("text", "makespan"),
    [
        ("a: M1[1 1]; b: M1[2 2]", 5),
        ("a: M1[1 1 1]; b: M1[2]", 4),
        ("a: M1[1 1 1]; b: M2[1 2]", 4),
        ("a: M1[1 1 1]; b: M1[2 1 2]", 6),
    ],
)
def test_the_counterexamples_to_proposition_6(text, makespan):
    result = noidle.solve(noidle.parse(text), "two-job")
    assert (result.status, result.makespan) == ("optimal", makespan)
    assert "None of the paper's nine cases" in result.reason


@pytest.mark.parametrize(
    ("text", "case"),
    [
        ("a: M1[1 2 3]; b: M2[4 2 5]", 1),
        ("a: M1[1 2 3]; b: M1[2 3 4]", 2),
        ("a: M1[2 3 4]; b: M1[1 2 3]", 3),
        ("a: M1[1 2 3]; b: M2[4 2]", 4),
        ("a: M1[1 2 3]; b: M1[2 5]", 5),
        ("a: M2[4 2]; b: M1[1 2 3]", 6),
        ("a: M1[2 5]; b: M1[1 2 3]", 7),
        ("a: M1[1 2 3 4]; b: M1[2 3]", 8),
        ("a: M1[2 3]; b: M1[1 2 3 4]", 9),
    ],
)
def test_the_reason_names_the_papers_case(text, case):
    assert f"the paper's case {case}." in noidle.solve(noidle.parse(text), "two-job").reason


@pytest.mark.parametrize("objective", ["makespan", "idle-then-makespan"])
def test_one_job_and_the_soft_objective_are_answered_honestly(objective):
    for shop in many(alternating_shop, 150, jobs=2, steps=(1, 5), durations=(1, 2)):
        shop = shop.replace(no_idle="all")
        result = noidle.solve(shop, "two-job", objective)
        assert result.status != "unknown"
        assert_is_honest(shop, result)
