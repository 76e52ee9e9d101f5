import pytest
from shops import OBJECTIVES, any_shop, assert_is_exact, many

import noidle_core as noidle

EDGE_CASES = {
    "one job": "a: x(2) y(1) z(3)",
    "one job that returns": "a: x(2) y(1) x(3)",
    "one machine": "a: x(2) x(1); b: x(3)",
    "an unused machine": "machines x spare y; a: x(2) y(1); b: y(2) x(2)",
    "zero-length operations": "a: x(0) y(2) x(0) z(1) x(1); b: z(0); c: x(2) z(0) y(1)",
    "no work at all": "a: x(0) y(0); b: y(0)",
    "repeated machines": "a: x(1) x(2) y(1) x(1); b: y(2) x(1) y(1)",
    "decimals": "a: x(0.5) y(1.2) x(0.3); b: y(0.4) x(1.1)",
}


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("no_idle", ["all", "none", ["x"]])
@pytest.mark.parametrize("text", EDGE_CASES.values(), ids=EDGE_CASES)
def test_edge_cases_agree_with_exhaustive_search(text, no_idle, objective):
    shop = noidle.parse(text).replace(no_idle=no_idle)
    assert_is_exact(shop, noidle.solve(shop, objective=objective))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_automatic_selection_agrees_with_exhaustive_search(objective):
    for shop in many(any_shop, 200, jobs=4):
        assert_is_exact(shop, noidle.solve(shop, objective=objective))


@pytest.mark.parametrize(
    ("text", "solver"),
    [
        ("a: x(3) y(1); b: x(1) y(2); c: x(2) y(2)", "johnson"),
        ("machines x y; a: y(3) x(1); b: y(1) x(2)", "johnson"),
        ("a: x(3) y(1); b: y(1) x(2); c: x(2)", "jackson"),
        ("no-idle none; a: M1[1*3]; b: M2[1*4]; c: M1[1]", "ha"),
        ("a: M1[2*3]; b: M2[2*4]; c: M1[2]", "it"),
        ("a: M1[1 2 1]; b: M1[2 1 2]", "two-job"),
        ("a: x(1) y(2) z(1); b: z(1) y(1) x(2)", "cpsat"),
    ],
)
def test_the_most_specific_solver_is_selected(text, solver):
    shop = noidle.parse(text)
    assert noidle.select(shop).name == solver
    assert all(verdict.reason for verdict in noidle.explain(shop))


def test_forcing_a_solver_that_does_not_apply_gives_the_predicates_reason():
    with pytest.raises(noidle.InputError, match='"johnson" does not apply: job "a" has 3 operations'):
        noidle.solve(noidle.parse("a: M1[1 2 3]"), solver="johnson")


@pytest.mark.parametrize(
    "settings",
    [
        {"solver": "jonson"},
        {"objective": "fast"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"seed": -1},
        {"workers": 0},
    ],
)
def test_bad_settings_are_our_own_errors(settings):
    with pytest.raises(noidle.NoidleError):
        noidle.solve(noidle.parse("a: x(1)"), **settings)


def test_without_time_the_answer_is_an_honest_unknown():
    shop = noidle.parse("a: x(1) y(2) z(1); b: x(2) y(1) z(2)")
    result = noidle.solve(shop, time_limit=0)
    assert (result.status, result.schedule, result.makespan, result.lower_bound) == (
        "unknown",
        None,
        None,
        None,
    )
    assert noidle.solve(shop, objective="idle-then-makespan", time_limit=0).status == "feasible"


def test_the_library_prints_nothing(capfd):
    assert noidle.solve(noidle.parse("a: x(1) y(2) z(1); b: z(1) y(1)")).status == "optimal"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("file", "no_idle", "status", "makespan"),
    [
        ("jobshop/la06.txt", "all", "optimal", 926),
        ("two-machine/j2-500x2.txt", "all", "optimal", 20007),
        ("jobshop/ft06.txt", "all", "infeasible", None),
        ("jobshop/ft06.txt", "none", "optimal", 55),
        ("jobshop/la01.txt", "all", "infeasible", None),
    ],
)
def test_public_instances(instances, file, no_idle, status, makespan):
    result = noidle.solve(noidle.read(instances / file).replace(no_idle=no_idle), time_limit=120)
    assert (result.status, result.makespan) == (status, makespan)
    assert (result.solver == "jackson") == ("500x2" in file)


def test_an_infeasible_public_instance_gets_a_schedule_with_idle_time(instances):
    shop = noidle.read(instances / "jobshop/ft06.txt")
    result = noidle.solve(shop, objective="idle-then-makespan", time_limit=1)
    assert result.idle_time > 0
    assert noidle.verify(shop, result.schedule) == []
