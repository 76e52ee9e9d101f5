"""Resources, pauses, batches, links and pins: in the schema, and in every form that holds them."""

import json
import pickle
import random
import warnings
from decimal import Decimal

import jsonschema
import numpy as np
import pytest
from plants import described, plants
from shops import EXAMPLES, ROOT

import noidle_core as noidle
from noidle_core import Batch, Downtime, Hours, Link, Need, Pin

SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "docs" / "instance.schema.json").read_text()))
WEEK = """
start 2027-01-04 06:00; unit minutes
resource crew 3; resource "2 big, hot" 1.5; resource 7
hours 2 crew Mon-Fri 06:00 to 14:00
hours 2 crew Mon-Fri 12:00 to 20:00
down 1 crew 2027-01-05 to 2027-01-05
down 0.5 "2 big, hot" 60 to 90 every 1440
down all 2027-01-07 to 2027-01-07
needs press 2 crew|"7"
a: press(30) with 0.5 "2 big, hot" with "7" at 2027-01-04 08:00 saw(5) from 2027-01-05 size 2.5
"""


def through(format, shop, folder):
    noidle.write(shop, path := folder / f"plant.{format}")
    return noidle.read(path)


def test_python_says_what_the_notation_does():
    routes = {
        "body": [("press", 40), Need("mould"), ("kiln", 300), Need("crew", 2)],
        "lid": [("saw", 10), Pin(at=360), ("kiln", 240), Pin(earliest=600)],
        "pot": [("press", 20)],
    }
    shop = noidle.Instance.from_jobs(
        routes,
        resources={"crew": 3, "mould": 1},
        needs={"press": ["crew"], "saw": Need(["mould", "crew"])},
        downtime=[Downtime("crew", 480, 1440, 1440, amount=2)],
        pauses=["press"],
        batches=[Batch("kiln", 12, by_family=True)],
        size={"body": 5},
        links=[Link("body", "pot", 30, 600), Link("lid", "pot", 30, 600)],
    )
    assert shop.rules == ("resource", "pause", "batch", "link", "pin")
    assert shop == noidle.parse("""
        resource crew 3; resource mould; needs press crew; needs saw mould|crew
        down 2 crew 480 to 1440 every 1440; pauses press; batch kiln 12 by family
        body: press(40) with mould kiln(300) with 2 crew size 5
        lid: saw(10) at 360 kiln(240) from 600
        pot: press(20)
        link body lid to pot wait 30 to 600""")
    kinds = ("resources", "needs", "downtime", "pauses", "batches", "links")
    assert all(shop.replace(**{kind: getattr(shop, kind)}) == shop for kind in kinds)
    assert shop.replace(resources={"crew": 2.5, "mould": 1}).jobs[0].operations[1].needs == (Need("crew", 2),)
    assert shop.replace(links=[], batches=[], pauses=[]).rules == ("resource", "pin")


def test_tiny_plants_come_back_from_every_lossless_form(tmp_path):
    for case in plants(120, seed=5):
        SCHEMA.validate(case.shop.to_dict())
        assert pickle.loads(pickle.dumps(case.shop)) == case.shop
        for format in ("noidle", "json", "xlsx") if case.shop.rules else ():
            assert through(format, case.shop, tmp_path) == case.shop, (format, described(case))


@pytest.mark.parametrize("format", ["noidle", "json", "xlsx"])
@pytest.mark.parametrize("text", [WEEK, (EXAMPLES / "pottery.noidle").read_text()], ids=["week", "pottery"])
def test_odd_names_and_shifts_come_back_in_silence(format, text, tmp_path):
    with warnings.catch_warnings(action="error"):
        again = through(format, shop := noidle.parse(text), tmp_path)
    assert again == shop and set(again.stated_downtime) == set(shop.stated_downtime)


def test_shifts_add_up_to_the_capacity_at_most():
    shop = noidle.parse(WEEK)
    times, amounts = shop.plant.availability(0, 2 * 1440)
    assert [*zip(times[:7] // 60, amounts / 10, strict=False)] == [
        (0, 2),
        (6, 3),
        (8, 2),
        (14, 0),
        (24, 1),
        (30, 2),
        (32, 1),
    ]
    assert Hours("crew", "Mon-Fri 06:00 to 14:00", 2) in shop.stated_downtime


def test_only_a_plant_that_needs_it_is_of_version_three():
    assert noidle.parse("a: x(1) due 3").to_dict()["version"] == 2
    document = noidle.parse("a: x(1) at 3").to_dict()
    assert document["version"] == 3
    with pytest.raises(noidle.InputError, match='need "version": 3'):
        noidle.Instance.from_dict(document | {"version": 2})


@pytest.mark.parametrize("text", ["resource r; a: x(1) with r", "pauses x; a: x(1)", "batch x 2; a: x(1)"])
@pytest.mark.parametrize("format", ["csv", "orlib", "fjs", "fajsp"])
def test_a_format_refuses_to_lose_a_rule(text, format, tmp_path):
    with pytest.raises(noidle.InputError, match="cannot hold the rule"):
        noidle.write(noidle.parse(text), tmp_path / "out", format)
    with pytest.warns(noidle.NoidleWarning):
        noidle.write(noidle.parse(text), tmp_path / "out", format, drop_rules=True)


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("a: x(1)\nbatch x 2\npauses x", "3:8", "a load cannot pause"),
        ("a: x(1)\npauses x\ncampaign x a", "3:10", "pauses, and so takes no campaign"),
        ("a: x(1)\nbatch x 2\ncampaign x a", "3:10", "is a batch machine, and so takes no campaign"),
        ("a: x(1)\nbatch x 2\npermutation", "3:1", "is a batch machine"),
        ("a: x(1); b: x(1)\nlink a to b\nlink b to a", "[23]:", "circle"),
        ("a: x(1)\nlink a to a", "2:6", "circle"),
        ("a: x(1)\nlink a to c", "2:11", 'unknown job "c"'),
        ("resource r 2; resource s\na: x(1) with 3 r|s", "2:14", "the capacity is at most 2"),
        ("resource r 2\nneeds x 3 r\na: x(1)", "2:11", "the capacity is 2"),
        ("resource crew\na: x(1) with crow", "2:14", 'did you mean "crew"'),
        ("a: x(1) with crew", "1:14", "declare it"),
        ("resource r\nneeds y r\na: x(1)", "2:7", 'unknown machine "y"'),
        ("batch x 2; batch y 3\na: x|y(1) size 4", "2:16", "holds at most 3"),
        ("batch x 0.5\na: x(1)", "1:7", "has size 1"),
        ("resource x\na: x(1)", "1:10", "both a machine and a resource"),
        ("resource r 0\na: x(1)", "1:10", "above 0"),
        ("resource r; resource r\na: x(1)", "1:22", "twice"),
        ("resource r 2\ndown 3 r 1 to 2\na: x(1)", "2:", "cannot be away"),
        ("down 2 x 1 to 2\na: x(1)", "1:8", "only a resource takes an amount"),
        ("a: x(1) at 2 from 3", "1:14", "already has a pin"),
        ("a: x(1) at -2", "1:12", "lies before 0"),
        ("a: at 2 x(1)", "1:4", "follows its operation"),
        ("a: x(1) with", "1:9", "expected a value after with"),
        ("batch x\na: x(1)", "1:8", "batch kiln 12"),
        ("a * 2000: x(1); b * 2000: x(1)\nlink a to b", "2:6", "past the limit"),
        ("resource r\na: x(1)" + " with r" * 21, "2:14", "past the limit"),
    ],
)
def test_a_mistake_is_shown_in_its_place(text, place, message):
    with pytest.raises(noidle.InputError, match=rf"(?s)<text>:{place}.*{message}"):
        noidle.parse(text, "noidle")


def test_no_keyword_is_reserved():
    shop = noidle.parse("link: with(1) at(2) size|from(3) family at\nbatch: 2(1)\ndown 2 3 to 4")
    assert shop.rules == ("choice", "downtime") and shop.machines == ("with", "at", "size", "from", "2")
    assert noidle.parse("down all 1 to 2; a: all(1) x(1)").downtime == (Downtime("all", 1, 2),)


def test_a_machines_own_clock_agrees_with_counting_ticks():
    rng = random.Random(0)
    for _ in range(200):
        spans = [
            (start := rng.randint(0, 9), start + rng.randint(1, 4), rng.choice([None, 6, 9]))
            for _ in range(2)
        ]
        shop = noidle.Instance.from_jobs([[("x", 1)]], downtime=[Downtime("x", *span) for span in spans])
        up = [
            time
            for time in range(200)
            if not any(
                time >= start and (time - start) % (every or 999) < end - start for start, end, every in spans
            )
        ]
        clock, work = shop.plant.downtime.clock(0), np.arange(len(up))
        assert clock.work(np.arange(200)).tolist() == np.searchsorted(up, np.arange(200)).tolist()
        assert clock.start(work).tolist() == up
        assert [clock.work_at(time) for time in up] == work.tolist()
        assert [clock.end_of(done + 1) - 1 for done in range(len(up))] == up
        first, last = sorted(rng.choices(range(len(up) + 1), k=2))
        _, starts, ends = clock.pieces(np.array([first]), np.array([last]))
        assert [time for piece in zip(starts, ends, strict=True) for time in range(*piece)] == up[first:last]
        assert not set(starts) & set(ends)


def test_amounts_and_sizes_keep_their_own_unit_when_times_are_scaled(tmp_path):
    shop = noidle.parse(
        "resource r 1.5; batch x 2.5; a: x(0.5) with r at 1 size 0.5; b: y(1); link a to b wait 2"
    )
    noidle.write(shop, tmp_path / "out.noidle", scale=10)
    scaled = noidle.read(tmp_path / "out.noidle")
    assert (scaled.resources, scaled.batches, scaled.jobs[0].size) == (
        shop.resources,
        shop.batches,
        Decimal("0.5"),
    )
    assert (scaled.links[0].least, scaled.operation(0).pin) == (20, Pin(10))
