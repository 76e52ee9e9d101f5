import json

import jsonschema
import pytest
from plants import plants
from shops import ROOT

import noidle_core as noidle

SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "docs" / "instance.schema.json").read_text()))
STEP = {"machine": "x", "duration": 1}


def document(job=(), step=STEP, **fields):
    return {"version": 2, "jobs": [{"name": "a", "operations": [step], **dict(job)}], **fields}


def test_every_plant_fits_the_schema_and_comes_back(tmp_path):
    SCHEMA.check_schema(SCHEMA.schema)
    for number, case in enumerate(plants(60)):
        shop = case.shop.replace(start="2027-01-04 06:00:30", unit="days") if number % 3 == 0 else case.shop
        noidle.write(shop, tmp_path / "plant.json")
        SCHEMA.validate(json.loads((tmp_path / "plant.json").read_text()))
        assert noidle.read(tmp_path / "plant.json") == shop


def test_a_plain_shop_is_version_1_until_it_has_a_unit():
    shop = noidle.parse("a: x(1)")
    for version, each in enumerate([shop, shop.replace(unit="hours")], 1):
        SCHEMA.validate(each.to_dict())
        assert each.to_dict()["version"] == version and noidle.Instance.from_dict(each.to_dict()) == each


def test_times_may_be_text():
    written = document(
        {"due": "05/01/2027", "release": "2027-01-04 07:00"},
        {"machine": "x", "duration": "1:30"},
        start="2027-01-04 06:00",
        unit="hours",
        hours=[{"machine": "x", "hours": "Mon-Fri"}],
        downtime=[{"machine": "x", "start": "13/01/2027", "end": "13/01/2027"}],
    )
    SCHEMA.validate(written)
    assert noidle.parse(json.dumps(written)) == noidle.parse(
        "start 2027-01-04 06:00; unit hours; down x 210 to 234; down x 114 to 162 every 168; a: x(1.5) release 1 due 42"
    )


def test_the_options_serve_a_document_without_a_start():
    text = json.dumps(document({"due": "01/05/2027"}))
    assert noidle.parse(text, start="2027-01-04", unit="days", dates="month-first").jobs[0].due == 2
    with pytest.raises(noidle.InputError, match=r"\$.jobs\[0\].due: .* --dates"):
        noidle.parse(text, start="2027-01-04", unit="days")


@pytest.mark.parametrize(
    ("option", "message"),
    [({"start": "2027-02-01"}, "move with --start"), ({"unit": "hours"}, "its unit is days")],
)
def test_options_that_change_what_the_numbers_mean_are_reported(option, message):
    with pytest.warns(noidle.NoidleWarning, match=message):
        noidle.parse(json.dumps(document({"due": 3}, start="2027-01-04", unit="days")), **option)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (document({"due": 3}, version=1), 'need "version": 2'),
        (document(unit="hours", version=1), 'need "version": 2'),
        (document(version=4), "upgrade noidle"),
        (document({"dew": 3}), r"extra fields found \(dew\) at \$.jobs\[0\]"),
        (document({"weight": -1}), 'job "a": the weight -1 is negative'),
        (document(step={**STEP, "choices": [STEP]}), r"operations\[0\]: an operation has either"),
        (document(step={"machine": "x"}), r"operations\[0\]: an operation has either"),
        (document(step={"choices": []}), "at least one machine"),
        (document(step={**STEP, "wait": {"least": -1}}), r"operations\[0\].wait: the wait -1 is negative"),
        (document(step={**STEP, "wait": 5}), r"operations\[0\].wait"),
        (document(changeovers=[{**STEP, "from": "a"}]), r"\$.changeovers\[0\]: a changeover names both"),
        (document(downtime=[{"machine": "x", "start": 1}]), r"missing at \$.downtime\[0\].end"),
        (document(downtime={"machine": "x"}), r"\$.downtime"),
        (document(campaigns=[{"machines": "x", "jobs": ["a"]}]), r"\$.campaigns\[0\].machines"),
        (document(permutation=1), r"\$.permutation"),
        (document(start="2027-01-04"), "a start needs a unit"),
        (document(unit="weeks"), "unknown unit"),
    ],
)
def test_the_schema_and_the_reader_refuse_alike(bad, message):
    assert not SCHEMA.is_valid(bad)
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(json.dumps(bad), "json")


def test_a_contradiction_has_its_place():
    campaigns = [{"machines": ["x"], "jobs": ["a"]}, {"machines": ["x"], "jobs": ["A"]}]
    with pytest.raises(noidle.InputError, match=r'\$.campaigns\[1\]: unknown job "A"; did you mean "a"'):
        noidle.Instance.from_dict(document(campaigns=campaigns))
