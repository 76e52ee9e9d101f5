"""Each kind of bad plugin costs only itself, unless it was asked for by name."""

import json
import warnings

import pytest

import noidle_core as noidle

SHOP = "a: x(1) y(2) z(1); b: z(1) y(1) x(2)"
TEMPLATE = """
import os, sys, time
import noidle_core as noidle
from noidle_core import Answer
{top}

def applies(shop, objective):
    {applies}

def solve(shop, context):
    {solve}

@noidle.hookimpl
def noidle_solvers():
    {hook}
"""
SOUND = {
    "top": "",
    "applies": "return True, 'any'",
    "solve": "return None",
    "hook": "return [noidle.Solver(name='bad', summary='', guarantee='polynomial', applies=applies, solve=solve)]",
}
BAD_AT_LOADING = {
    "raises on import": ({"top": "1 / 0"}, "ZeroDivisionError"),
    "exits on import": ({"top": "sys.exit(3)"}, "exit"),
    "syntax error": ({"top": "def"}, "SyntaxError"),
    "raises in its hook": ({"hook": "raise ValueError('boom')"}, "boom"),
    "hook of the wrong type": ({"hook": "return [42]"}, "not int"),
    "takes a name": ({"hook": SOUND["hook"].replace("'bad'", "'johnson'")}, "already taken"),
}
BAD_AT_SOLVING = {
    "raises in its predicate": ({"applies": "raise KeyError('boom')"}, "boom"),
    "predicate of the wrong type": ({"applies": "return True"}, "must return"),
    "raises in solve": ({"solve": "raise RuntimeError('boom')"}, "boom"),
    "exits in solve": ({"solve": "sys.exit(0)"}, "exit"),
    "answer of the wrong type": ({"solve": "return [0] * 6"}, "not list"),
    "invalid schedule": ({"solve": "return Answer(starts=[0] * 6, status='optimal')"}, "invalid"),
}
LIES = {
    "infeasible": "return Answer(status='infeasible')",
    "optimal": "return Answer(starts=[0, 1, 3, 4, 5, 6], status='optimal')",
    "a lower bound": "return Answer(lower_bound=1000)",
}


def source(**parts):
    return TEMPLATE.format(**SOUND | parts)


def registry_with(tmp_path, **parts):
    (tmp_path / "bad.py").write_text(source(**parts))
    registry = noidle.Registry()
    registry.register(tmp_path / "bad.py")
    return registry


def install(folder, text):
    """What pip leaves behind for a package with an entry point."""
    (folder / "stranger.py").write_text(text)
    metadata = folder / "stranger-2.5.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: stranger\nVersion: 2.5\n")
    (metadata / "entry_points.txt").write_text("[noidle]\nbad = stranger\n")
    return {"PYTHONPATH": str(folder)}


@pytest.mark.parametrize(("parts", "cause"), BAD_AT_LOADING.values(), ids=BAD_AT_LOADING)
def test_an_installed_plugin_that_cannot_load_is_one_warning_and_is_listed(
    noidle_command, tmp_path, parts, cause
):
    env = install(tmp_path, source(**parts))
    done = noidle_command("solve", "a: x(1) y(2)", env=env)
    (warning,) = done.stderr.splitlines()
    assert done.returncode == 0 and "stranger" in warning and cause in warning
    assert "(stranger 2.5) failed to load" in noidle_command("solvers", env=env).stdout


@pytest.mark.parametrize(("parts", "cause"), BAD_AT_LOADING.values(), ids=BAD_AT_LOADING)
def test_a_named_plugin_that_cannot_load_is_an_error(tmp_path, parts, cause):
    with pytest.raises(noidle.PluginError, match=cause):
        registry_with(tmp_path, **parts)


@pytest.mark.parametrize(("parts", "cause"), BAD_AT_SOLVING.values(), ids=BAD_AT_SOLVING)
def test_a_failing_solver_is_one_warning_or_an_error_if_it_was_asked_for(tmp_path, parts, cause):
    registry, shop = registry_with(tmp_path, **parts), noidle.parse(SHOP).replace(no_idle="none")
    with pytest.warns(noidle.NoidleWarning, match=f'"bad".*{cause}') as caught:
        assert noidle.solve(shop, registry=registry).status == "optimal"
    assert len(caught) == 1
    with pytest.raises(noidle.PluginError, match=cause):
        noidle.solve(shop, "bad", registry=registry)


@pytest.mark.parametrize("claim", LIES)
def test_a_false_claim_is_the_plugins_fault(tmp_path, claim):
    shop = noidle.parse(SHOP).replace(no_idle="none")
    noidle.solve(shop)  # loading OR-Tools must not use up the cross-check
    with pytest.warns(noidle.NoidleWarning, match=f'"bad" failed: it claimed {claim}'):
        result = noidle.solve(shop, registry=registry_with(tmp_path, solve=LIES[claim]))
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", 5, 5)


def test_prints_do_not_corrupt_json(noidle_command, tmp_path):
    (tmp_path / "bad.py").write_text(source(top="print('hello')", solve="print('a'); os.write(1, b'b')"))
    done = noidle_command("solve", "a: x(1) y(2) z(1)", "--plugin", "bad.py", "--json")
    assert json.loads(done.stdout)["makespan"] == 4
    assert "hello" in done.stderr


def test_a_solver_that_ignores_the_deadline_does_not_hang_the_command(noidle_command, tmp_path):
    (tmp_path / "bad.py").write_text(source(solve="time.sleep(1000)"))
    done = noidle_command(
        "solve", SHOP, "--no-idle=none", "--plugin=bad.py", "--solver=bad", "--time-limit=0.2"
    )
    assert done.returncode == 4 and "ignored its deadline" in done.stderr


def test_debug_shows_the_traceback(noidle_command, tmp_path):
    (tmp_path / "bad.py").write_text(source(solve="raise RuntimeError('boom')"))
    arguments = "solve", SHOP, "--plugin=bad.py", "--solver=bad"
    plain, debug = noidle_command(*arguments), noidle_command(*arguments, "--debug")
    assert (plain.returncode, debug.returncode) == (1, 1)
    assert "Traceback" not in plain.stderr and 'bad.py", line' in debug.stderr


def test_a_disabled_plugin_is_not_even_imported(noidle_command, tmp_path):
    done = noidle_command("solvers", "--disable", "stranger", env=install(tmp_path, "1 / 0"))
    assert done.stderr == "" and "is disabled" in done.stdout


def test_a_failing_format_leaves_the_others_reading():
    registry = noidle.Registry()
    registry.register(noidle.Format(name="bad", summary="", detect=lambda _: 1 / 0, read=lambda _: 42))
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert noidle.parse(SHOP, registry=registry).n_jobs == 2
    assert ["ZeroDivisionError" in str(each.message) for each in caught] == [True]
    with pytest.raises(noidle.PluginError, match="must return an Instance"):
        noidle.parse(SHOP, "bad", registry=registry)
