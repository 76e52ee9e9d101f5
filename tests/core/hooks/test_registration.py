import json

import attrs
import pytest
from shops import EXAMPLES

import noidle_core as noidle

TWO_MACHINES = noidle.parse("a: x(1) y(2); b: x(2) y(1)")
SAMPLE = EXAMPLES / "noidle-sample" / "noidle_sample.py"


def test_a_private_registry_leaves_the_default_untouched_and_rank_decides():
    registry = noidle.Registry()
    johnson = registry.solvers["johnson"]
    registry.register(attrs.evolve(johnson, name="mine", rank=johnson.rank + 1))
    assert noidle.solve(TWO_MACHINES, registry=registry).solver == "mine"
    assert noidle.select(TWO_MACHINES).name == "johnson"
    registry.disable("mine")
    registry.disable("johnson")
    assert noidle.select(TWO_MACHINES, registry=registry).name == "jackson"


def test_options_arrive_from_python_and_unknown_ones_are_refused():
    registry, shop = noidle.Registry(), noidle.parse("long: x(5); short: x(1)")
    registry.register(SAMPLE)
    for value, starts in ((True, [1, 0]), (False, [0, 5])):
        result = noidle.solve(shop, options={"single-stage.shortest_first": value}, registry=registry)
        assert result.schedule.starts.tolist() == starts
    with pytest.raises(noidle.InputError, match='did you mean "shortest_first"'):
        noidle.solve(shop, options={"single-stage.shortest": True}, registry=registry)


def test_a_module_name_and_an_option_on_the_command_line(noidle_command):
    arguments = "--plugin=noidle_sample", "--option=single-stage.shortest_first=no", "--json"
    done = noidle_command(
        "solve", "long: x(5); short: x(1)", *arguments, env={"PYTHONPATH": str(SAMPLE.parent)}
    )
    assert [row["start"] for row in json.loads(done.stdout)["schedule"]] == [0, 5]
