"""Each assumption offers options. Giving one reads the file as promised, and in silence."""

import re

import pytest

import noidle_core as noidle

SHOP = "J1: M1(5) M2(7); J2: M2(6) M1(4)"
FLOW = "J1: M1(5) M2(6) M3(8); J2: M1(7) M2(4) M3(3)"
TURNED = "J1: M1(5) M2(7); J2: M1(6) M2(4); J3: M1(8) M2(3)"
FOUR = "J1: M1(1) M2(5) M3(2) M4(7); J2: M1(2) M2(6) M3(1) M4(4)"
PAIRS = {"--column first=machine": SHOP, "--column all=duration": FOUR}


def arguments(option):
    flag, _, value = option.partition(" ")
    return {
        "--from": {"format": value},
        "--transpose": {"transpose": True},
        "--rows": {"rows": value},
        "--column": {"columns": dict([value.partition("=")[::2]])},
        "--routes": {"routes": value},
    }[flag]


@pytest.mark.parametrize(
    ("text", "assumed", "options"),
    [
        ("2 3\n5 7\n6 4\n8 3\n", FLOW, {"--rows machines": FLOW, "--transpose": TURNED}),
        ("J1: 1 5 2 7\nJ2: 2 6 1 4", SHOP, PAIRS),
        (
            "jobs = [[[(1, 2)], [(2, 1)]]]",
            "machines M1 M2; J1: M2(1) M1(2)",
            {
                "--column first=duration": "machines M1 M2; J1: M2(1) M1(2)",
                "--column first=machine": "J1: M1(2) M2(1)",
            },
        ),
        (
            "nJobs = 2; d = [| 5, 6, 8 | 7, 4, 3 |];",
            FLOW,
            {"--rows jobs": FLOW, "--routes FILE": "J1: M1(5) M2(6) M3(8); J2: M3(7) M1(4) M2(3)"},
        ),
        (
            "n_jobs = 2; mc = [| 1, 1 | 2, 2 |]; d = [| 5, 7 | 6, 4 |];",
            "J1: M1(5) M1(7); J2: M2(6) M2(4)",
            {
                "--rows jobs": "J1: M1(5) M1(7); J2: M2(6) M2(4)",
                "--transpose": "J1: M1(5) M2(6); J2: M1(7) M2(4)",
            },
        ),
        (
            '[{"job": "a", "machine": "saw", "time": 5}, {"job": "a", "machine": "mill", "time": 7}]',
            "a: saw(5) mill(7)",
            {"--rows steps": "a: saw(5) mill(7)"},
        ),
    ],
)
def test_each_option_of_an_assumption_does_what_it_says(text, assumed, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "FILE").write_text("1,2,3\n3,1,2\n")
    with pytest.warns(noidle.NoidleWarning, match="assumed:") as caught:
        assert noidle.parse(text) == noidle.parse(assumed)
    (warning,) = caught
    assert re.findall(r"--transpose|--\w+ [\w=-]+", str(warning.message)) == [*options]
    for option, expected in options.items():
        assert noidle.parse(text, **arguments(option)) == noidle.parse(expected)


def test_pairs_without_counts_are_assumed():
    text = "job = [| 1,5, 2,7 | 2,6, 1,4 |];"
    with pytest.warns(noidle.NoidleWarning, match="assumed: the rows are pairs"):
        assert noidle.parse(text) == noidle.parse(SHOP)
    assert noidle.parse(text, columns={"first": "machine"}) == noidle.parse(SHOP)
    with pytest.warns(noidle.NoidleWarning, match="assumed: a flow shop"):
        assert noidle.parse(text, columns={"all": "duration"}) == noidle.parse(FOUR)


def test_stating_the_number_of_machines_settles_a_gap():
    text = "jobs = [[(0, 5), (2, 7)]]\n"
    with pytest.warns(noidle.NoidleWarning, match="assumed: the machines count from 0 to 2.*n_machines"):
        assumed = noidle.parse(text)
    assert noidle.parse(text + "n_machines = 3") == assumed


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("3\n2\n20 15 30\n5 7\n6 4\n8 3\n", 3),
        ("3 2\n20 15 30\n5 7\n6 4\n8 3\n", 2),
        ("3 2\n5 7\n6 4\n8 3\n9 9 9\n", 5),
    ],
)
def test_a_stray_row_is_named_and_can_be_labelled(text, line):
    with pytest.raises(noidle.InputError, match=f':{line}: this row of 3 numbers is no part of .*"due: …"'):
        noidle.parse(text)
    labelled = noidle.parse("M1: 5 6 8\nM2: 7 4 3\ndue: 20 15 30")
    assert labelled == noidle.parse(TURNED).replace(due=[20, 15, 30])
