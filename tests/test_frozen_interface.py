"""Programs, plugins and pickles of a release. They are never edited, and must work in every later one."""

import json
import pickle
from decimal import Decimal

import interface
import pytest
from shops import ROOT

import noidle_core as noidle
from noidle_core.testing import check_solver

FROZEN = ROOT / "tests" / "frozen"


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((FROZEN / "v1.pickle").read_bytes())


def registry_with(file):
    registry = noidle.Registry()
    registry.register(FROZEN / file)
    return registry


def test_every_name_signature_command_and_flag_is_still_there():
    released = (FROZEN / "v1-interface.txt").read_text().splitlines()
    today = {fact.strip() for fact in interface.facts()}
    assert len(released) > 800
    assert [fact for fact in released if fact not in today] == []


def test_the_tutorial_plugin_solves_from_the_command_line(noidle_command):
    shop = "loaf * 3: mixer(2) oven(5) rack(1)"
    result = json.loads(noidle_command("solve", shop, "--plugin", FROZEN / "v1_solver.py", "--json").stdout)
    assert (result["solver"], result["status"], result["makespan"]) == ("copies", "optimal", 18)


def test_the_tutorial_plugin_passes_the_conformance_kit():
    assert check_solver("copies", cases=40, registry=registry_with("v1_solver.py")) == 40


def test_both_hooks_of_the_sample_package_are_called(tmp_path):
    registry = registry_with("v1_package.py")
    shop = noidle.parse("routes:\nrye | oven 3 | oven 2.5\nbun | oven 1\n", registry=registry)
    noidle.write(shop, tmp_path / "shop.routes", registry=registry)
    assert noidle.read(tmp_path / "shop.routes", registry=registry) == shop
    result = noidle.solve(shop, options={"single-stage.shortest_first": False}, registry=registry)
    assert (result.solver, result.status, result.makespan) == ("single-stage", "optimal", Decimal("6.5"))


def test_a_pickled_instance_and_schedule_open_whole(pickled):
    shop, schedule = noidle.read(FROZEN / "v1.noidle"), pickled["schedule"]
    assert (pickled["instance"], pickled["instance"].name, schedule.instance) == (shop, "frozen", shop)
    assert noidle.verify(shop, schedule) == noidle.verify(shop, pickled["rows"]) == []
    assert schedule.objective is noidle.Objective.IDLE_THEN_MAKESPAN
    assert (schedule[0], shop.jobs[0]) == (pickled["entry"], pickled["job"])


def test_pickled_results_open_whole(pickled):
    result, run = pickled["result"], pickled["run"]
    for each in (result, run, run.result, pickled["progress"]):
        assert (each.makespan, each.lower_bound, each.idle_time) == (Decimal("6.5"), Decimal("6.5"), 3)
    assert (result.status, run.status, result.schedule) == ("optimal", "optimal", pickled["schedule"])
    assert len(result.to_dict()["schedule"]) == 5
    assert pickled["infeasible"].to_dict()["status"] == "infeasible"
    again = pickle.loads(pickle.dumps([result, run, pickled["progress"]]))
    assert again == [result, run, pickled["progress"]]


def test_the_lesser_pickles_open_whole(pickled):
    assert {"johnson", "ha"} & set(pickled["registry"].solvers) == {"johnson"}
    assert (pickled["violation"].kind, pickled["violation"].job) == ("missing", "=rye")
    assert (pickled["answer"].starts, pickled["answer"].status) == ([0], "optimal")
    assert pickled["table"].cell(1, 1) == "2"
