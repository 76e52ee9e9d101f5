import re
import tracemalloc
from datetime import datetime

import pytest
from plants import plants

import noidle_core as noidle
from noidle_core import Campaign, Changeover, Downtime, Instance, Wait

CLOCK = "start 2027-01-04 06:00; unit minutes; "


def test_every_form():
    shop = noidle.parse("""
        machines mixer table oven*2
        no-idle oven
        wait 1
        rye:      mixer(3) wait 20 to 40 oven(7) table(1)   due 90 weight 2,5 family "dark one"
        roll * 2: mixer(1) oven.1(2)|oven.2(3)              release 15 deadline 200
        cake:     mixer|table(4) wait 0 oven(9)             due -5
        changeover oven 5
        changeover oven.2 | mixer 12 from "dark one" to roll
        down mixer 360 to 480
        down table 360 to 480 every 480 * 5
        down oven.1 0 to 1.5 every 100
        campaign oven.1|oven.2 cake, roll
    """)
    roll = [("mixer", 1), Wait(1), {"oven.1": 2, "oven.2": 3}]
    assert shop == Instance.from_jobs(
        {
            "rye": [("mixer", 3), Wait(20, 40), {"oven.1": 7, "oven.2": 7}, Wait(1), ("table", 1)],
            "roll.1": roll,
            "roll.2": roll,
            "cake": [{"mixer": 4, "table": 4}, {"oven.1": 9, "oven.2": 9}],
        },
        no_idle=["oven.1", "oven.2"],
        due=[90, None, None, -5],
        weight={"rye": 2.5},
        family=["dark one", "roll", "roll", "cake"],
        release=[0, 15, 15, 0],
        deadline=[None, 200, 200, None],
        changeovers=[
            *(Changeover(machine, 5) for machine in ("oven.1", "oven.2")),
            *(Changeover(machine, 12, "dark one", "roll") for machine in ("oven.2", "mixer")),
        ],
        downtime=[
            Downtime("mixer", 360, 480),
            Downtime("table", 360, 480, 480, 5),
            Downtime("oven.1", 0, 1.5, 100),
        ],
        campaigns=[Campaign(["oven.1", "oven.2"], ["cake", "roll.1", "roll.2"])],
    )
    assert noidle.parse("PERMUTATION # one order\na: x(1) y(1)").rules == ("permutation",)


@pytest.mark.parametrize(
    "word",
    [
        *("wait", "due", "release", "deadline", "weight", "family", "to", "from", "every"),
        *("down", "changeover", "campaign", "permutation", "start", "unit", "hours"),
    ],
)
def test_keywords_are_still_names(word, tmp_path):
    assert noidle.parse(f"{word} : {word} (1) {word}(2)") == Instance.from_jobs(
        {word: [(word, 1), (word, 2)]}
    )
    shop = Instance.from_jobs(
        {word: [{word: 1, "x": 2}, Wait(1), ("y", 1)], "b": [("y", 1), Wait(2), (word, 1)]},
        due=[1, 2],
        family=[word, word],
        changeovers=[Changeover(word, 1, word, word)],
        downtime=[Downtime(word, 1, 2)],
        campaigns=[Campaign(word, [word])],
    )
    noidle.write(shop, tmp_path / "shop.noidle")
    assert noidle.read(tmp_path / "shop.noidle") == shop


def test_every_plant_comes_back(tmp_path):
    for number, case in enumerate(plants(120)):
        unit = ("", "seconds", "minutes", "days")[number % 4]
        shop = case.shop.replace(start=unit and "2027-01-04 06:00", unit=unit)
        noidle.write(shop, tmp_path / "plant.txt", "noidle")
        assert noidle.read(tmp_path / "plant.txt") == shop


def test_clock_times_stand_wherever_times_do():
    dated = noidle.parse(f"""{CLOCK}
        wait 0:01 to 1:00
        changeover x 0:05
        down x 2027-01-06 to 2027-01-06
        down x 2027-01-04 08:00 to 12:00 every 24:00 * 3
        down x 2026-12-24 to 2027-01-04 06:30
        hours y Mon-Fri   # and
        hours y Sat 00:00 to 12:00
        a: x(1:30) wait 0:10 y(0:00:30) release 2027-01-04 07:00 due 2027-01-05 deadline 2027-01-06 06:00
        b: x[0:10 1:00*2] release 2026-01-01 due 2027-01-03
    """)
    assert dated == noidle.parse(f"""{CLOCK}
        wait 1 to 60; changeover x 5
        down x 2520 to 3960; down x 120 to 360 every 1440 * 3; down x 0 to 30; down y 7560 to 9720 every 10080
        a: x(90) wait 10 y(0.5) release 60 due 2520 deadline 2880
        b: x[10 60 60] due -360
    """)


@pytest.mark.parametrize(
    "date",
    [
        *(
            "2027-01-25 18:00",
            "2027-01-25T18:00:00",
            "25.1.2027  18:00",
            "25/01/2027, 18:00",
            "1/25/27 6:00 PM",
        ),
        *("Mon 25 Jan 2027 18:00", "25-JAN-2027 6:00pm", '"January 25, 2027 6pm"', "“2027-01-25 18:00”"),
    ],
)
def test_spellings_of_a_date(date):
    assert noidle.parse(f"{CLOCK}a: x(1) due {date}, weight 2").jobs[0].due == 21 * 1440 + 720
    assert noidle.parse(f"unit days; start {date}\na: x(1)").start == datetime(2027, 1, 25, 18)


def test_a_number_before_a_keyword_or_a_machine_is_no_date():
    job = noidle.parse("a: x(1) wait 5 may-27(1) release 3 due 20 dec-27(1)").jobs[0]
    assert ([step.machine for step in job.operations], job.release, job.due) == (
        ["x", "may-27", "dec-27"],
        3,
        20,
    )


def test_other_dates_show_the_order_of_day_and_month_but_names_and_comments_do_not():
    text = f"{CLOCK}a: x(1) due 05/01/2027\n"
    assert noidle.parse(text + "b: x(1) due 13/01/2027").jobs[0].due == 2520
    assert noidle.parse(text, dates="day-first").jobs[0].due == 2520
    with pytest.raises(noidle.InputError, match="--dates"):
        noidle.parse(text + "13-01-2027: x(1) # due 13/01/2027")


def test_options_go_before_the_files_lines_and_dates_stay_where_they_are():
    text = "start 2027-01-04; unit days; a: x(1) due 2027-01-10"
    assert noidle.parse(text, start="2027-01-06").jobs[0].due == 5
    with pytest.warns(noidle.NoidleWarning, match="its unit is days; with --unit hours, the same numbers"):
        assert noidle.parse(text, unit="hours").jobs[0].due == 168


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("a: x(1) wait ‹40 to 20› y(1)", "did you mean 20 to 40"),
        ("wait ‹4 to 2›; a: x(1)", "did you mean 2 to 4"),
        ("a: ‹wait› 1 x(1)", "give the job a release"),
        ("a: x(1) wait 1 ‹wait› 2 y(1)", "needs an operation before it"),
        ("a: x(1) ‹wait› 1 due 3; b: x(1)", "needs an operation after it"),
        ("a: x(1) due 1 ‹due› 2", "already has its due; keep one"),
        ("a: x(1) release ‹-1›", "the release -1 is negative"),
        ("a * 2: x(1) weight ‹-1›", "the weight -1 is negative"),
        ("a: x(1) ‹due›", "as in  due 90"),
        ("a: x(1) ‹dedline› 5", 'did you mean "deadline"'),
        ("a: x(1)\n‹due› 5", "belongs at the end of a job's line"),
        ("‹a›: due 5", "has no operations"),
        ("a: x‹|›", 'expected another machine after "|"'),
        ("a: ‹x›(1)|x(2)", 'has "x" twice'),
        ("a: x|‹y›[1 2]", "cannot be part of a choice"),
        ("machines x*2; a: ‹x›[1 2]", "not on a group"),
        ("machines x*‹0›; a: x(1)", "at least 1"),
        ("machines x*2 ‹x.1›; a: x(1)", "declared twice"),
        ("machines oven*2; a: ‹oven.3›(1)", "unknown machine .* did you mean"),
        ("changeover ‹ovn› 5; a: oven(1)", 'did you mean "oven"'),
        ("changeover x 5 from a to ‹drak›; a: x(1); b: x(1) family dark", 'unknown family "drak"; did you mean "dark"'),
        ("changeover x 5; changeover ‹x› 6; a: x(1)", "already has another time"),
        ("changeover x 5 ‹dark› to a; a: x(1)", "changeover oven 12 from dark to light"),
        ("‹changover› x 5\na: x(1)", 'did you mean "changeover"'),
        ("down x ‹480 to 60›; a: x(1)", "its end, not its length"),
        ("down x ‹1 to 2 every 0›; a: x(1)", "a period above 0"),
        ("down x 1 ‹2›; a: x(1)", "down mixer 360 to 480"),
        ("campaign x a ‹b›; a: x(1); b: y(1)", "name one of its machines: y"),
        ("campaign x ‹a›; a: x(1) x(1)", "has 2 operations that can go on x"),
        ("campaign x|y a ‹b›; a: x(1); b: y(1)", "a campaign of its own"),
        ("campaign x a b; campaign x ‹b›; a: x(1); b: x(1)", "already in a campaign"),
        ("campaign x ‹rey›; rye: x(1)", 'did you mean "rye"'),
        ("‹permutation›; a: x(1) y(1); b: y(1) x(1)", "routes go round: .*; leave out permutation"),
        ("‹permutation›; a: x|y(1)", 'without choices, but job "a" has one'),
        ("wait 1; wait ‹2›; a: x(1)", "already a line for wait"),
        ("‹unit 3›: x(1)", 'needs quotes; write "unit 3"'),
        ("a: x(1); ‹start up› * 2: x(1)", 'needs quotes; write "start up"'),
        ("a: x(1) family dark ‹rye›", 'needs quotes; write "dark rye"'),
        ("a: x(‹1:30›)", "--unit"),
        ("a: x(1) due ‹2027-01-05 14:00›", "--start"),
        ("hours ‹x› Mon-Fri; a: x(1)", "--start"),
        ("start ‹2027-01-04›; a: x(1)", "add a line such as  unit minutes"),
        ("start ‹today›; a: x(1)", "start 2027-01-04 06:00"),
        ("unit ‹minuts›; a: x(1)", 'did you mean "minutes"'),
        (CLOCK + "a: x(1) due ‹2027-02-30›", "not in the calendar"),
        (CLOCK + "a: x(1) due ‹03/04/2027›", "--dates"),
        (CLOCK + "a: x(1) due ‹14:00›", "write it with its date"),
        (CLOCK + "a: x(1) ‹due› Jan 5, 2027", "or  due 2027-01-05 14:00"),
        (CLOCK + "a: x(1) due 2027-01-05 ‹14h›", "as in  due 2027-01-05 14:00"),
        (CLOCK + "a: x(1) weight ‹1:30›", "the weight"),
        (CLOCK + "a: x(‹1:75›)", "the duration"),
        (CLOCK + "hours x ‹Mon-Fry›; a: x(1)", "no day of the week"),
        (CLOCK + "hours ‹ovn› Mon; a: oven(1)", 'did you mean "oven"'),
        (CLOCK + "down x ‹2027-01-06 to 2027-01-05›; a: x(1)", "from 2027-01-06 to 2027-01-05 must end after"),
    ],
)  # fmt: skip
def test_a_contradiction_gets_its_place_and_a_way_out(marked, message):
    with pytest.raises(noidle.InputError) as caught:
        noidle.parse(re.sub("[‹›]", "", marked), "noidle")
    first, _, carets = str(caught.value).splitlines()
    before = marked[: marked.index("‹")].split("\n")
    assert re.match(f"<text>:{len(before)}:{len(before[-1]) + 1}: .*(?:{message})", first)
    assert carets.count("^") == marked.index("›") - marked.index("‹") - 1


@pytest.mark.parametrize(
    "text",
    [
        "machines x*1000001; a: x(1)",
        "machines x*" + "9" * 40 + "; a: x(1)",
        "machines x*1000; a * 10001: x(1)",
        "down x 0 to 1 every 2 * 1000001; a: x(1)",
        "down x 0 to 1 every 2 * " + "9" * 40 + "; a: x(1)",
        "machines x*2; down x 0 to 1 every 2 * 500001; a: x(1)",
    ],
)
def test_counts_past_the_limits_are_refused_before_anything_is_made(text):
    noidle.parse("a: x(1) due 1"), noidle.parse("a: x(1)")  # loads the parsers
    tracemalloc.start()
    try:
        with pytest.raises(noidle.InputError, match=r"<text>:1:\d+: .*past the limit"):
            noidle.parse(text, "noidle")
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_a_run_of_changeovers_reads_as_its_single_lines_do():
    lines = [
        "changeover A|B 2 from a to b  # changeover A 9 from b to a",
        'CHANGEOVER "A" 1,5 FROM b TO "c d";changeover B 3 from "c d" to a',
        "changeover A 4",
        "changeover B 0.5 from b to a",
    ]
    shop = noidle.parse("\n".join([*lines, 'a: A(1) B(1); b: A(1) B(1); "c d": A(1) B(1)']))
    assert set(shop.changeovers) == {
        noidle.Changeover("A", 4),
        noidle.Changeover("A", 2, "a", "b"),
        noidle.Changeover("B", 2, "a", "b"),
        noidle.Changeover("A", 1.5, "b", "c d"),
        noidle.Changeover("B", 3, "c d", "a"),
        noidle.Changeover("B", 0.5, "b", "a"),
    }


@pytest.mark.parametrize(
    ("line", "place"),
    [
        ("changeover A 1 from b to z", "603:26"),
        ("changeover A -1 from b to a", "603:14"),
        ("changeover A 1 from b to a c", "603:28"),
    ],
)
def test_an_error_in_a_long_run_of_changeovers_has_its_place(line, place):
    with pytest.raises(noidle.InputError, match=f"<text>:{place}:"):
        noidle.parse("a: A(1)\nb: A(1)\n" + "changeover A 1 from a to b\n" * 600 + line)
