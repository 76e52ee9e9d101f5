import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart
from openpyxl.comments import Comment

import noidle_core as noidle

SHOP = "a: x(1) y(2)"
PLAN = "job,operation,machine,start,end\na,1,x,0,1\na,2,y,1,3\n"

# Makes a change during the search.
MEDDLER = """
import os, pathlib, shutil
import noidle_core as noidle

def in_use(*_):
    raise PermissionError(13, "Access is denied")

def solve(shop, context):
    {}
    return noidle.Answer(starts=[0, 1])

@noidle.hookimpl
def noidle_solvers():
    return [noidle.Solver(name="m", summary="", guarantee="exact", applies=lambda *_: (True, ""), solve=solve)]
"""


@pytest.fixture
def solve_while(noidle_command, tmp_path):
    def run(change, *options, **settings):
        (tmp_path / "meddler.py").write_text(MEDDLER.format(change))
        return noidle_command("solve", SHOP, "--plugin=meddler.py", "--solver=m", *options, **settings)

    return run


def is_valid(path):
    return noidle.verify(noidle.parse(SHOP), noidle.read_schedule(path)) == []


def saved(path):
    noidle.write_schedule(noidle.solve(noidle.parse(SHOP), objective="idle-then-makespan"), path)
    return path


def refusal(noidle_command, path):
    before = path.read_bytes()
    done = noidle_command("solve", SHOP, "--initial", path.name, "-o", path)
    assert (done.returncode, done.stdout, path.read_bytes()) == (2, "", before)
    return done.stderr


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_plain_schedule_is_improved_in_place(noidle_command, tmp_path, suffix):
    path = saved(tmp_path / f"plan{suffix}")
    assert noidle_command("solve", SHOP, "--initial", path, "-o", path).returncode == 0
    assert is_valid(path)


def test_additions_to_a_csv_file_are_not_dropped(noidle_command, tmp_path):
    (tmp_path / "plan.csv").write_text("Week 7\n" + PLAN.replace("end", "end,Note").replace(",3", ",3,,rush"))
    assert 'the column "Note", column 7, 1 row of remarks' in refusal(noidle_command, tmp_path / "plan.csv")


def test_additions_to_a_workbook_are_not_dropped(noidle_command, tmp_path):
    book = openpyxl.load_workbook(path := saved(tmp_path / "plan.xlsx"))
    book.active["G1"], book.active["A2"].comment = "Who", Comment("rush", "me")
    book.active.add_chart(BarChart())
    book.create_sheet("Costs").sheet_state = "hidden"
    book.save(path)
    assert 'the column "Who", the sheet "Costs", comments, charts' in refusal(noidle_command, path)


def test_additions_to_a_json_file_are_not_dropped(noidle_command, tmp_path):
    document = json.loads((path := saved(tmp_path / "plan.json")).read_text())
    document["week"] = document["schedule"][1]["note"] = 7
    path.write_text(json.dumps(document))
    assert 'the key "week", the key "note"' in refusal(noidle_command, path)


def test_additions_during_the_search_are_not_dropped(solve_while, tmp_path):
    (tmp_path / "plan.csv").write_text(PLAN.replace("1,3", "2,4"))  # not yet optimal
    edited = PLAN.replace("end", "end,Note")
    solve_while(f"pathlib.Path('plan.csv').write_text({edited!r})", "--initial=plan.csv", "-o", "plan.csv")
    assert (tmp_path / "plan.csv").read_text() == edited and is_valid(tmp_path / "plan-1.csv")


def test_what_a_sheet_cannot_hold_is_refused_before_solving(noidle_command):
    for shop in ("a * 524288: x(1) y(1)", "a" * 40_000 + ": x(1)"):
        done = noidle_command("solve", "-", "-o", "plan.xlsx", stdin=shop)
        assert (done.returncode, done.stdout) == (2, "") and done.stderr.startswith("plan.xlsx: ")


def test_files_that_cannot_be_replaced_are_saved_beside(solve_while, tmp_path):
    for name in ("plan.xlsx", "plan-1.xlsx"):
        (tmp_path / name).write_text("earlier")
    done = solve_while("pathlib.Path.replace = in_use", "-o", "plan.xlsx", "--gantt=plan.svg")
    assert done.returncode == 2 and "Saved as plan-2.xlsx" in done.stderr and "plan-1.svg" in done.stderr
    assert is_valid(tmp_path / "plan-2.xlsx") and (tmp_path / "plan-1.svg").stat().st_size
    assert (tmp_path / "plan.xlsx").read_text() == (tmp_path / "plan-1.xlsx").read_text() == "earlier"
    assert not list(tmp_path.glob(".noidle*"))


def test_a_result_outlives_its_folder(solve_while, tmp_path):
    (tmp_path / "share").mkdir()
    done = solve_while("shutil.rmtree('share')", "-o", "share/plan.csv", env={"TMPDIR": str(tmp_path)})
    assert is_valid(Path(done.stderr.partition("Saved as ")[2].removesuffix(" instead.\n")))


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(("options", "name"), [(["-o", "plan.csv"], "plan.csv"), ([], "result-1.json")])
def test_a_result_outlives_standard_output(tmp_path, options, name):
    command = [sys.executable, "-m", "noidle_core", "solve", SHOP, *options]
    with open("/dev/full", "wb") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, cwd=tmp_path)
    assert done.returncode == 2 and done.stderr.startswith("standard output: cannot write it")
    assert is_valid(tmp_path / name)
