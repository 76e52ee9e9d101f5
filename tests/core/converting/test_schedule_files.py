import openpyxl
import pytest

import noidle_core as noidle

SHOP = noidle.parse('"=rye": mixer(3) oven(7.125); "007": mixer(0) oven(2); "é, x": mixer(1.5)')
RESULT = noidle.solve(SHOP)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_saved_schedule_reads_back_verifies_and_seeds_a_solve(tmp_path, suffix):
    noidle.write_schedule(RESULT, tmp_path / f"plan{suffix}")
    rows = noidle.read_schedule(tmp_path / f"plan{suffix}")
    assert rows == list(RESULT.schedule)
    assert noidle.verify(SHOP, rows) == []
    registry = noidle.Registry(installed=False)
    registry.register(
        noidle.Solver(
            name="lazy",
            summary="",
            guarantee="heuristic",
            applies=lambda *_: (True, ""),
            solve=lambda *_: None,
        )
    )
    assert noidle.solve(SHOP, initial=rows, registry=registry).schedule == RESULT.schedule


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_the_objective_travels_with_the_schedule(tmp_path, suffix):
    shop = noidle.parse("a: x(1) y(2) x(1)")
    noidle.write_schedule(noidle.solve(shop, objective="idle-then-makespan"), tmp_path / f"plan{suffix}")
    rows = noidle.read_schedule(tmp_path / f"plan{suffix}")
    assert noidle.verify(shop, rows) == []
    assert [violation.kind for violation in noidle.verify(shop, rows, objective="makespan")] == ["idle"]


def test_a_csv_file_that_a_spreadsheet_has_saved_again(tmp_path):
    (tmp_path / "plan.csv").write_text(
        "Plan;;\r\nMachine;Job;Operation;Start;End;Note\r\nmixer;=rye;1;0;3;\r\noven;=rye;2;3;10,125;hot\r\n;;;;\r\n"
        "mixer;7;1;0;0;\r\noven;7;2;1;3;\r\nmixer;é, x;1;3;4,5;\r\n;Total;;;17;\r\n",
        encoding="utf-16",
        newline="",
    )
    assert noidle.verify(SHOP, noidle.read_schedule(tmp_path / "plan.csv")) == []


def test_an_edit_in_a_workbook_is_found(tmp_path):
    noidle.write_schedule(RESULT, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.active["A2"].data_type == "s"
    book.active["E2"] = 99
    book.save(tmp_path / "plan.xlsx")
    (violation,) = noidle.verify(SHOP, noidle.read_schedule(tmp_path / "plan.xlsx"))
    assert (violation.kind, violation.job, violation.machine) == ("duration", "=rye", "mixer")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,operation,machine,start,end\na,1,x,soon,3\n", "plan:2: column 4"),
        ("job,machine\n", "no schedule"),
        ("", "no schedule"),
        ('{"version": 2, "schedule": []}', "upgrade"),
        ('{"schedule": [{"job": "a"}]}', r"schedule\[0\]"),
        ('{"schedule": null}', 'no "schedule"'),
    ],
)
def test_bad_schedule_files_name_the_place(tmp_path, text, message):
    (tmp_path / "plan").write_text(text)
    with pytest.raises(noidle.InputError, match=message):
        noidle.read_schedule(tmp_path / "plan")


def test_an_argument_of_the_wrong_type_is_named():
    for name, call in (
        ("result", lambda: noidle.write_schedule("plan.csv", RESULT)),
        ("path", lambda: noidle.write_schedule(RESULT, None)),
        ("path", lambda: noidle.read_schedule(RESULT)),
        ("encoding", lambda: noidle.read_schedule("plan.csv", encoding=1252)),
    ):
        with pytest.raises(noidle.InputError, match=f"^{name} must be"):
            call()
