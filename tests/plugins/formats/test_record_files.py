"""Operations as records with named fields, in other programs' JSON and in OPL."""

import json

import pytest

import noidle_core as noidle

NAMED = noidle.parse("cup: saw(5) drill(7); jug: drill(6) saw(4)")
ROUTES = {"cup": [("saw", 5), ("drill", 7)], "jug": [("drill", 6), ("saw", 4)]}
IDS = {"saw": 20, "drill": 10}


def steps(job, machine="machine", time="duration", ids=False):
    return [{machine: IDS[name] if ids else name, time: duration} for name, duration in ROUTES[job]]


def jobs(**fields):
    return [{"id": job, "operations": steps(job), **fields} for job in ROUTES]


FLAT = [{"job": job, "step": number, **steps(job)[number]} for number in (1, 0) for job in ROUTES]


@pytest.mark.parametrize(
    "document",
    [
        jobs(),
        {"version": "1.0", "jobs": jobs()},
        {"version": 7, "format": "theirs", "jobs": jobs()},
        {"shop": {"orders": jobs()}},
        {job: steps(job, "resource", "processingTime") for job in ROUTES},
        {"jobs": {job: {"tasks": ROUTES[job]} for job in ROUTES}},
        [
            {"name": job, "machines": [m for m, _ in way], "times": [t for _, t in way]}
            for job, way in ROUTES.items()
        ],
        {"operations": FLAT},
        {"operations": [{**FLAT[0], "job": "cup ", "machine": " drill"}, *FLAT[1:]]},
        {
            "machines": [{"machine_id": IDS[name], "machine_name": name, "capacity": 1} for name in IDS],
            "jobs": [
                {"job_id": job, "operations": steps(job, "machine_id", "time", ids=True)} for job in ROUTES
            ],
        },
    ],
)
def test_known_keys_make_the_shop_evident(document):
    assert noidle.parse(json.dumps(document)) == NAMED


@pytest.mark.parametrize(
    "text",
    [
        "Ops = [[#<mch:0,pt:5>#, #<pt:7,mch:1>#], [#<mch:1 pt:6># <0,4>]];",
        "Ops = #[2: [<1,6>, <0,4>], 1: #[1: <1,7>, 0: <0,5>]#]#;",
    ],
)
def test_opl_names_its_fields_and_indices(text):
    assert noidle.parse(text) == noidle.parse("J1: M1(5) M2(7); J2: M2(6) M1(4)")


def test_choices_and_dates_are_kept():
    route = [{"alternatives": steps("cup")}, {"machines": ["saw", "drill"], "duration": 2}]
    text = json.dumps({"jobs": [{"name": "cup", "due_date": 9, "ops": route}]})
    assert noidle.parse(text) == noidle.parse("cup: saw(5)|drill(7) saw|drill(2) due 9")


@pytest.mark.parametrize(
    ("document", "key"),
    [({"jobs": jobs(quantity=3)}, "quantity"), ({"jobs": jobs(), "permutation": True}, "permutation")],
)
def test_other_fields_are_reported(document, key):
    with pytest.warns(noidle.NoidleWarning, match=f'"{key}" is ignored'):
        assert noidle.parse(json.dumps(document)) == NAMED


def test_a_schedule_beside_a_shop_is_no_second_shop():
    with pytest.warns(noidle.NoidleWarning, match='"solution" is ignored'):
        assert noidle.parse(json.dumps({"solution": FLAT, "jobs": ROUTES})) == NAMED


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            {"version": "2", "jobs": [{"a": 1}]},
            'unknown layout, with the keys "version", "jobs"\nThe closest',
        ),
        ({"jobs": [{"name": "cup", "machine": "saw", "duration": 5}]}, "unknown layout"),
        ({"jobs": jobs(setup_time=3)}, '"setup_time": noidle reads no such array'),
        ({"jobs": jobs(), "machines": [{"id": "saw"}]}, "job 1: the machine drill is not in the list"),
        ({"jobs": [*jobs(), {"id": "pot"}]}, "job 3: expected a list of operations"),
        ({"operations": FLAT + FLAT}, "two operations have one position"),
        ({"format": "noidle-instance", "jobs": jobs()}, '"version" must be'),
    ],
)
def test_other_json_is_refused_with_the_cause(document, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(json.dumps(document))
