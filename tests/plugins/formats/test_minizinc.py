"""What we write and read as MiniZinc data, held against MiniZinc itself."""

import json
import shutil
import subprocess

import pytest

import noidle_core as noidle

# Takes the data of the job-shop model in MiniZinc's benchmarks, and prints the routes and the least makespan.
MODEL = """
int: n_jobs;
int: n_machines;
array[1..n_jobs, 1..n_machines] of 0..n_machines - 1: job_task_machine;
array[1..n_jobs, 1..n_machines] of int: job_task_duration;
array[int] of int: on = array1d(job_task_machine);
array[int] of int: takes = array1d(job_task_duration);
array[index_set(on)] of var 0..sum(takes): ends;
constraint forall(o in index_set(on))(
    ends[o] - takes[o] >= if (o - 1) mod n_machines = 0 then 0 else ends[o - 1] endif);
constraint forall(a, b in index_set(on) where a < b /\\ on[a] = on[b])(
    ends[a] + takes[b] <= ends[b] \\/ ends[b] + takes[a] <= ends[a]);
solve minimize max(ends);
output ["[\\(on), \\(takes), \\(max(ends))]"];
"""
SHOP = noidle.parse("J1: M1(3) M2(7); J2: M2(1) M1(2)")
ANSWER = [[0, 1, 1, 0], [3, 7, 1, 2], 10]  # J2 fits beside J1
HEAD = "n_jobs = 2; n_machines = 2;\njob_task_machine = [| 0, 1 | 1, 0 |];\njob_task_duration = "
DURATIONS = [
    "[| 1: 2: | 1: 3, 7 | 2: 1, 2 |]",
    "[| 2: 1: | 7, 3 | 2, 1 |]",
    "[| 2: 1, 2 | 1: 3, 7 |]",
    "[(1, 1): 3, (2, 1): 1, (1, 2): 7, (2, 2): 2]",
    "array2d(1..2, 1..2, [2: 7, 1: 3, 3: 1, 4: 2])",
    "array2d(1..2, 1..2, [0: 3, 7, 1, 2])",
    "array2d(1..2, 1..2, [3, +7] ++ [1, 2])",
    "array2d(1..2, 1..2, [| 3, 7 | 1, 2 |])",
]


@pytest.fixture
def minizinc(tmp_path):
    """Runs the model on shop.dzn."""
    if not shutil.which("minizinc"):
        pytest.skip("minizinc is not installed")
    (tmp_path / "model.mzn").write_text(MODEL)
    command = ["minizinc", "--soln-sep", "", "--search-complete-msg", "", "model.mzn", "shop.dzn"]
    return lambda: subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)


def test_minizinc_solves_what_we_write(minizinc, tmp_path):
    noidle.write(SHOP, tmp_path / "shop.dzn")
    assert json.loads(minizinc().stdout) == ANSWER


def test_minizinc_rejects_what_we_warn_of(minizinc, tmp_path):
    with pytest.warns(noidle.NoidleWarning, match=r"will reject this file.*machines \(3\).* have 2"):
        noidle.write(noidle.parse("J1: M1(3) M2(7); J2: M3(1) M1(2)"), tmp_path / "shop.dzn")
    assert "index set" in minizinc().stderr.lower()


@pytest.mark.parametrize("durations", DURATIONS)
def test_minizinc_reads_each_spelling_as_we_do(durations, minizinc, tmp_path):
    (tmp_path / "shop.dzn").write_text(HEAD + durations)
    assert json.loads(minizinc().stdout) == ANSWER


@pytest.mark.parametrize(
    "text",
    [
        *(HEAD + durations for durations in DURATIONS),
        "m = 2; n = 2; mc = array2d(1..m, 1..n, [1,2, 2,1]); d = array2d(1..m, 1..n, [3,7, 1,2]);",
        "n = 2; m = 2; job = [| 0,3, 1,7 | 1,1, 0,2 |];",
        "n = 2; m = 2; job = [| 1,3, 2,7 | 2,1, 1,2 |];",
        "n_jobs = 2; mc = array2d(TASKS, JOBS, [1,2, 2,1]); d = array2d(TASKS, JOBS, [3,1, 7,2]);",
        "n_jobs = 2; mc = array2d(JOBS, TASKS, [1,2, 2,1]); d = array2d(1..2, 1..n_jobs, [3,1, 7,2]);",
        "JOB = {J1, J2}; mc = [| J2: 2, 1 | J1: 1, 2 |]; d = [| J1: J2: | 3, 1 | 7, 2 |];",
        "ops = [| (machine: 0, time: 3), (time: 7, machine: 1) | (1, 1), (0, 2) |];",
    ],
)
def test_indices_and_counts_say_how_an_array_is_laid_out(text):
    assert noidle.parse(text) == SHOP


@pytest.mark.parametrize(
    ("durations", "message"),
    [
        ("[| 1: 3, 7 | 1: 1, 2 |]", "appears twice"),
        ("[| 1: 3, 7 | 3: 1, 2 |]", "have a gap"),
        ("[| 1: 3, 7 | 1, 2 |]", "some have none"),
        ("[| 1: 2: 3: | 3, 7 | 1, 2 |]", "row 1 does not fit"),
    ],
)
def test_bad_indices_are_refused(durations, message):
    with pytest.raises(noidle.InputError, match=f':3:1: "job_task_duration": .*{message}'):
        noidle.parse(HEAD + durations)
