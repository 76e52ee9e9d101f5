"""Choices and dates in the formats of other projects, and what happens to the rules that they cannot hold."""

import json
import random

import fjsplib
import pytest

import noidle_core as noidle

FLEXIBLE = noidle.parse("J1: M1(5)|M2(3) M2(7); J2: M1(6); J3: M2|M3(4) M1(1)|M3(2)")
LIB = {"duration_matrix": [[5, 7], [6, 4]], "machines_matrix": [[0, 1], [1, 0]]}
OPTIONS = [(0, 0, 5), (0, 1, 3), (1, 1, 7), (2, 0, 6), (3, 1, 4), (3, 2, 4), (4, 0, 1), (4, 2, 2)]
OTHERS = sorted(set(noidle.Registry().formats) - {"noidle", "json", "csv", "xlsx", "xls", "ods"})


def linked(*precedences):
    keys = ("operation", "machine", "duration")
    operations = [dict(zip(keys, option, strict=True)) for option in OPTIONS]
    return json.dumps({"operations": operations, "precedences": precedences})


def records(*rows):
    keys = ("job", "operation", "machine", "duration")
    data = [dict(zip(keys, row, strict=False)) | (row[4] if row[4:] else {}) for row in rows]
    return json.dumps({"jobs": rows[-1][0] + 1, "machines": max(row[2] for row in rows) + 1, "data": data})


def flexible_shop(rng, same_duration=False, **dates):
    def choice():
        duration = rng.randint(0, 9)
        return {
            m: duration if same_duration else rng.randint(0, 9)
            for m in rng.sample(range(3), rng.randint(1, 3))
        }

    jobs = [[choice() for _ in range(rng.randint(1, 3))] for _ in range(3)]
    return noidle.Instance.from_jobs([*jobs, [(0, 1), (1, 1), (2, 1)]], **dates)


@pytest.mark.parametrize(
    "text",
    [
        "3 3 1.6\n2 2 1 5 2 3 1 2 7\n1 1 1 6\n2 2 3 4 2 4 2 1 1 3 2\n",
        "3\t3\n2 2 1 5 2 3 1 2 7\n1 2 1 6 1 6\n2 2 3 4 2 4 2 1 1 3 2",
        linked([0, 1, 0], [3, 4, 2]),
        linked({"before": 3, "after": 4, "job": 2}, {"before": 0, "after": 1, "job": 0}),
        records(
            *[(0, 0, 0, 5), (0, 0, 1, 3), (0, 1, 1, 7), (1, 0, 0, 6)],
            *[(2, 0, 1, 4), (2, 0, 2, 4), (2, 1, 0, 1), (2, 1, 2, 2)],
        ),
    ],
)
def test_choices_are_read(text):
    assert noidle.parse(text) == FLEXIBLE


@pytest.mark.parametrize("format", ["fjs", "jsplib"])
def test_choices_survive_a_round_trip(format, tmp_path):
    for seed in range(30):
        shop = flexible_shop(random.Random(seed))
        noidle.write(shop, tmp_path / "shop", format)
        assert noidle.read(tmp_path / "shop") == shop


def test_fjsplib_reads_the_choices_that_we_write(tmp_path):
    noidle.write(FLEXIBLE, tmp_path / "shop.fjs")
    theirs = fjsplib.read(tmp_path / "shop.fjs")
    assert noidle.Instance.from_jobs([map(dict, job) for job in theirs.jobs]) == FLEXIBLE


def test_job_shop_lib_holds_choices_and_dates(tmp_path):
    for seed in range(30):
        rng = random.Random(seed)
        dates = {kind: rng.choices([None, 0, 40], k=4) for kind in ("release", "deadline", "due")}
        shop = flexible_shop(rng, same_duration=True, **dates)
        noidle.write(shop, tmp_path / "shop", "jobshoplib")
        assert noidle.read(tmp_path / "shop") == shop
    with pytest.raises(noidle.InputError, match='operation 1 of "J1" has several; fjs and jsplib'):
        noidle.write(FLEXIBLE, tmp_path / "shop", "jobshoplib")


@pytest.mark.parametrize(
    ("dates", "first", "second"),
    [
        ({"release_dates_matrix": [[2, 7], [3, 3]]}, "release 2", "release 3"),
        ({"release_dates_matrix": [[2, 0], [0, 6]]}, "release 2", ""),
        ({"deadlines_matrix": [[23, 30], [None, 0]]}, "deadline 30", "deadline 0"),
        ({"due_dates_matrix": [[9, 9], [None, 2.5]]}, "due 9", "due 2.5"),
    ],
)
def test_the_dates_of_operations_become_those_of_jobs(dates, first, second):
    expected = noidle.parse(f"J1: M1(5) M2(7) {first}; J2: M2(6) M1(4) {second}")
    assert noidle.parse(json.dumps(LIB | dates)) == expected


def test_due_dates_inside_a_job_are_reported():
    with pytest.warns(noidle.NoidleWarning, match='"due_dates_matrix", only .* last operation'):
        shop = noidle.parse(json.dumps(LIB | {"due_dates_matrix": [[1, 2], [4, 5]]}))
    assert [job.due for job in shop.jobs] == [2, 5]


def test_records_keep_their_dates():
    text = records((0, 0, 0, 5, {"release": 2}), (0, 1, 1, 7, {"due_date": 20, "weight": 3}), (1, 0, 1, 6))
    assert noidle.parse(text) == noidle.parse("J1: M1(5) M2(7) release 2 due 20 weight 3; J2: M2(6)")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 2\n1 2 1 5 1 6\n", ":2:9: this operation already has another time on machine 1"),
        ("1 2 2\n1 2 1 5 3 6\n", ":2:9: there is no machine 3"),
        ("1 2 2\n2 2 1 5 2 6 1 1", ":2: expected a number of operations.*cut off"),
        (
            json.dumps(LIB | {"release_dates_matrix": [[2, 8], [0, 0]]}),
            "J1, operation 2 has a release of its",
        ),
        (json.dumps(LIB | {"deadlines_matrix": [[22, 30], [9, 9]]}), "J1, operation 1 has a deadline of its"),
        (
            json.dumps(LIB | {"deadlines_matrix": [[9, 9], [8, None]]}),
            "J2, operation 1 has a deadline of its",
        ),
        (json.dumps(LIB | {"deadlines_matrix": [[9], [8]]}), "differ in shape"),
        (json.dumps(LIB | {"due_dates_matrix": [[9, "soon"], [8, 8]]}), 'due_dates_matrix.*"soon"'),
        (json.dumps(LIB | {"setup_times": [[1]]}), 'no "setup_times"'),
        (json.dumps(LIB | {"machines_matrix": [[0, []], [1, 0]]}), "J1, operation 2: the machine"),
        (linked([0, 1, 0], [1, 0, 0]), "circle"),
        (linked([0, 9, 0]), r"precedences\[0\] needs"),
        (records((0, 0, 0, 5), (0, 0, 0, 6)), r"data\[1\].*appears again"),
    ],
)
def test_what_cannot_be_kept_is_refused_with_the_cause(text, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(text)


@pytest.mark.parametrize("format", OTHERS)
def test_losing_due_dates_or_weights_is_a_warning(format, tmp_path):
    plain = noidle.generate("flow-shop", jobs=3, machines=2)
    with pytest.warns(noidle.NoidleWarning) as caught:
        noidle.write(plain.replace(due=[9, 8, 7], weight=[1, 2, 3]), tmp_path / "shop", format)
    said = " ".join(str(warning.message) for warning in caught)
    keeps_dates = format == "jobshoplib"
    assert "holds no weights" in said and ("holds no due dates" in said) != keeps_dates
    assert noidle.read(tmp_path / "shop") == (plain.replace(due=[9, 8, 7]) if keeps_dates else plain)


@pytest.mark.parametrize("format", OTHERS)
@pytest.mark.parametrize(
    ("rule", "addition"),
    [
        ("choice", "|M1(8)"),
        ("release", " release 3"),
        ("deadline", " deadline 50"),
        ("wait", "; wait 1"),
        ("changeover", "; changeover M1 2"),
        ("downtime", "; down M1 2 to 4"),
        ("campaign", "; campaign M1 J1 J2"),
        ("permutation", "; permutation"),
    ],
)
def test_losing_a_rule_is_refused_unless_asked_for(format, rule, addition, tmp_path):
    if rule in noidle.Registry().formats[format].holds:
        return
    text, path = "J1: M1(5) M2(7); J2: M1(8) M2(3); J3: M1(6) M2(4)", tmp_path / "shop"
    with pytest.raises(noidle.InputError, match=f"cannot hold the rule {rule}.*--drop-rules"):
        noidle.write(noidle.parse(text + addition), path, format)
    assert not path.exists()
    with pytest.warns(noidle.NoidleWarning) as caught:
        noidle.write(noidle.parse(text + addition), path, format, drop_rules=True)
    assert any("another problem" in str(warning.message) for warning in caught)
    assert noidle.read(path) == noidle.parse(text)


@pytest.mark.parametrize("format", ["noidle", "json"])
def test_the_public_plants_survive_a_round_trip(instances, format, tmp_path):
    paths = sorted((instances / "plants").glob("*.noidle"))
    assert paths
    for path in paths:
        shop = noidle.read(path)
        noidle.write(shop, tmp_path / "plant", format)
        assert noidle.read(tmp_path / "plant") == shop, path.name


def test_a_public_flexible_shop_has_its_known_optimum(instances):
    shop = noidle.read(instances / "formats" / "mk01.txt").replace(no_idle="none")
    assert (shop.n_jobs, shop.n_machines, shop.n_operations) == (10, 6, 55)
    result = noidle.solve(shop, solver="cpsat", time_limit=60)
    assert (result.status, result.makespan) == ("optimal", 40)
