import json
import shlex

import pytest
from plants import plants
from shops import any_shop, many, truth

import noidle_core as noidle
from noidle_core.schema.relaxing import named_rules
from noidle_core.testing.enumeration import optimum


def assert_is_true_and_minimal(shop, objective, has_schedule):
    diagnosis = noidle.solve(shop, None, objective, 60, workers=1, diagnose=True).diagnosis
    rules = {name for name in named_rules(shop) if "idle" not in objective or not name.startswith("no-idle")}
    others = rules - set(diagnosis.conflict)
    assert diagnosis.conflict_is_minimal and not has_schedule(noidle.relax(shop, others))
    assert all(has_schedule(noidle.relax(shop, {*others, name})) for name in diagnosis.conflict)
    if diagnosis.release is None:
        assert not has_schedule(noidle.relax(shop, rules))
        return set()
    assert diagnosis.release_is_minimal and has_schedule(noidle.relax(shop, diagnosis.release))
    assert not any(
        has_schedule(noidle.relax(shop, set(diagnosis.release) - {name})) for name in diagnosis.release
    )
    return {name.partition(":")[0] for name in diagnosis.conflict}


def test_both_sets_of_plain_shops_agree_with_exhaustive_search():
    infeasible = [shop for shop in many(any_shop, 250, seed=9, steps=4) if truth(shop) is None]
    for shop in infeasible:
        assert_is_true_and_minimal(shop, "makespan", lambda relaxed: truth(relaxed) is not None)
    assert len(infeasible) > 10


def test_both_sets_of_plants_agree_with_exhaustive_search():
    kinds = set()
    for number, case in enumerate(plants(250, seed=10, terms=[])):
        objective = noidle.Objective("makespan" if number % 4 else "idle")
        if noidle.solve(case.shop, None, objective, workers=1).status == "infeasible":
            found = assert_is_true_and_minimal(
                case.shop, objective, lambda shop, goal=objective: optimum(shop, goal) is not None
            )
            kinds |= found
    assert kinds == {"no-idle", "deadline", "wait", "campaign", "link", "pin"}


def test_without_time_the_sets_are_true_but_not_minimal():
    diagnosis = noidle.solve(noidle.parse("a: x(1) y(5) x(1) z(1)"), time_limit=0, diagnose=True).diagnosis
    assert set(diagnosis.conflict) == set(diagnosis.release) == {"no-idle:x", "no-idle:y", "no-idle:z"}
    assert not diagnosis.conflict_is_minimal and not diagnosis.release_is_minimal


def test_the_answer_says_how_to_ask_and_the_printed_command_gives_a_schedule(noidle_command):
    shop = "a: x(1) y(5) x(1) deadline 9; 'b c': y(2) deadline 1"
    assert "--diagnose" in noidle_command("solve", shop).stdout
    document = json.loads(noidle_command("solve", shop, "--diagnose", "--json").stdout)["diagnosis"]
    assert (document["release"], document["release_is_minimal"]) == (["no-idle:x", "deadline:b c"], True)
    command = shlex.split(noidle_command("solve", shop, "--diagnose").stdout.splitlines()[-1])
    assert "optimal" in noidle_command(*command[1:]).stdout


def test_a_rule_is_named_in_full_or_by_its_kind():
    shop = noidle.parse("wait 0 to 1; a: x(1) y(1) deadline 5; b: x(1) y(1) deadline 5")
    assert noidle.relax(shop, ["deadline", "wait:a", "wait:b:1"]) == noidle.parse(
        "a: x(1) y(1) due 5; b: x(1) y(1) due 5"
    )
    with pytest.raises(noidle.InputError, match='did you mean "deadline:a"'):
        noidle.relax(shop, ["dedline:a"])
