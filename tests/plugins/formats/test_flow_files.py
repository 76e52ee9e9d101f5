"""Flow shops as bare or labelled matrices, the blocks after them, and their look-alikes."""

import warnings

import pytest
from shops import ROOT

import noidle_core as noidle

SAMPLES = ROOT / "tests" / "samples" / "text"
SHOP = noidle.parse("J1: M1(5) M2(7); J2: M1(6) M2(4); J3: M1(8) M2(3)")
TURNED = noidle.parse("J1: M1(5) M2(6) M3(8); J2: M1(7) M2(4) M3(3)")
TWO_JOBS = "J1: M1(5) M2(7) {}; J2: M1(6) M2(4) {}"
PAIRS = "2 2\n0 5 1 7\n0 6 1 4\n"


def sample(name):
    return (SAMPLES / name).read_text()


@pytest.mark.parametrize(
    ("text", "reading", "other", "row"),
    [
        (sample("job_rows.txt"), SHOP, TURNED, "job"),
        (sample("header_two_lines.txt"), SHOP, TURNED, "job"),
        (sample("machines_first_rows.txt"), SHOP, TURNED, "machine"),
        (sample("machines_first.txt"), TURNED, SHOP, "machine"),
        ("2\n3\n5 7\n6 4\n8 3\n", SHOP, TURNED, "job"),
        ("# rows are machines, columns are jobs\n2 3\n5 7\n6 4\n8 3\n", TURNED, SHOP, "machine"),
    ],
)
def test_a_matrix_that_fits_two_readings_states_its_own(text, reading, other, row):
    stated = f"{reading.n_jobs} jobs on {reading.n_machines} machines, in which a row is a {row}.*--transpose"
    with pytest.warns(noidle.NoidleWarning, match=stated):
        assert noidle.parse(text) == reading
    assert noidle.parse(text, transpose=True) == other


@pytest.mark.parametrize("text", [sample("open_square.txt"), "5 2 7\n1 9 3\n8 4 6\n"])
def test_a_square_matrix_may_be_an_open_shop(text):
    with pytest.warns(noidle.NoidleWarning, match="open shop.*--transpose"):
        assert [step.duration for step in noidle.parse(text).jobs[0].operations] == [5, 2, 7]
    assert [step.duration for step in noidle.parse(text, transpose=True).jobs[0].operations] == [5, 1, 8]


@pytest.mark.parametrize(
    "text",
    [
        sample("machine_lines.txt"),
        "3 2\n5 6 8\n7 4 3\n",
        "jobs machines\n3 2\n5 7\n6 4\n8 3\n",
        "Number of machines, number of jobs:\n2 3\n5 7\n6 4\n8 3\n",
        "# n_machines n_jobs\n2 3\nprocessing times\n5 6 8\n7 4 3\n",
        "# a comment\n3 2\nJ1: 5 7\nJ2: 6 4  # another\n\nJ3: 8 3",
        "M1: [5, 6, 8]\nM2: [7, 4, 3]\n",
        "M1: 5,6,8\nM2: 7,4,3\n",
        "M1 5 6 8\nM2 7 4 3\n",
        "Job: 1 2 3\nM1: 5 6 8\nM2: 7 4 3\n",
    ],
)
def test_a_matrix_that_says_what_its_rows_are_is_silent(text):
    assert noidle.parse(text) == SHOP


def test_naming_taillards_layout_settles_the_doubt():
    assert noidle.parse(sample("machines_first.txt"), "taillard-flow") == TURNED
    assert noidle.parse(sample("machines_first.txt"), "taillard-flow", transpose=True) == SHOP


def test_labelled_rows_keep_names_decimals_and_dates():
    shop = noidle.parse("Machine A: 5 6,5\nMachine B: 7.25 4\nDue date: 30 20\n")
    assert shop == noidle.parse(
        'J1: "Machine A"(5) "Machine B"(7.25) due 30; J2: "Machine A"(6.5) "Machine B"(4) due 20'
    )
    with pytest.warns(noidle.NoidleWarning, match="a row is a machine.*labels do not say"):
        assert noidle.parse("saw: 5 6 8\nlathe: 7 4 3").machines == ("saw", "lathe")
    with pytest.warns(noidle.NoidleWarning, match='"Total" is ignored'):
        assert noidle.parse("M1: 5 6 8\nM2: 7 4 3\nTotal: 12 10 11") == SHOP


def test_labelled_pairs_are_no_flow_shop():
    with pytest.warns(noidle.NoidleWarning, match="pairs of a machine and a duration"):
        assert noidle.parse("J1: 1 5 2 7\nJ2: 2 6 1 4") == noidle.parse("J1: M1(5) M2(7); J2: M2(6) M1(4)")


CHANGEOVERS = "; changeover M1 2 from J1 to J2; changeover M1 3 from J2 to J1; changeover M2 1 from J1 to J2"
SETUPS = "SSD\nM0\n0 2\n3 0\nM1\n0 1\n0 0\n"
DATES = "Reldue\n4 30 -1 2\n-1 -1 -1 -1\n"
DATED = TWO_JOBS.format("release 4 due 30 weight 2", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (sample("setups.txt"), TWO_JOBS.format("", "") + CHANGEOVERS + "; changeover M2 2 from J2 to J1"),
        (sample("duedates.txt"), TWO_JOBS.format("due 30 weight 2", "due 20")),
        (PAIRS + "SSD\nM1\n-1 2\n3 -1\nM2\n-1 1\n0 -1\n", TWO_JOBS.format("", "") + CHANGEOVERS),
        (PAIRS + SETUPS + "LBCmax: 16\n" + DATES.upper(), DATED + CHANGEOVERS),
        (PAIRS + DATES + SETUPS, DATED + CHANGEOVERS),
        ("2 2\nprocessing times :\n5 6\n7 4\n" + DATES, DATED),
    ],
)
def test_setups_and_dates_after_the_durations_are_kept(text, expected):
    assert noidle.parse(text) == noidle.parse(expected)


@pytest.mark.parametrize(
    ("block", "message"),
    [("SSD\nM0\n9 2\n3 0\nM1\n0 1\n2 0\n", "diagonals"), ("Reldue\n-1 9 5 2\n-1 9 1 1\n", "earliness")],
)
def test_what_a_block_loses_is_reported(block, message):
    with pytest.warns(noidle.NoidleWarning, match=message):
        noidle.parse(PAIRS + block)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sample("open_taillard.txt"), ":2: by Taillard's labels, this is an open shop"),
        ("2 2\nprocessing times :\n5 6\n4 3\nmachines :\n1 2\n2 1\n", "open shop"),
        ("# Open shop, 3 jobs\n" + sample("open_square.txt"), ":2: .*open shop"),
        ("openshop\n" + sample("job_rows.txt"), ":2: .*open shop"),
        (sample("fjs_setups.txt"), ":4: more numbers follow the last of the 2 jobs"),
        ("2 2\n2 2 1 5 2 3 1 2 7\n1 1 1 6\n\n0 1\n1 0\n", ":5: more numbers follow the last of the 2 jobs"),
        ("2 2 1\n2 1 1 5 1 2 7 30\n1 1 1 6 20\n", ":2: more numbers follow the last of this job's"),
        (PAIRS + SETUPS[:-4], "expected 2 rows of setup times, but found 1; is the file cut off"),
        (PAIRS + "SSD\nM0\n0 2\n3 0\n", "expected 2 rows of setup times, but found 0"),
        (PAIRS + "SSD\n", 'the block "SSD" after this line is empty'),
        (PAIRS + "SSD\nM1\n0 2\n3 0\nM0\n0 1\n2 0\n", ":9: expected the setup times of M2"),
        (PAIRS + "SSD\nM0\n0 -2\n3 0\nM1\n0 1\n2 0\n", ":6:3: .*negative"),
        (PAIRS + DATES + "DDW\n1 2\n3 4\n", 'does not read the block "DDW"'),
        (PAIRS + "Reldue\n30 2\n20 1\n", ":5: expected 4 dates and weights"),
        ("3 2\n5 6 8.5\n7 4 3\n", ':2:5: expected a whole number, but found "8.5"'),
        ("3 2 21\n5 6 8\n7 4 3\n", "expected 3 rows of jobs"),
        ("M1: 5 6 8\nM2: 7 4\n", ":2:1: expected 3 numbers"),
        ("M1: 5 6 8\nM1: 7 4 3\n", ':2:1: the label "M1" appears again'),
        ("M1: 5 6 8\nM2: 7 x 3\n", ':2:1: the duration "x"'),
        ("3 3\nM1: 5 6 8\nM2: 7 4 3\n", ":1:1: the header does not fit.*cut off"),
    ],
)
def test_bad_files_are_refused_with_the_cause(text, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(text)


def test_a_job_shop_with_spelled_out_labels_is_no_open_shop():
    assert noidle.parse("2 2\nProcessing times\n5 7\n6 4\nMachines\n1 2\n1 2\n").n_operations == 4


def test_a_format_that_we_do_not_read_is_told_so():
    with pytest.raises(noidle.InputError, match=r"(?s)no known format.*dzn.*orlib"):
        noidle.read(SAMPLES / "lekin.job")


def test_the_public_files_read_without_a_doubt(instances):
    with warnings.catch_warnings(action="error"):
        for folder in ("formats", "flowshop", "jobshop"):
            assert all(noidle.read_all(path) for path in (instances / folder).iterdir())
