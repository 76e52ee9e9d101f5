"""A solver is offered only the rules and terms that it declares."""

import re

import attrs
import pytest
from plants import plants
from shops import ROOT

import noidle_core as noidle
from noidle_core.testing import ConformanceError, check_solver

BUILT_IN = noidle.Registry().solvers
RULES = {
    "choice": "a * 2: x(1)|z(1) y(2)",
    "release": "a * 2: x(1) y(2) release 1",
    "deadline": "a * 2: x(1) y(2) deadline 9",
    "wait": "a * 2: x(1) wait 1 y(2)",
    "changeover": "changeover x 1; a: x(1) y(2); b: x(1) y(2)",
    "downtime": "down x 1 to 2; a * 2: x(1) y(2)",
    "campaign": "campaign y a; a * 2: x(1) y(2)",
    "permutation": "permutation; a * 2: x(1) y(2)",
    "resource": "resource r; a * 2: x(1) with r y(2)",
    "pause": "pauses x; down x 1 to 2; a * 2: x(1) y(2)",
    "batch": "batch y 2; a * 2: x(1) y(2)",
    "link": "link a.1 to a.2; a * 2: x(1) y(2)",
    "pin": "a * 2: x(1) y(2) from 3",
}


@pytest.fixture
def tutorial():
    """A registry with the released tutorial plugin, and all that its predicate gets to see."""
    plugin = {}
    exec((ROOT / "tests" / "frozen" / "v1_solver.py").read_text(), plugin)
    applies, seen = plugin["applies"], []
    plugin["applies"] = lambda *question: seen.append(question) or applies(*question)
    registry = noidle.Registry()
    registry.register(type("Tutorial", (), {"noidle_solvers": staticmethod(plugin["noidle_solvers"])}))
    return registry, seen


def verdict(registry, shop, objective="makespan"):
    return next(each for each in noidle.explain(shop, objective, registry=registry) if each.name == "copies")


@pytest.mark.parametrize("rule", RULES)
def test_explain_names_the_rule_in_the_way(rule, tutorial):
    registry, seen = tutorial
    found = verdict(registry, shop := noidle.parse(RULES[rule]))
    assert not found.applies and re.search(f"the rule(s downtime,)? {rule}", found.reason)
    with pytest.raises(noidle.InputError, match=f"does not apply: .*{rule}"):
        noidle.solve(shop, "copies", registry=registry)
    assert not seen


def test_the_released_tutorial_plugin_sees_only_what_it_was_written_for(tutorial):
    registry, seen = tutorial
    dated = noidle.parse("a * 2: x(1) y(2) due 3 weight 2", start="2027-01-04", unit="days")
    assert verdict(registry, dated).applies and "tardiness" in verdict(registry, dated, "tardiness").reason
    for case in plants(100):
        verdict(registry, case.shop, case.objective), verdict(registry, case.shop)
    assert all(shop.is_plain and objective in [*noidle.Objective] for shop, objective in seen)


def test_johnson_takes_due_dates_and_a_permutation():
    result = noidle.solve(noidle.parse("permutation; a: x(3) y(1) due 1 weight 2; b: x(1) y(2) family dark"))
    assert (result.solver, result.status, result.makespan) == ("johnson", "optimal", 5)


@pytest.mark.parametrize(
    "claim", [{"rules": ["release"]}, {"rules": ["changeover"]}, {"terms": ["tardiness"]}]
)
def test_the_conformance_kit_catches_a_false_declaration(claim):
    with pytest.raises(ConformanceError):
        check_solver(attrs.evolve(BUILT_IN["johnson"], **claim))
