"""The text and JSON formats of the literature."""

import json

import pytest
from shops import routes_of

import noidle_core as noidle

ROUTES = [[("M1", 5), ("M3", 6), ("M2", 7)], [("M2", 8), ("M1", 9), ("M3", 4)]]
LIB = {"name": "x", "duration_matrix": [[5, 6, 7], [8, 9, 4]], "machines_matrix": [[0, 2, 1], [1, 0, 2]]}


@pytest.mark.parametrize(
    "text",
    [
        "# a comment\n2 3\n0 5 2 6 1 7\n1 8 0 9 2 4\n",
        "2\t3\r\n\r\n0 5 2 6 1 7 -1 -1\r\n1 8\xa00 9 2 4 -1 -1",
        "2 3\n5 6 7\n8 9 4\n1 3 2\n2 1 3\n",
        "Nb of jobs, Nb of Machines\n2 3 11 22 30 20\nTimes\n5 6 7\n8 9 4\nMachines\n1 3 2\n2 1 3\n",
        "2 3\n0 2 1\n1 0 2\n5 6 7\n8 9 4\n",
        "2 3\nMachine order\n1 3 2\n2 1 3\n\n# Processing times\n5 6 7\n8 9 4\n",
        "#Num of jobs: 2\n#Num of machines: 3\n0 5 2 6 1 7\n1 8 0 9 2 4\n",
        "job  time machine  time machine  time machine\n--- ---\n1  5 1 6 3 7 2\n2  8 2 9 1 4 3\n",
        "2 3 1.00\n3 1 1 5 1 3 6 1 2 7\n3 1 2 8 1 1 9 1 3 4\n",
        "2 3\n3 1 1 5 1 3 6 1 2 7\n3 1 2 8 1 1 9 1 3 4\n",
        json.dumps(LIB | {"release_dates_matrix": [[0] * 3] * 2, "deadlines_matrix": [[None] * 3] * 2}),
    ],
)
def test_each_layout_is_detected_from_its_content(text):
    assert routes_of(noidle.parse(text)) == ROUTES


def test_in_a_flow_shop_file_a_row_is_a_machine():
    assert routes_of(noidle.parse("3 2\n1 2 3\n4 5 6\n"))[2] == [("M1", 3), ("M2", 6)]


def test_two_meanings_are_never_guessed_between():
    text = "2 2\n0 5\n1 7\n"
    with pytest.raises(noidle.InputError, match=r"orlib and taillard-flow.*--from"):
        noidle.parse(text)
    assert noidle.parse(text, "orlib").n_operations == 2
    assert noidle.parse(text, "taillard-flow").n_operations == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Jobs: 3\nMachines: 2\n0 0 5 1 7\n1 1 6 0 4\n", "expected 3 rows.*cut off"),
        ("1000000000 5\n0 1\n", "past the limit"),
        ("2 3\n0 5 2 6 1 7\n1 8 0 9 3 4\n", ":3:9: there is no machine 3"),
        ("2 3\n0 5 2 6 1 7\n1 8 0 9.5 2 4\n", "9.5"),
        (
            '{"jobs": 2, "machines": 1, "data": [{"job": 0, "operation": 0, "machine": 0, "duration": 1}]}',
            "job 1",
        ),
        ("\x1f\n 0 85 83 ", "should be a header"),  # found by fuzzing
        ("[" * 100_000, "nested"),
    ],
)
def test_bad_files_are_refused_with_the_cause(text, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(text)


@pytest.mark.parametrize(
    ("file", "count", "member", "twin"),
    [
        ("jobshop1.txt", 82, "ft06", "jobshop/ft06.txt"),
        ("tai15_15.txt", 10, "tai15_15-1", "jobshop/ta01.txt"),
        ("tai20_5.txt", 10, "tai20_5-1", "flowshop/tfs001.txt"),
        ("ft06-hurink.txt", 1, None, "jobshop/ft06.txt"),
        ("la01.json", 1, None, "jobshop/la01.txt"),
        ("ft06-job-shop-lib.json", 1, None, "jobshop/ft06.txt"),
    ],
)
def test_public_files_equal_their_twins(instances, file, count, member, twin):
    assert len(noidle.read_all(instances / "formats" / file)) == count
    assert noidle.read(instances / "formats" / file, instance=member) == noidle.read(instances / twin)


def test_the_odd_public_files(instances):
    ragged, heller = (
        noidle.read(instances / "formats" / f"{name}.txt") for name in ("dct-short-100-10000-1", "hel2")
    )
    assert (ragged.n_jobs, ragged.n_machines, ragged.n_operations) == (2162, 100, 10_000)
    assert (heller.n_jobs, heller.n_machines, heller.n_operations, (heller.ticks == 0).sum()) == (
        20,
        10,
        200,
        4,
    )
