"""MiniZinc, OPL, Python and JSON files of named arrays."""

import ast
import json

import pytest
from shops import ROOT

import noidle_core as noidle

SAMPLES = ROOT / "tests" / "samples" / "text"
SHOP = noidle.parse("J1: M1(5) M2(7); J2: M2(6) M1(4); J3: M1(8) M2(3)")
FLOW = noidle.parse("J1: M1(5) M2(7); J2: M1(6) M2(4); J3: M1(8) M2(3)")
FLEXIBLE = noidle.parse("J1: M1(5)|M2(3) M2(7); J2: M1(6)")
ROUTES = "[[(0, 5), (1, 7)], [(1, 6), (0, 4)], [(0, 8), (1, 3)]]"
MACHINES, TIMES = [[0, 1], [1, 0], [0, 1]], [[5, 7], [6, 4], [8, 3]]
TABLES = "mc = [| 1, 2 | 2, 1 | 1, 2 |];\nd = [| 5, 7 | 6, 4 | 8, 3 |];\n"
PROGRAM = '''"""A job shop. For example:
jobs_data = [[(0, 1)]]
"""
import collections, os

def main() -> None:
    os.remove("shop.py"); raise SystemExit
    # jobs_data = [[(0, 2)]]
    jobs_data: list[list[tuple[int, int]]] = [  # task = (machine_id, processing_time).
        [(0, 5), (1, 7)],  # Job0's
        [(1, 6),  # the longest
         (0, 4),],
        [(0, 8), (1, 3)],
    ]
    machines_count = 1 + max(task[0] for job in jobs_data for task in job)
    all_tasks = {}
    ends = [[None] * 2 for job in jobs_data]
    machine_colours = ["red", "blue", "green"]
    print(f"{len(jobs_data)} jobs (", sep="")
'''


@pytest.mark.parametrize(
    "name", ["jobs_data.py.txt", "jobs_data.json", "shop.dzn", "shop_opl.dat", "matrices.json"]
)
def test_the_samples_are_one_shop(name):
    assert noidle.read(SAMPLES / name) == noidle.parse("J1: M1(5) M2(7); J2: M2(6) M1(4)")


@pytest.mark.parametrize(
    "text",
    [
        PROGRAM,
        ROUTES,
        f"data['jobs'] = ({ROUTES})",
        "shop = (((1, 5), (2, 7)), ((2, 6), (1, 4)), ((1, 8), (2, 3)))",
        f"import numpy as np\nmachines = np.array({MACHINES}, dtype=int)\ntimes = np.array({TIMES})\n",
        f"% a comment\nn = 3; m = 2; /* another */ horizon = 99;\n{TABLES}".rstrip(";\n"),
        "n = 3;\nmach = array2d(0..n-1, 1..2, [0,1,1,0,0,1]);\ndur = array2d(1..n, STEP, [5,7,6,4,8,3,]);",
        "JOB = anon_enum(3);\na = array2d(JOB, OPS, [5,7,6,4,8,3]);\nb = array2d(JOB, OPS, [0,1,1,0,0,1]);",
        "n_jobs = 3; n_mach = 2;\nmachine = [0,1,1,0,0,1];\nduration = [5,7,6,4,8,3];\n",
        "nJobs = 3;\nmachine = [| 0, 1, 0 | 1, 0, 1 |];\ntime = [| 5, 6, 8 | 7, 4, 3 |];\n",
        "/* OPL */\nnbJobs = 3;\nOps = [[<0 5> <1 7>] // one\n [<1, 6>, <0, 4>] [<0,8>,<1,3.0>]];",
        "nbJobs = 3;\nMachines = [[1 2] [2 1] [1 2]];\nDurations = [[5 7] [6 4] [8 3]];\n",
        json.dumps({"jobs_data": ast.literal_eval(ROUTES)}),
        json.dumps({"processing_order": MACHINES, "processing_times": TIMES, "jobs": 3, "optimum": 20}),
        json.dumps({"czasy": TIMES, "kolejnosc": MACHINES}),
        json.dumps([[[str(number) for number in step] for step in job] for job in ast.literal_eval(ROUTES)]),
        json.dumps([[[machine, f"{time}.0"] for machine, time in job] for job in ast.literal_eval(ROUTES)]),
        json.dumps([{"machines": MACHINES, "p": TIMES}]),
    ],
)
def test_each_spelling_is_read_in_silence(text):
    assert noidle.parse(text) == SHOP


def test_a_program_is_never_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.py").write_text(PROGRAM + "main()\n")
    assert noidle.read("shop.py") == SHOP and (tmp_path / "shop.py").exists()


@pytest.mark.parametrize(
    "text",
    [
        'jobs = {"cup": [("wheel", 5), ("kiln", 0.5)], "jug": [("kiln", 6), ("wheel", 4)]}',
        "JOB = {cup, jug};\nMACHINE = {wheel, kiln};\nmc = [| wheel, kiln | kiln, wheel |];\nd = [| 5, 0.5 | 6, 4 |];",
        'Jobs = {"cup" "jug"};\nMachines = {"wheel" "kiln"};\nOps = [[<0,5>, <1,0.5>], [<1,6>, <0,4>]];',
    ],
)
def test_names_and_decimals_are_kept(text):
    assert noidle.parse(text) == noidle.parse("cup: wheel(5) kiln(0.5); jug: kiln(6) wheel(4)")


@pytest.mark.parametrize(
    "text",
    [
        "jobs = [[[(5, 0), (3, 1)], [(7, 1)]], [[(6, 0)]]]",
        "jobs = [[[(0, 5), (1, 3)], [(1, 7)]], [[(0, 6)]]]",
        "Params = <2, 2>;\nOps = {<2,1,1>, <1,1,0>, <3,2,0>};\nModes = {<1,1,5>, <1,2,3>, <2,2,7>, <3,1,6>};",
        "no_mach = 2;\ntasks = [1..2, 3..3];\noptts = [{1,2}, {3}, 4..4];\n"
        "optt_mach = [1,2,2,1];\noptt_dur = [5,3,7,6];",
    ],
)
def test_choices_are_kept(text):
    assert noidle.parse(text) == FLEXIBLE


def test_a_table_with_a_sep_line_is_no_data_file():
    assert noidle.parse("sep=;\njob;machine;duration (min);\ncup;wheel;5;\n").n_operations == 1


def test_dates_are_kept():
    shop = noidle.parse(TABLES + "release = [0, 2, 0]; due_date = [9, 8, 7]; w = [1, 2, 3];")
    assert shop == SHOP.replace(release=[0, 2, 0], due=[9, 8, 7], weight=[1, 2, 3])


def test_several_lists_are_a_collection():
    assert noidle.parse(f"small = [[(0, 1)]]\nlarge = {ROUTES}\n", instance="large") == SHOP


@pytest.mark.parametrize(
    ("text", "shop", "message"),
    [
        (f"nbJobs = 3;\nOpDurations = {TIMES};", FLOW, "3 jobs on 2 machines.*no routes.*--routes"),
        ("n = 3; m = 2; p = [| 5, 6, 8 | 7, 4, 3 |];", FLOW, "a row is a machine"),
        (json.dumps(TIMES), FLOW, "a row is a job"),
        ('{"seq": [[0, 1, 0], [1, 0, 1]], "p": [[5, 6, 8], [7, 4, 3]]}', SHOP, "a column is a job"),
        ("jobs = [[(5, 0), (7, 1)], [(6, 1), (4, 0)], [(8, 0), (3, 1)]]", SHOP, r"are \(duration, machine\)"),
        (TABLES + "energy = [1, 2];", SHOP, '"energy" is ignored'),
        (TABLES + "setup = 4;", SHOP, '"setup" is ignored'),
        (f"jobs = {ROUTES}\njobs.append([(0, 1)])", SHOP, 'goes on to change "jobs"'),
        (f"jobs = {ROUTES}\njobs[0][1] = (0, 1)", SHOP, 'goes on to change "jobs"'),
        (f"jobs = {ROUTES}\ndue = [9] * 3", SHOP, '"due" is ignored'),
    ],
)
def test_what_is_assumed_or_left_out_is_reported(text, shop, message):
    with pytest.warns(noidle.NoidleWarning, match=message):
        assert noidle.parse(text) == shop


def test_matrices_can_be_transposed():
    assert noidle.parse("[[5, 6, 8], [7, 4, 3]]", transpose=True) == FLOW
    text = json.dumps({"machines": [[0, 1], [1, 0]], "durations": [[5, 6], [7, 4]]})
    assert noidle.parse(text, transpose=True) == noidle.parse("J1: M1(5) M2(7); J2: M2(6) M1(4)")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"jobs_data = {ROUTES} * 2", ':1:13: "jobs_data" is computed here, and the file is never run'),
        ("jobs_data = [\n  [(0, 5), (1, seven)]]", ':2:16: "jobs_data" is computed here'),
        ("jobs_data = [\n  [(0, 5), (1, 7)],", ":2:20: .*cut off"),
        ("\njobs_data = [[(0, 5), (1, 7, 2)]]", ':2:1: "jobs_data": job 1, operation 2: expected a pair'),
        ("jobs_data = [[(0, 5), (1, -7)]]", "job 1, operation 2: the duration -7 is negative"),
        ("jobs_data = [[(0, 5)], []]", "job 2: expected a list"),
        ("nbMchs = 2;\nOps = [[<0,5>], [<2,6>]];", ':2:1: "Ops": job 2, operation 1: there is no machine 2'),
        ("nbJobs = 3;\nOps = [[<0,5>], [<1,6>]];", "expected 3 jobs, but found 2"),
        ("nbMchs = 99999999999;\nOps = [[<0,5>]];", "past the limit"),
        ("n = 2;\nd = array2d(1..n, 1..2, [5, 7, 6]);", ':2:1: "d": expected 4 values, but found 3'),
        ("d = array2d(A, B, [5, 7, 6, 4]);", "does not give the sizes"),
        ("A = array1d(array2d(A, A, [1]));", "does not give the sizes"),
        ("d = [| 5, 7 | 6 |];", "row 2 has 1 numbers"),
        ("d = [| 5, 7 |\n 6; 4 |];", ':2:3: unexpected ";"'),
        ("mc = [| 0, 1 |];", "no matrix of durations"),
        (TABLES + "d = 4;", ':3:1: "d" is set twice'),
        (TABLES + "setup_time = [| 0, 1 | 1, 0 |];", ':3:1: "setup_time": noidle reads no such array'),
        (TABLES + "deadline = [9, 9];", "a date for each job"),
        ("n = 3;\ncapacity = 5;\n", "holds no shop"),
        ('{"a": [[5, 7], [6, 4]], "b": [[9, 8], [3, 3]]}', 'name one matrix "durations"'),
        ('{"machines": [[0, 1], [1]], "times": [[5, 7], [6, 4]]}', "shape differs"),
        (
            '{"seq": [[null, 1], [1, 0]], "p": [[5, 7], [6, 4]]}',
            '"seq": job 1, operation 1: the machines must',
        ),
        ('// exported\n{"seq": [[0]], "p": [[5]]}', ":1:1: not valid JSON"),
        pytest.param("%\nd = " + "[" * 100_000, "nested too deeply", id="deep"),
        pytest.param("d = [| " + "9" * 5000 + " |];", "finite", id="long"),
    ],
)
def test_bad_files_are_refused_with_the_cause(text, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(text)


def test_python_reads_what_we_write(tmp_path):
    noidle.write(SHOP, tmp_path / "shop.py")
    assert ast.literal_eval(ast.parse((tmp_path / "shop.py").read_text()).body[-1].value) == ast.literal_eval(
        ROUTES
    )


@pytest.mark.parametrize("name", ["shop.dzn", "shop.dat"])
def test_jobs_of_different_lengths_do_not_fit_an_array(name, tmp_path):
    with pytest.raises(noidle.InputError, match="equally many operations"):
        noidle.write(noidle.parse("J1: M1(1); J2: M1(1) M2(1)"), tmp_path / name)


@pytest.mark.parametrize("format", ["dzn", "opl", "jobs-data"])
def test_a_row_may_be_longer_than_a_token(format, tmp_path):
    shop = noidle.Instance.from_jobs([[(step, step) for step in range(2500)]])
    noidle.write(shop, tmp_path / "shop", format)
    assert noidle.read(tmp_path / "shop") == shop
