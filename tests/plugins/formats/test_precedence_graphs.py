import json

import pytest

import noidle_core as noidle

# Operation 0 comes before 1 and 2, which both come before 3, and that before 4.
DIAMOND = "# a comment\n5 5 2\n0 1\n0 2\n1 3\n2 3\n3 4\n2 0 1 1 2\n1 1 2\n1 0 3\n1 0 1\n1 1 4\n"
EXPECTED = """
J1: M1(1)|M2(2); J2: M2(2); J3: M1(3); J4: M1(1) M2(4)
link J1 to J2; link J1 to J3; link J2 J3 to J4
"""


def test_a_graph_is_cut_into_jobs_where_it_branches_or_joins():
    assert noidle.parse(DIAMOND) == noidle.parse(EXPECTED)


@pytest.mark.parametrize("format", ["fajsp", "jsplib"])
def test_links_come_back(format, tmp_path):
    noidle.write(shop := noidle.parse(EXPECTED), path := tmp_path / "out", format)
    assert noidle.read(path) == shop
    assert format == "fajsp" or len(json.loads(path.read_text())["precedences"]) == 5
    with pytest.raises(noidle.InputError, match="its links have waits"):
        noidle.write(noidle.parse(EXPECTED.strip() + " wait 2"), path, format)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 4\n", "3 9\n", ":7:.*no operation 9"),
        ("3 4\n", "3 0\n", "circle"),
        ("1 1 2\n1 0 3", "1 1 2\n2 0 3", ":10:.*number of choices"),
        ("1 1 4", "1 2 4", ":12:"),
        ("1 1 4\n", "", "cut off"),
    ],
)
def test_a_fault_is_shown_in_its_place(old, new, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(DIAMOND.replace(old, new), "fajsp")
