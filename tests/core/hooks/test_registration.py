import ast
import json

import attrs
import pytest
from shops import EXAMPLES, ROOT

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


def imports_in(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and not node.level:
                yield from (f"{node.module}.{name.name}" for name in node.names)
            elif isinstance(node, ast.Import):
                yield from (name.name for name in node.names)


def test_the_core_imports_no_plugin():
    assert not [name for name in imports_in("noidle_core") if name.startswith(("noidle_plugins", "plugins"))]


def test_built_in_plugins_use_only_public_names():
    used = {name for name in imports_in("plugins") if name.startswith("noidle_core")}
    assert used and used <= {f"noidle_core.{name}" for name in noidle.__all__}
