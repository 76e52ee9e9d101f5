"""Python programs: what they spell out, what they compute, and their limits."""

import pytest

import noidle_core as noidle

ROUTES = "[[(0, 5), (1, 7)], [(1, 6), (0, 4)]]"
SHOP = noidle.parse("J1: M1(5) M2(7); J2: M2(6) M1(4)")
TIMES = "durations = np.array([[5, 7], [6, 4]])\n"


@pytest.mark.parametrize(
    "text",
    [
        f"print 'Python 2'\njobs = {ROUTES}\npattern = '\\d'",
        f"    self.jobs = {ROUTES}",
        f"jobs = {ROUTES},",
        "jobs = [[(0, 05),\xa0(1, 0x7)], [(+1, 6.), (0, (4))]]",
        "data = {'machines': [[0, 1], [1, 0]], 'times': [[5, 7], [6, 4]]}",
        "jobs = [[{'machine': 0, 'time': 5}, {'machine': 1, 'time': 7}], [(1, 6), (0, 4)]]",
        f"jobs = {ROUTES}\nplt.figure(figsize=(9, 4))\nends = [[0] * 2] * 2\ndue = dates[job]",
    ],
)
def test_each_spelling_is_read_in_silence(text):
    assert noidle.parse(text) == SHOP


@pytest.mark.parametrize("name", [r"'S\u00e4ge'", r"'S\xe4ge'", "u'Säge'", "'Sä' 'ge'", "“Säge”", "‘Säge’"])
def test_a_string_means_what_it_does_in_python(name):
    assert noidle.parse(f"jobs = [[({name}, 3)], [('Säge', 2)]]").machines == ("Säge",)


def test_machines_that_look_alike_get_a_warning():
    with pytest.warns(noidle.NoidleWarning, match="how a letter is encoded, and are read as two"):
        assert noidle.parse(r"jobs = [[('Sa\u0308ge', 3)], [('Säge', 2)]]").n_machines == 2


@pytest.mark.parametrize(
    ("text", "shop", "name"),
    [
        (TIMES + "machines = np.array([[1, 2], [2, 1]]) - 1", SHOP, "machines"),
        (f"jobs = {ROUTES}\nrelease = 60 * np.array([0, 0.5])", SHOP.replace(release=[0, 30]), "release"),
        (f"jobs = {ROUTES}\ndeadline = np.full(2, 99)", SHOP, "deadline"),
        (f"jobs = {ROUTES}\nrelease = []\nrelease.append(4)", SHOP, "release"),
        (f"jobs = {ROUTES}\ntermine = np.cumsum([4, 9])", SHOP, "termine"),
        (f"jobs = {ROUTES}\njobs = jobs[:1]", SHOP, "jobs"),
    ],
)
def test_a_computed_array_is_named(text, shop, name):
    with pytest.warns(noidle.NoidleWarning, match=f'"{name}"'):
        assert noidle.parse(text) == shop


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TIMES + "machines = np.array([[1, 2], [2, 1]]).T", ':2:12: "machines" is computed'),
        (f"more = [[(0, 1)]]\njobs = {ROUTES} + more", ':2:8: "jobs" is computed'),
        ("jobs = [[('ä', 5), ('b', x)]]", ":1:26: "),
        ("jobs = [\n [(0, 5), (1, 7]]]", ":2:16: not valid Python"),
        pytest.param("jobs = " + "[" * 100_000, "nested too deeply", id="deep"),
        pytest.param("jobs = [[(0, " + "-" * 100_000 + "1)]]", "nested too deeply", id="signs"),
        pytest.param("jobs = [[(0, " + "1+" * 100_000 + "1)]]", "nested too deeply", id="sums"),
        pytest.param("jobs = [[(0, " + "9" * 5000 + ")]]", "not valid Python", id="digits"),
        pytest.param("jobs = [[(0, 0x" + "f" * 5000 + ")]]", "finite", id="hexadecimal"),
        pytest.param("jobs = [[" + "(0, x), " * 400_000 + "]]", "past 2,000,000 letters", id="long"),
    ],
)
def test_bad_programs_are_refused_with_the_cause(text, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(text)


@pytest.mark.parametrize("step", ["(0, 5)", "[0, 5.0]", "('M1', 5,)", "(0, (5))", "((0, 5))"])
def test_a_long_list_is_read_like_a_short_one(step):
    text = "jobs: list[Job] = [\n" + f"  [{step}],  # it's (one\n" * 2000 + "]"
    assert noidle.parse(text) == noidle.Instance.from_jobs([[(0, 5)]] * 2000)
