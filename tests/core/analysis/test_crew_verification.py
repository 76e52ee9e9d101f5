"""Each broken rule of crews, loads and assemblies is told with who, where and when."""

import pickle
import re

import pytest
from shops import EXAMPLES

import noidle_core as noidle

CREW = "resource Ana; resource Ben; needs x|y Ana|Ben; a: x(4); b: y(4)"
BREAK = "pauses x; down x 4 to 6; "
KILN = "batch k 3; a: k(5) size 2; b: k(3) size 2; c: k(2)"


def faults(text, *rows, no_idle="none"):
    shop = noidle.parse(text).replace(no_idle=no_idle)
    keys = ("job", "machine", "start", "end", "with")
    found = noidle.verify(shop, [dict(zip(keys, row, strict=False), operation=1) for row in rows])
    return [f"{each.kind}: {each}" for each in found]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (CREW, [("a", "x", 0, 4, "Ana"), ("b", "y", 2, 6, ["Ben"])]),
        ("resource r; needs x|y r; " + BREAK + "a: x(5); b: y(2)", [("a", "x", 0, 7), ("b", "y", 4, 6)]),
        (BREAK + "a: x(4)", [("a", "x", 0.25, 6.25)]),
        (BREAK + "a: x(4); b: x(0)", [("a", "x", 0, 4), ("b", "x", 5, 5)]),
        (KILN, [("a", "k", 0, 5), ("c", "k", 0, 5), ("b", "k", 5, 8)]),
        ("resource r; needs k r; batch k 2; a: k(5); b: k(3)", [("a", "k", 0, 5), ("b", "k", 0, 5)]),
        (
            "resource r; down r 0 to 9; batch k 1; a: k(5); b: k(0) with r size 3",
            [("a", "k", 0, 5), ("b", "k", 0, 0)],
        ),
    ],
)
def test_valid_rows_pass(text, rows):
    assert faults(text, *rows) == []


@pytest.mark.parametrize(
    ("text", "rows", "message"),
    [
        (
            CREW,
            [("a", "x", 0, 4, "Ana"), ("b", "y", 2, 6, "Ana")],
            'resource: job "b", operation 1 on "y" uses "Ana" at 2, and so does "a"; that takes 2, and 1 is available',
        ),
        (CREW, [("a", "x", 0, 4, "Ana"), ("b", "y", 4, 8)], 'names no resource, but needs "Ana" or "Ben"'),
        (CREW, [("a", "x", 0, 4, "Ana"), ("b", "y", 4, 8, "Cy")], 'is with "Cy", but needs "Ana" or "Ben"'),
        (
            "resource r 2; down 1 r 3 to 4 every 10; a: x(4) with 2 r",
            [("a", "x", 10**12 + 0.5, 10**12 + 4.5)],
            f'uses "r" at {10**12 + 3}; that takes 2, and 1 is available',
        ),
        (
            "resource p; resource q; needs k p|q; batch k 2; a: k(1); b: k(1)",
            [("a", "k", 0, 1, "p"), ("b", "k", 0, 1, "q")],
            'with "q", but job "a", operation 1 on "k" is in the same load with "p"',
        ),
        (BREAK + "a: x(5)", [("a", "x", 0, 5)], "ends at 5, but takes 5, and with its pauses ends at 7"),
        (
            BREAK + "a: x(1)",
            [("a", "x", 4, 7)],
            'pause: job "a", operation 1 on "x" starts at 4, when the machine is down',
        ),
        (
            BREAK + "changeover x 2; a: x(3); b: x(1)",
            [("a", "x", 0, 3), ("b", "x", 6, 7)],
            "2 of working time",
        ),
        ("pauses x; down x 2 to 5 every 3; a: x(3)", [("a", "x", 0, 3)], "not up for long enough"),
        (
            KILN,
            [("a", "k", 0, 5), ("b", "k", 0, 5), ("c", "k", 5, 7)],
            'starts at 0 in a load of "a", "b", whose sizes add up to 4, but the capacity is 3',
        ),
        (KILN, [("a", "k", 0, 5), ("c", "k", 0, 2), ("b", "k", 5, 8)], "with its load ends at 5"),
        (KILN, [("a", "k", 0, 5), ("c", "k", 1, 3), ("b", "k", 5, 8)], "overlap: "),
        (
            "batch k 2 by family; a: k(1); b: k(1)",
            [("a", "k", 0, 1), ("b", "k", 0, 1)],
            'families "b" and "a"',
        ),
        ("batch k 2; changeover k 1; a: k(1); b: k(1)", [("a", "k", 0, 1), ("b", "k", 0, 1)], "cannot share"),
        (
            "link a to b; a: x(2); b: y(1)",
            [("a", "x", 0, 2), ("b", "y", 1, 2)],
            "link: .* to which it is linked",
        ),
        (
            "link a to b wait 1 to 2; a: x(2); b: y(1)",
            [("a", "x", 0, 2), ("b", "y", 5, 6)],
            "link: .*at most 2",
        ),
        ("a: x(2) at 3", [("a", "x", 4, 6)], "pin: .*starts at 4, but is pinned at 3"),
        ("a: x(2) from 3", [("a", "x", 2, 4)], "pin: .*may only start from 3"),
    ],
)
def test_a_broken_rule_is_told_once(text, rows, message):
    (found,) = faults(text, *rows)
    assert re.search(message, found), found


def test_a_pause_is_no_idle_time_but_the_working_time_around_it_is():
    text = BREAK + "a: x(4); b: x(1)"
    assert faults(text, ("a", "x", 0, 4), ("b", "x", 6, 7), no_idle="x") == []
    assert faults(text, ("a", "x", 0, 4), ("b", "x", 7, 8), no_idle="x")[0].startswith("idle")
    assert noidle.Schedule(noidle.parse(text), [0, 7], "idle").idle_time == 1


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("clock", [{}, {"start": "2027-01-04 06:00", "unit": "minutes"}])
def test_a_saved_schedule_keeps_who_does_what(suffix, clock, tmp_path):
    text = (EXAMPLES / "pottery.noidle").read_text().replace("Ana", '"Doe, Ana"')
    result = noidle.solve(shop := noidle.parse(text, **clock), "cpsat", time_limit=20)
    noidle.write_schedule(result, path := tmp_path / f"plan.{suffix}")
    rows = noidle.read_schedule(path)
    assert [row.resources for row in rows] == [row.resources for row in result.schedule]
    assert rows[0].resources[0] == "mould" and not noidle.verify(shop, rows)
    assert noidle.solve(shop, initial=rows, time_limit=0).schedule == result.schedule
    assert pickle.loads(pickle.dumps(result.schedule)) == result.schedule
