import json
import subprocess
import sys

from shops import EXAMPLES

BAKERY = EXAMPLES / "bakery.noidle"


def test_solve_shows_status_solver_figures_and_timetable(noidle_command):
    done = noidle_command("solve", "rye: mixer(3) oven(7); bun: mixer(1) oven(2)")
    assert (done.returncode, done.stderr) == (0, "")
    for part in (
        "optimal",
        "johnson (chosen: a two-machine flow shop)",
        "makespan     11",
        "lower bound  11",
        "bun 2-4, rye 4-11",
    ):
        assert part in done.stdout


def test_json_has_the_documented_fields_and_exact_decimals(noidle_command):
    document = json.loads(noidle_command("solve", "-", "--json", stdin="a: x(0.1) y(0.2)").stdout)
    assert document.pop("seconds") >= 0
    assert document.pop("reason")
    assert document == {
        "version": 1,
        "status": "optimal",
        "solver": "johnson",
        "objective": "makespan",
        "makespan": 0.3,
        "lower_bound": 0.3,
        "value": [0.3],
        "bound": [0.3],
        "idle_time": 0,
        "schedule": [
            {"job": "a", "operation": 1, "machine": "x", "start": 0, "end": 0.1},
            {"job": "a", "operation": 2, "machine": "y", "start": 0.1, "end": 0.3},
        ],
    }


def test_infeasible_exits_3_and_points_to_the_soft_objective(noidle_command):
    done = noidle_command("solve", "vase: kiln(1) glaze(4) kiln(1)")
    assert done.returncode == 3
    assert '"vase"' in done.stdout
    assert "--objective idle-then-makespan" in done.stdout
    assert noidle_command("solve", "vase: kiln(1) glaze(4) kiln(1)", "--no-idle", "glaze").returncode == 0


def test_unknown_exits_4_and_says_what_to_try(noidle_command):
    done = noidle_command("solve", BAKERY, "--time-limit", 0)
    assert done.returncode == 4
    assert "--time-limit" in done.stdout


def test_bad_input_exits_2_without_a_traceback(noidle_command):
    for arguments, message in [
        (["a: x(1) y(2"], "never closed"),
        (["absent.noidle"], "absent.noidle: cannot read it"),
        ([BAKERY, "--solver", "johnson"], "does not apply"),
        ([BAKERY, "--no-idle", "mixer,ovn"], 'did you mean "oven"'),
        ([BAKERY, "--time-limit", "soon"], "--time-limit"),
    ]:
        done = noidle_command("solve", *arguments)
        assert (done.returncode, done.stdout) == (2, "")
        assert message in done.stderr
        assert "Traceback" not in done.stderr


def test_a_long_timetable_is_summarised(noidle_command):
    done = noidle_command("solve", "a * 5000: x(1) y(2)")
    assert "(4,997 more)" in done.stdout
    assert len(done.stdout.splitlines()) < 25


def test_names_cannot_steer_the_terminal(noidle_command):
    done = noidle_command("solve", "-", stdin='"\\u001b[2J[bold]": "x\\ny"(1)')
    assert "\x1b" not in done.stdout
    assert "\\x1b[2J[bold]" in done.stdout
    assert "x\\ny" in done.stdout


def test_explain_gives_every_solvers_reason(noidle_command):
    document = json.loads(noidle_command("explain", "a: x(1) y(2); b: y(1) x(1)", "--json").stdout)
    by_name = {solver["name"]: solver for solver in document["solvers"]}
    assert document["selected"] == "jackson"
    assert not by_name["johnson"]["applies"]
    assert by_name["johnson"]["reason"] in noidle_command("explain", "a: x(1) y(2); b: y(1) x(1)").stdout


def test_a_small_two_machine_shop_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "noidle_core", "solve", "a: x(1) y(2)"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    assert "lark" in imported
    assert not imported & {"ortools", "numba", "matplotlib", "openpyxl", "distributed", "pydantic"}
