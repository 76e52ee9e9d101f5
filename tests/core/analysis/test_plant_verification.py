import pytest

import noidle_core as noidle

CLOCK = "start 2027-01-04 06:00; unit hours; "


def rows(text):
    return [
        dict(zip(("job", "operation", "machine", "start", "end"), row.split(), strict=True))
        for row in text.split(";")
    ]


def faults(shop, schedule):
    return [(each.kind, str(each)) for each in noidle.verify(noidle.parse(shop), rows(schedule))]


@pytest.mark.parametrize(
    ("kind", "shop", "good", "bad", "message"),
    [
        (
            "machine", "machines x y z; a: x(1)|y(2)", "a 1 y 0 2", "a 1 z 0 1",
            'job "a", operation 1 on "z" at 0 belongs on "x" or "y"',
        ),
        (
            "duration", "a: x(1)|y(2)", "a 1 x 0 1", "a 1 y 0 1",
            'job "a", operation 1 on "y" at 0 ends at 1, but takes 2',
        ),
        (
            "release", "a: x(1) release 3", "a 1 x 3 4", "a 1 x 2.99 3.99",
            'job "a", operation 1 on "x" starts at 2.99, before its release at 3',
        ),
        (
            "deadline", "a: x(1) deadline 3 due 1", "a 1 x 2 3", "a 1 x 3 4",
            'job "a", operation 1 on "x" ends at 4, after its deadline at 3',
        ),
        (
            "wait", "a: x(1) wait 2 to 3 y(1)", "a 1 x 0 1; a 2 y 3 4", "a 1 x 0 1; a 2 y 2 3",
            'job "a", operation 2 on "y" starts at 2, 1 after job "a", operation 1 on "x" ends at 1, '
            "but must wait at least 2",
        ),
        (
            "wait", "a: x(1) wait 2 to 3 y(1)", "a 1 x 0 1; a 2 y 4 5", "a 1 x 0 1; a 2 y 5 6",
            'job "a", operation 2 on "y" starts at 5, 4 after job "a", operation 1 on "x" ends at 1, '
            "but must wait at most 3",
        ),
        (
            "changeover", "changeover x 2 from dark to b; a: x(1) family dark; b: x(1)",
            "b 1 x 0 1; a 1 x 1 2", "a 1 x 0 1; b 1 x 2 3",
            'job "b", operation 1 on "x" starts at 2, but job "a" ends there at 1, '
            'and the changeover from "dark" to "b" takes 2',
        ),
        (
            "idle", "changeover x 2; down x 1 to 3; a: x(1); b: x(1)", "a 1 x 0 1; b 1 x 3 4", "a 1 x 0 1; b 1 x 4 5",
            'job "b", operation 1 on "x" leaves the no-idle machine standing from 3 to 4',
        ),
        (
            "idle", "down x 1 to 3; a: x(1); b: x(1)", "a 1 x 3 4; b 1 x 4 5", "a 1 x 0 1; b 1 x 3 4",
            'job "b", operation 1 on "x" leaves the no-idle machine standing from 1 to 3',
        ),
        (
            "downtime", "down x 2 to 4 every 10 * 2; a: x(2)", "a 1 x 22 24", "a 1 x 11 13",
            'job "a", operation 1 on "x" runs from 11 to 13, but the machine is down from 12 to 14',
        ),
        (
            "downtime", "down x 2 to 4 every 10; a: x(2)", "a 1 x 1000000 1000002", "a 1 x 1000003 1000005",
            'job "a", operation 1 on "x" runs from 1000003 to 1000005, but the machine is down from 1000002 to 1000004',
        ),
        (
            "campaign", "no-idle none; changeover x 5; campaign x a b; a: x(1); b: x(1)",
            "a 1 x 0 1; b 1 x 1 2", "a 1 x 0 1; b 1 x 2 3",
            'job "b", operation 1 on "x" starts at 2, but in its campaign it must follow '
            'job "a", operation 1 on "x" there at 1',
        ),
        (
            "campaign", "campaign x a; a: x|y(1)", "a 1 x 0 1", "a 1 y 0 1",
            'job "a", operation 1 on "y" starts at 0, but its campaign runs on x',
        ),
        (
            "permutation", "permutation; a: x(1) y(1); b: x(1) y(1)",
            "a 1 x 0 1; b 1 x 1 2; a 2 y 1 2; b 2 y 2 3", "a 1 x 0 1; b 1 x 1 2; b 2 y 2 3; a 2 y 3 4",
            'job "a", operation 2 on "y" breaks the one job order: '
            '"a" follows "b" on "y" at 3, "b" follows "a" on "x" at 1',
        ),
        (
            "wait", CLOCK + "a: x(1) wait 2 y(1)", "a 1 x 0 1; a 2 y 3 4", "a 1 x 0 1; a 2 y 2027-01-04T08:00 3",
            'job "a", operation 2 on "y" starts at 2027-01-04 08:00, 1 hour after job "a", operation 1 on "x" '
            "ends at 2027-01-04 07:00, but must wait at least 2 hours",
        ),
        (
            "downtime", CLOCK + "hours x Mon-Fri 06:00-22:00; a: x(2)",
            "a 1 x 2037-01-05T06:00 2037-01-05T08:00", "a 1 x 2037-01-05T05:00 2037-01-05T07:00",
            'job "a", operation 1 on "x" runs from 2037-01-05 05:00 to 2037-01-05 07:00, '
            "but the machine is down from 2037-01-02 22:00 to 2037-01-05 06:00",
        ),
        (
            "negative-start", CLOCK + "a: x(1)", "a 1 x 0 1", "a 1 x 2027-01-04T05:00 2027-01-04T06:00",
            'job "a", operation 1 on "x" starts at 2027-01-04 05:00, before 2027-01-04 06:00',
        ),
    ],
)  # fmt: skip
def test_each_rule_names_the_job_the_machine_and_the_times(kind, shop, good, bad, message):
    assert faults(shop, good) == []
    assert faults(shop, bad) == [(kind, message)]


def test_an_operation_of_length_0_meets_no_changeover_or_downtime():
    shop = "changeover x 5; down x 2 to 9; a: x(1); b: x(0); c: x(0)"
    assert faults(shop, "a 1 x 0 1; b 1 x 1 1; c 1 x 3 3") == []


def test_a_missing_row_is_told_once():
    shop = "campaign y b a; a: x(1) wait 1 to 1 y(1) release 1 deadline 9; b: y(1)"
    assert [kind for kind, _ in faults(shop, "b 1 y 0 1")] == ["missing", "missing"]


def test_an_initial_schedule_keeps_its_machines():
    shop, initial = noidle.parse("a: x(1)|y(2); b: x(5)"), rows("a 1 y 0 2; b 1 x 0 5")
    result = noidle.solve(shop, initial=initial, time_limit=0)
    assert ([entry.machine for entry in result.schedule], result.makespan) == (["y", "x"], 5)
    with pytest.raises(noidle.InputError, match=r"initial schedule has 1 violation.* overlaps"):
        noidle.solve(shop, initial=rows("a 1 x 0 1; b 1 x 0 5"))
