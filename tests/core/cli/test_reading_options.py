import csv
import shutil

import pytest
from workbooks import SAMPLES

import noidle_core as noidle

LEKIN = "Shop:  Job\nJob:  cup\n  Oper:  W1;5;A\n  Oper:  W2;7;A\n\nJob:  jug\n  Oper:  W2;6;A\n"


def test_inspect_shows_the_sheets_and_roles():
    lines = noidle.inspect(SAMPLES / "three_sheets.xlsx", ignore_columns=["priority"]).splitlines()
    assert lines[0] == "format: xlsx" and lines[-1].startswith("three_sheets: 2 jobs")
    assert {'sheet "Priority and Due date": jobs', '  "priority": ignored', '  "O2": duration of step 2'} <= {
        *lines
    }


def test_the_commands_take_the_options(noidle_command, tmp_path):
    shutil.copy(SAMPLES / "wide_demand.csv", tmp_path / "a.csv")
    options = ["--column", "Demand=due", "--machine-columns", "wheel", "--permutation", "--unit", "h"]
    converted = noidle_command("convert", "a.csv", "-", *options)
    expected = noidle.parse("permutation; cup: wheel(5) due 200; jug: wheel(6) due 100", unit="hours")
    assert (noidle.parse(converted.stdout), converted.stderr) == (expected, "")
    noidle_command("batch", "a.csv", "-o", "runs.csv", "--objective", "tardiness-then-makespan", *options)
    (row,) = csv.DictReader((tmp_path / "runs.csv").read_text().splitlines())
    assert (row["value"], row["bound"]) == ("0 then 11", "0 then 11")


def test_a_rule_is_dropped_only_on_request(noidle_command):
    command = "convert", "J1: M1(1) release 3", "-", "--to", "orlib"
    assert "--drop-rules" in noidle_command(*command).stderr
    assert noidle.parse(noidle_command(*command, "--drop-rules").stdout) == noidle.parse("J1: M1(1)")


def test_an_option_that_a_format_has_no_use_for_is_reported():
    with pytest.warns(noidle.NoidleWarning, match="--transpose does not apply"):
        noidle.parse("a: x(1)", transpose=True)


@pytest.mark.parametrize(
    "hints",
    [{"columns": ["a"]}, {"columns": {"a": 1}}, {"ignore_columns": 3}, {"routes": 3}, {"transposed": True}],
)
def test_a_wrong_argument_is_named(hints):
    with pytest.raises(TypeError, match=min(hints)):
        noidle.parse("a: x(1)", **hints)


@pytest.mark.parametrize("text", [LEKIN, "Dear all:\nthe plan is late.\n", "just words\n"])
def test_an_unknown_format_is_called_that(text, tmp_path):
    (tmp_path / "shop.job").write_text(text)
    with pytest.raises(noidle.InputError, match=r"no known format; --from takes .*orlib") as caught:
        noidle.read(tmp_path / "shop.job")
    assert "expected" not in str(caught.value)
