import json
from itertools import pairwise

import pytest
from charted import CREW_PLAN
from plants import described, plants
from shops import SAMPLES

import noidle_core as noidle


def told(text, starts, job, objective="makespan"):
    shop = noidle.parse(text)
    return [part.text for part in noidle.why(shop, noidle.Schedule(shop, starts, objective), job).parts]


@pytest.mark.parametrize(
    ("text", "starts", "wait"),
    [
        ("a: x(3); b: x(1)", [0, 3], "waited 3 for x behind a"),
        ("a: x(3); b: x(1)", [9, 4], "waited 4 by the plan's choice, though x was free"),
        ("a: x(3); b: x(2)", [1, 4], "waited 1 while x was free, but never for long enough"),
        ("a: x(3); b: x(1); changeover x 2", [0, 5], "waited 2 for changeovers on x"),
        ("resource P; needs x|y P; a: x(3); b: y(1)", [0, 3], "waited 3 for P: none was free"),
        ("b: x(1); down x 0 to 2", [2], "waited 2 for downtime of x"),
        ("b: x(1) from 2", [2], "waited 2 for its pin at 2"),
        ("batch k 2; a: x(3) k(5); b: k(5)", [0, 3, 3], "waited 3 for a to join its load on k"),
        ("no-idle k; a: x(9) k(5); b: k(5)", [0, 9, 4], "held back 4 so that k does not run empty"),
    ],
)
def test_each_cause_has_its_words(text, starts, wait):
    assert wait in told(text if "no-idle" in text else f"no-idle none; {text}", starts, "b")


def test_a_weekend_is_called_so():
    text = "start 2027-01-08 06:00; unit hours; pauses x; hours x Mon-Fri 06:00 to 14:00; b: x(10)"
    assert told(text, [0], "b") == ["worked 10 h on x", "paused 2 d 16 h for the weekend"]


def test_an_assembly_is_held_by_the_work_of_its_last_part():
    parts = noidle.why(CREW_PLAN.instance, CREW_PLAN, "set").parts
    assert {part.job for part in parts} - {"set"} and parts[-1].text == "worked 2 on pack"


def test_the_parts_tile_the_jobs_time_and_each_statement_holds():
    checked = 0
    for case in plants(100, seed=11):
        if (plan := noidle.solve(case.shop, None, case.objective, 0.2, workers=1).schedule) is None:
            continue
        rows = {(entry.job, entry.operation): entry for entry in plan}
        for job in case.shop.job_names:
            found = noidle.why(case.shop, plan, job)
            spans = sorted(span for part in found.parts for span in part.spans)
            assert sum(part.length for part in found.parts) == found.end - found.start, described(case)
            assert all(one[1] == other[0] for one, other in pairwise(spans)), described(case)
            for part, (start, end) in ((each, span) for each in found.parts for span in each.spans):
                own = rows[part.job, part.step]
                busy = [
                    each
                    for each in plan
                    if each.machine == own.machine and each.start < end and start < each.end > each.start
                ]
                assert (own.start <= start and end <= own.end) == (part.kind in ("work", "pause")), described(
                    case
                )
                assert part.kind != "machine" or busy
                assert part.kind != "gap" or not busy
                checked += 1
    assert checked > 300


def test_the_time_before_a_replan_is_blamed_on_no_machine():
    old = noidle.solve(noidle.parse("no-idle none; a: x(9)"))
    shop = noidle.parse("no-idle none; a: x(9); rush: x(1) due 6")
    found = noidle.why(shop, noidle.replan(shop, old, now=5), "rush")
    assert [(part.kind, part.length) for part in found.parts] == [("past", 5), ("machine", 4), ("work", 1)]
    assert [(each.name, each.share, each.holds_up) for each in found.busy] == [("x", 1, 4)]


def test_the_command_says_friday_and_refuses_what_it_cannot_explain(noidle_command):
    plant = SAMPLES / "friday.noidle"
    noidle_command("solve", plant, "-o", "plan.csv")
    assert "it is due Fri 8 Jan." in noidle_command("why", plant, "plan.csv", "SO-4101").stdout
    assert json.loads(noidle_command("why", plant, "plan.csv", "SO-4101", "--json").stdout)["end"] == 60
    assert 'did you mean "SO-4101"' in noidle_command("why", plant, "plan.csv", "SO-401").stderr
    assert "violation" in noidle_command("why", plant, "plan.csv", "--start", "2027-01-04 07:00").stderr
