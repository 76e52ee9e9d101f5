"""A reading rests on evidence or is said aloud, and the options in a message do what it says."""

import random
import re
import shlex

import pytest
from plants import plants
from shops import SAMPLES
from workbooks import reading, workbook

import noidle_core as noidle

CLOCK = {"start": "2027-01-04 06:00", "unit": "minutes"}
TWO = "job,step,machine,duration\nA,1,press,20\nA,2,kiln,60"
A = "A: press(20) kiln(60)"
FLAGS = r"""(?:--transpose|--[a-z-]+ (?:"[^"]*"|'[^']*'|[^\s;]*[^\s;,]))"""


def told(content, options="", **hints):
    """As `reading`, with options as a shell would split them."""
    words = iter(shlex.split(options))
    for name in words:
        value = True if name == "--transpose" else next(words)
        plural = {"--column": "columns", "--column-unit": "column_units", "--sheet": "sheets"}.get(name)
        if plural:
            heading, _, meaning = value.rpartition("=")
            hints[plural] = {**hints.get(plural, {}), heading: meaning}
        elif name in ("--machine-columns", "--ignore-column"):
            plural = "machine_columns" if "machine" in name else "ignore_columns"
            hints[plural] = [*hints.get(plural, ()), *value.split(",")]
        else:
            hints[name[2:]] = value
    if isinstance(content, str) and content.startswith("cells/"):
        content = (SAMPLES / content).read_bytes()
    return reading(content, **hints)


def routes(shop):
    return [
        (job.name, [dict(step.choices) for step in job.operations], job.release, job.due, job.deadline)
        for job in shop.jobs
    ]


def is_same(shop, expected):
    return routes(shop) == routes(noidle.parse(expected))


def short(value):
    return value[:40] if isinstance(value, str) else ""


# The table, its reading without options, an option that the message offers, and the reading with that.
DOUBTFUL = [
    ("job,saw,kiln\na,1,2\n", "a: saw(1) kiln(2)", "", ""),
    (
        "Tehtävä,Kone 1,Kone 2\n1,5,7\n2,6,4\n",
        '1: "Kone 1"(5) "Kone 2"(7); 2: "Kone 1"(6) "Kone 2"(4)',
        "",
        "",
    ),
    ("job,M1,Line\na,1,2\n", "a: M1(1) Line(2)", "", ""),
    ("Stage,a,b\ncut,1,2\n", "cut: a(1) b(2)", "--transpose", "a: cut(1); b: cut(2)"),
    ("Job,saw,mill\nM1,5,7\nM2,6,4\n", None, "--transpose", "saw: M1(5) M2(6); mill: M1(7) M2(4)"),
    ("x,cup,jug\nMachine 1,5,7\nMachine 2,6,4\n", None, "--column x=job", None),
    ("5,7\n6,4\n", "J1: M1(5) M2(7); J2: M1(6) M2(4)", "--transpose", "J1: M1(5) M2(6); J2: M1(7) M2(4)"),
    ("op_columns.csv", "cup: Op1(5) Op2(7); jug: Op1(6) Op2(4)", "", ""),
    ("job,drill,d\na,5,7\n", "a: drill(5) d(7)", "--column d=due", "a: drill(5) due 7"),
    ("0,5,1,7\n1,6,0,4\n", "J1: M0(5) M1(7); J2: M1(6) M0(4)", '--machine-columns "#1,#2,#3,#4"', None),
    ("Työ,Laite 1,Kesto 1,Laite 2,Kesto 2\na,1,5,2,7\nb,2,6,1,4\n", "a: M1(5) M2(7); b: M2(6) M1(4)", "", ""),
    (
        "Job,M1,M2,T1,T2\nx,30,45,5,7\n",
        "x: M1(30) M2(45) T1(5) T2(7)",
        "--column M1=machine --column M2=machine --column T1=duration --column T2=duration",
        "x: M30(5) M45(7)",
    ),
    ("Työ,Vaihe,Laite,Kesto\nx,2,b,7\nx,1,a,5\ny,1,a,6\ny,2,b,4\n", "x: a(5) b(7); y: a(6) b(4)", "", ""),
    ("erp_numeric_centre.csv", '1: "3"(1.5) "7"(2.25); 2: "7"(4.75) "3"(1.25)', "", ""),
    ("Job,Colour,Duration\na,red,1\nb,blue,2\n", None, "--ignore-column Colour", "a: M1(1); b: M1(2)"),
    (
        "choice_without_step.csv",
        None,
        "--rows choices",
        "h1: melt-1(40)|melt-2(43) cast-1(31)|cast-2(29); h2: melt-1(47)|melt-2(44) cast-1(36)|cast-2(38)",
    ),
    ("job,op,machine,time\na,cut,Al,1\na,cut,Bo,2\n", "a: Al(1) Bo(2)", "--rows choices", "a: Al(1)|Bo(2)"),
    ("job,cut,kilnA,kilnB\na,1,2,3\n", None, "--rows choices", "a: cut(1) kilnA(2)|kilnB(3)"),
    ('Job,Machines,Times\na,"x, y","5, 7"\n', "a: x(5) y(7)", "--rows choices", "a: x(5)|y(7)"),
    ("repeated_rows.csv", None, "--rows copies", "rib*3: laser(4) bend(5)"),
    ("job,machine,time\n" + "a,x,1\na,y,2\na,x,3\n" * 2, None, "--rows copies", "a*2: x(1) y(2) x(3)"),
    (
        "operation_rows.csv",
        None,
        "--rows choices",
        "j01: M1(4)|M2(6) M2(5)|M3(7); j02: M1(3)|M3(8) M1(9)|M2(2)|M3(4)",
    ),
    (",M1,M2\nO11,1,2\nO12,3,\nO21,4,5\n", None, "--rows choices", "O1: M1(1)|M2(2) M1(3); O2: M1(4)|M2(5)"),
    ("job,M1,M2,M3\na,1,0,2\nb,0,3,0\n", None, "--rows choices", "a: M1(1)|M3(2); b: M2(3)"),
    ("Job,Op,M1,M2\nx,1,5,0\nx,2,1,2\n", "x: M1(5) M1(1)|M2(2)", "", ""),
    (
        "Order,Item,Machine,Time\n1,door,saw,10\n1,lid,drill,5\n",
        "1: saw(10) drill(5)",
        "--column Order=job --column Item=job",
        '"1/door": saw(10); "1/lid": drill(5)',
    ),
    ("job,machine,time\na,x,1\n,y,2\n", "a: x(1) y(2)", "", ""),
    ("job,machine,time\na,x,1\nA,x,2\n", "a: x(1); A: x(2)", "", ""),
    ("job,M1,M2\nA,1,2\nB,2,3\nC,3,5\n", "A: M1(1) M2(2); B: M1(2) M2(3); C: M1(3) M2(5)", "", ""),
    ("machine_space.csv", 'A: KilnA(60); B: "Kiln A"(60); C: "Kiln B"(60)', "", ""),
    ("job,machine,time\na,M1/M2,5\n", 'a: "M1/M2"(5)', "--column machine=machine-list", "a: M1(5)|M2(5)"),
    ("long_qty_setup.csv", None, '--column "run time=unit-time"', "cup: wheel(1010) kiln(1420)"),
    ("erp_routing.csv", "cup: wheel(5) kiln(7)", "", ""),
    ("cells/setup_unit.csv", "A: press(2.5)", "--column-unit setup=minutes", "A: press(2.008333333)"),
    ("job,machine,time\na,x,2 h\nb,x,30\n", "a: x(2); b: x(30)", "--column-unit time=minutes", None),
    ("job,M1,due\na,1,20270105\n", "a: M1(1) due 20270105", "", ""),
    ("colour_heading.xlsx", "A: glaze(20); B: glaze(20); C: glaze(20)", "", ""),
    ("saturday.xlsx", None, "", ""),
    (workbook(TWO, Calendar="machine,start,end\npress,10,20"), A, "--sheet Calendar=hours", A),
    (workbook(TWO, Moves="from,to,time\nA,A,1"), A, "--sheet Moves=ignore", A),
    (
        workbook(
            Times="job,Machine 1,Machine 2\na,5,7\nb,6,4", Routes="job,Machine 1,Machine 2\na,1,2\nb,2,1"
        ),
        "a: M1(5) M2(7); b: M2(6) M1(4)",
        '--machine-columns "Machine 1,Machine 2"',
        'a: "Machine 1"(5) "Machine 2"(7); b: "Machine 2"(4) "Machine 1"(6)',
    ),
    (
        workbook("job,O1,O2\na,5,7\nb,6,4", "job,O1,O2\na,1,2\nb,2,1"),
        "a: M1(5) M2(7); b: M2(6) M1(4)",
        "",
        "",
    ),
]
ON_THE_CLOCK = [
    ("cells/setup_unit.csv", "A: press(120.5)", "--column-unit setup=hours", "A: press(150)"),
    ("cells/erp_sentinel.csv", "a: saw(1) deadline 2520; b: saw(2)", "", ""),
    ("cells/erp_stamp.csv", "a: saw(1) deadline 1440; b: saw(2) deadline 2880", "", ""),
    ("cells/erp_week.csv", "a: saw(1) deadline 19800; b: saw(2) deadline 29880", "", ""),
    (
        "cells/erp_zeros.csv",
        "a: saw(1) release 1080; b: saw(2)",
        "--column-unit release=minutes",
        "a: saw(1) release 20270105; b: saw(2)",
    ),
    ("job,M1,due\na,1,20270105.0\nb,1,\n", "a: M1(1) due 2520; b: M1(1)", "", ""),
    ("job,M1,due\na,1,46392\n", "a: M1(1) due 46392", "--column-unit due=dates", "a: M1(1) due 2520"),
    ("job,M1,due\na,1,270105\n", "a: M1(1) due 270105", "--column-unit due=dates", "a: M1(1) due 2520"),
    ("job,M1,due\na,1,5012027\nb,1,2027-01-05\n", "a: M1(1) due 5012027; b: M1(1) due 2520", "", ""),
    (workbook(TWO, Shifts="start,end\n06:00,14:00"), A, "", ""),
    (workbook(TWO, Overtime="machine,start,end\npress,60,120"), A, "--sheet Overtime=hours", A),
]


@pytest.mark.parametrize(
    ("content", "first", "option", "second", "hints"),
    [*((*case, {}) for case in DOUBTFUL), *((*case, CLOCK) for case in ON_THE_CLOCK)],
    ids=short,
)
def test_an_assumptions_options_confirm_it_or_give_the_other_reading(content, first, option, second, hints):
    shop, warnings = told(content, **hints)
    assert warnings.count("assumed:") == 1 and (first is None or is_same(shop, first))
    confirmations = re.findall(rf"; ({FLAGS}(?: {FLAGS})*) confirms it", warnings.partition("assumed:")[2])
    confirmed, rest = told(content, " ".join(confirmations), **hints)
    assert routes(confirmed) == routes(shop) and confirmed.downtime == shop.downtime and "assumed" not in rest
    if option:
        other, _ = told(content, option, **hints)
        assert option in warnings and (is_same(other, second) if second else routes(other) != routes(shop))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("attribute_columns.csv", "--machine-columns sand", "shelf: sand(7); door: sand(16); lid: sand(9)"),
        ("temperature.csv", "--machine-columns kiln", "A: kiln(60); B: kiln(60); C: kiln(50)"),
        ("job,Time,Weight,x\na,1,2,3\n", "--machine-columns Time,Weight", "a: Time(1) Weight(2)"),
        ("5,7,9\n6,4,8\n", "--machine-columns #1,#3", "J1: M1(5) M2(9); J2: M1(6) M2(8)"),
        ("job,M1,M2\na,1,2\na,1,2\n", "--rows copies", "a*2: M1(1) M2(2)"),
        ("job,M1,M2\na,1,2\na,,3\n", "--rows choices", "a: M1(1)|M2(2) M2(3)"),
        ("job,M1,M2\na,1,2\na,,3\n", "--rows steps", "a: M1(1) M2(2) M2(3)"),
        ("job,step,machine,time\na,1,x,1\na,1,x,1\n", "--rows copies", "a*2: x(1)"),
        ("job,machine,time\na,M1,1\na,M2,2\n", "--rows choices", "a: M1(1)|M2(2)"),
        (workbook("job,machine,time\na,x,1\na,x,1", Jobs="job,due\na,9"), "--rows copies", "a*2: x(1) due 9"),
        (workbook("job,saw\na,1", Machines="machine\nsaw"), "", "a: saw(1)"),
        ("one_machine.csv", "", "A: M1(12) due 30; B: M1(7) due 15; C: M1(9) due 40"),
        ("machine_list.csv", "", 'cap: "1"(9)|"2"(9); plug: "1"(7)|"2"(7); clip: "2"(4); ring: "3"(5)'),
        ("cells/units_in_cells.csv", "", "A: press(10) glaze(150) kiln(480)"),
        ("cells/blank_piece_time.csv", "", "A: press(110) kiln(300)"),
        ("job,route\na,saw(10 min) kiln(2 h)\n", "--unit minutes", "a: saw(10) kiln(120)"),
        ("job,machine,time,UoM\na,x,30,min\na,y,2,h\n", "", "a: x(30) y(120)"),
        ("job,M1,M2\na,2 h,1.5 h\n", "", "a: M1(2) M2(1.5)"),
    ],
    ids=short,
)
def test_evidence_and_options_leave_nothing_to_say(content, options, expected):
    shop, warnings = told(content, options)
    assert is_same(shop, expected) and not warnings


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("due_serial_mixed.csv", "A: press(20) kiln(60) due 2520; B: press(30) kiln(60) due 2520"),
        ("erp_basic.csv", "a: saw(1) deadline 1440; b: saw(2) deadline 1440"),
        ("erp_isoweek.csv", "a: saw(1) deadline 11160; b: saw(2) deadline 21240"),
        ("format_hours.xlsx", "A: press(1200) kiln(3600) due 2520; B: press(1800) kiln(3600) due 3960"),
        ("release26.xlsx", "a: saw(1) release 1560; b: saw(1) release 120"),
        ("long26.ods", "a: saw(1560); b: saw(90)"),
        ("minutes26.xls", "a: saw(1560); b: saw(90)"),
        ("day_iso.xlsx", "a: saw(1) deadline 2520"),
        ("midnight_quoted.xlsx", "a: saw(1) deadline 1080; b: saw(1) deadline 1440"),
        ("comment.ods", '"001": saw(1) deadline 2520; "002": saw(1) kiln(1) deadline 2520'),
    ],
)
def test_dates_and_lengths_with_evidence(content, expected):
    shop, warnings = told(f"cells/{content}", **CLOCK)
    assert is_same(shop, expected) and not warnings


@pytest.mark.parametrize(
    ("content", "jobs", "warning"),
    [
        ("subtotals.csv", "A B C D", '"Week 1" is no job.*"Week 2" is no job'),
        ("gesamtergebnis.csv", "A B", '"Gesamtergebnis" is no job'),
        ("subtotal_rows.csv", "A B", '"A Total" is no job'),
        ("job,M1,M2\nS 1,5,12\nA,2,6\nB,3,6\nS 2,3,8\nC,1,4\nD,2,4\nTotal,8,20\n", "A B C D", "S 1"),
        ("job,machine,time\nA,x,2\nA,y,3\nA,Summe,5\nB,x,1\n,,6\n", "A B", '"Summe".*row of totals'),
        ("job,M1,M2\nJ1,1,2\nJ2,2,3\nJ3,3,5\n", "J1 J2 J3", "^$"),
        ("third_sheet.xlsx", "cup jug", '"Travel Time" holds no table'),
        ("cells/due_tbd.csv", "A B", '"TBD" in "due" is read as no due date'),
    ],
    ids=short,
)
def test_what_is_left_out_is_named(content, jobs, warning):
    shop, warnings = told(content, **CLOCK)
    assert shop.job_names == tuple(jobs.split()) and re.search(warning, warnings, re.DOTALL)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("counter_as_duration.csv", "", "no column holds durations"),
        ("Order,Qty,Price\nA,1,2\n", "", 'no column holds durations; the table has "Order", "Qty", "Price"'),
        ("foo,bar\nAnn,Rome\n", "--format csv", "fits no layout. The closest"),
        (workbook(TWO, Orders="Order,Due\nSO1,20"), "", '"SO1" has no operations.*--sheet Orders=ignore'),
        ("temperature.csv", "--ignore-column press,temp,kiln", "no column holds durations"),
        (workbook(TWO), "--sheet s0=ignore", "no sheet is left"),
        (
            workbook(Lab="Probe,Test,Gerät,Run time\nS1,a,GC,20\nS2,b,GC,30", Other="Gerät,x,y\nGC,60,90"),
            "",
            'sheet "Lab".*looks like part of the work',
        ),
        ("job,steps,x\na,M1(5) M2(7),3\n", "", '"steps" looks like more operations.*--ignore-column steps'),
        ("job,machine,time\nA,x,2\nB,x,1\nB,,1\n", "", ":4: .*the machine is missing"),
        ("job,machine,time\na,x,1\na,x,1\na,y,1\n", "--rows copies", "are no copies"),
        ("cells/erp_yymmdd.csv", "--start 2027-01-04 --unit h", "--dates year-first"),
        (
            "job,M1,due\na,1,20270105\nb,1,20270106\nc,1,7\n",
            "--start 2027-01-04 --unit h",
            '"7" is not a date',
        ),
        ("temperature.csv", "--machine-columns pres", 'no column is called "pres"; did you mean "press"'),
        ("temperature.csv", "--column-unit klin=hours", 'no column is called "klin"'),
        ("temperature.csv", "--column-unit kiln=dates", "is no date"),
        ("shifts_sheet.xlsx", "--sheet Shift=hours", 'no sheet is called "Shift"; did you mean "Shifts"'),
        ("shifts_sheet.xlsx", "--sheet Shifts=hour", 'no kind of sheet is called "hour"'),
        ("shifts_sheet.xlsx", "--sheet Shifts=campaigns", "needs the columns machine and job"),
        (workbook(TWO, Availability="machine,from,to,why\nkiln,1,2,repair"), "", "working time or downtime"),
    ],
    ids=short,
)
def test_a_refusal_names_the_cause(content, options, message):
    with pytest.raises(noidle.InputError, match=message):
        told(content, options)


def test_the_user_may_leave_the_orders_out():
    shop, warnings = told("orders_routing.xlsx", "--sheet Orders=ignore")
    assert shop.job_names == ("mug", "plate") and "each job is one unit" in warnings


@pytest.mark.parametrize(
    ("content", "hours"),
    [
        ("working_hours.xlsx", ["Mon-Fri 08:00-16:00"]),
        ("cells/hours_german.xlsx", ["Mon-Fri 06:00-14:00"]),
        (
            workbook(TWO, Shifts="machine,days,from,to\npress,Mo-Fr,6,14\npress,Sa,6,9"),
            ["Mon-Fri 6-14, Sat 6-9"],
        ),
        (workbook(TWO, Availability="Machine,Mon,Tue,Wed\npress,6-14,closed,8-12"), ["Mon 6-14, Wed 8-12"]),
        (
            workbook(TWO, Machines="Machine,Shift 1,Overtime\npress,Mon 6-14,Sat 6-9\nkiln,,"),
            ["Mon 6-14, Sat 6-9"],
        ),
    ],
    ids=short,
)
def test_weekly_working_time(content, hours):
    shop, warnings = told(content, **CLOCK)
    expected = shop.replace(downtime=[noidle.Hours("press", text) for text in hours])
    assert shop == expected and not warnings
    assert all(isinstance(each, noidle.Hours) for each in shop.stated_downtime)


def test_a_machine_with_only_dated_shifts_works_in_no_other_time():
    shop, warnings = told("shifts_sheet.xlsx", **CLOCK)
    assert shop.downtime == (
        noidle.Downtime("press", 480, 10080),
        noidle.Downtime("press", 10080, 20160, 10080),
    )
    assert noidle.solve(shop).makespan == 80 and not warnings


def test_overtime_adds_to_weekly_hours():
    content = workbook(
        "job,machine,duration\nA,press,480\nB,press,360\nC,press,480",
        Shifts="machine,hours\npress,Mon 6-14",
        Overtime="machine,date,from,to\npress,2027-01-05,22:00,04:00",
    )
    shop, warnings = told(content, **CLOCK)
    # B fits the night from Tuesday to Wednesday, so the second Monday is the last.
    assert noidle.solve(shop.replace(no_idle="none")).makespan == 10080 + 480 and not warnings


def test_weekly_downtime_within_a_machines_hours_is_pointed_out():
    assert "down every week from 2027-01-08 14:00 to 2027-01-11 06:00" in told("saturday.xlsx")[1]


@pytest.mark.parametrize(
    ("sample", "pairs"),
    [
        ("matrix_corner.xlsx", {("white", "black", 15), ("black", "white", 45)}),
        ("unused_colour.xlsx", {("white", "black", 15)}),
        ("colour_heading.xlsx", {("white", "black", 15), ("black", "white", 45)}),
    ],
)
def test_changeovers_are_on_their_machine_and_between_the_families_in_use(sample, pairs):
    found = told(sample)[0].changeovers
    assert {each.machine for each in found} == {"glaze"}
    assert {(each.from_family, each.to_family, each.duration) for each in found if each.duration} == pairs


NAMES = [
    *(
        "Kiln A",
        "KilnA",
        "Kiln B",
        "melt-1",
        "melt-2",
        "M1",
        "M01",
        "M1/M2",
        "[1, 2]",
        "a, b",
        "a or b",
        "Total",
    ),
    *(
        "Summe",
        "A Total",
        "10 min",
        "20270105",
        "machine",
        "job",
        "h",
        "1",
        "2",
        "Mon",
        "shift",
        "down",
        "x(5) y(7)",
    ),
]


@pytest.mark.parametrize("seed", range(40))
def test_what_noidle_writes_is_read_in_silence(seed, tmp_path):
    chance = random.Random(seed)
    machines, jobs = chance.sample(NAMES, 4), chance.sample([*NAMES, "total", "JOB"], 4)
    steps = {job: [(chance.choice(machines), chance.randint(0, 3)) for _ in range(3)] for job in jobs}
    dates = [None, 5, 46392, 46392.001, 20270105, 99991231, 12.2027, 270105]
    shop = noidle.Instance.from_jobs(steps, due=chance.choices(dates, k=4))
    on = shop.machines[0]
    plant = shop.replace(
        downtime=[
            noidle.Hours(on, "Mon-Fri 6-14"),
            noidle.Downtime(on, 60, 90, chance.choice([None, 10080])),
        ],
        changeovers=[noidle.Changeover(on, 3)],
        **CLOCK,
    )
    for each, name in ((shop, "shop.csv"), (shop, "shop.xlsx"), (plant, "plant.xlsx")):
        noidle.write(each, tmp_path / name)
        assert noidle.read(tmp_path / name) == each


def test_written_plants_with_hours_are_read_in_silence(tmp_path):
    for shop in (case.shop for case in plants(10)):
        downtime = [*shop.downtime, noidle.Hours(shop.machines[0], "Mon-Sat 6-22")]
        plant = shop.replace(downtime=downtime, **CLOCK)
        noidle.write(plant, tmp_path / "plant.xlsx")
        assert noidle.read(tmp_path / "plant.xlsx") == plant
