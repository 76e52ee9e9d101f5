"""Each layout in a sample file, and again with other headings, languages and sizes."""

import re

import pytest
from shops import ROOT
from workbooks import SAMPLES, reading, workbook

import noidle_core as noidle

A = "cup: M1(5) M2(7); jug: M2(6) M1(4)"
B = "J1: M1(5) M2(7); J2: M1(6) M2(4); J3: M1(8) M2(3)"
C = "cup: M1(5) M2(7); jug: M1(6) M2(4)"
THREE = "a: M1(5) M2(7) M3(9); b: M3(6) M1(4) M2(8)"


def unnamed(shop):
    """With jobs and machines numbered as they first appear."""
    numbers = {}
    return [
        (
            [
                [(numbers.setdefault(name, len(numbers)), time) for name, time in step.choices]
                for step in job.operations
            ],
            (job.release, job.due, job.deadline, job.weight),
        )
        for job in shop.jobs
    ]


def check(content, expected, warning="", **hints):
    shop, warnings = reading(content, **hints)
    assert unnamed(shop) == unnamed(noidle.parse(expected))
    assert re.search(warning, warnings, re.DOTALL) if warning else not warnings


MACHINES = r"^\S+ assumed: [^\n]* (is a machine|are machines); --machine-columns [^\n]*$"


def short(value):
    return value[:40] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        *((name, A) for name in ("pairs.csv", "pairs_names.csv", "side_by_side.csv", "route_string.csv")),
        ("two_sheets.xlsx", A),
        ("Job,Machine,Time,Machine,Time\ncup,saw,5,mill,7\njug,mill,6,saw,4\n", A),
        ("Auftrag;Maschine 1;Dauer 1;Maschine 2;Dauer 2\nx;0;5;1;7\ny;1;6;0;4\n", A),
        ("Part,Op1 Machine,Op1 Time,Op2 Machine,Op2 Time\nx,a,5,b,7\ny,b,6,,\n", "x: a(5) b(7); y: b(6)"),
        ("Job,Machine 1,Time 1,Machine 2,Time 2\nx,1,5,2,7\ny,2,6,0,0\n", "x: a(5) b(7); y: b(6)"),
        ("Job,T1,T2,T3,M1,M2,M3\na,5,7,9,1,2,3\nb,6,4,8,3,1,2\n", THREE),
        ("M1,T1,M2,T2\n1,5,2,7\n2,6,1,4\n", A),
        ("wide_route.csv", "cup: wheel(5) kiln(7); jug: kiln(4) wheel(6)"),
        ("Job,M1,M2,M3,Sequence\na,5,7,9,1-2-3\nb,4,8,6,3-1-2\n", THREE),
        ('Job,Weg,CNC-1,CNC-10\ncup,"CNC-1, CNC-10",5,7\njug,CNC-10 → CNC-1,4,6\n', A),
        ("Job,Route,T1,T2\ncup,wheel-kiln,5,7\njug,kiln-wheel,6,4\n", A),
        ('Job,Route,Times\na,"[1, 2, 3]","[5, 7, 9]"\nb,"[3, 1, 2]","[6, 4, 8]"\n', THREE),
        ('Job,Steps\ncup,"saw:5, mill:7"\njug,"mill:6, saw:4"\n', A),
        ('Job,Operations\ncup,"[(0, 5), (1, 7)]"\njug,"[(1, 6), (0, 4)]"\n', A),
        ("Job,Op1,Op2\ncup,M1 (5),M2 (7)\njug,M2 (6),M1 (4)\n", A),
        *((name, B) for name in ("transposed.csv", "transposed_stage.csv")),
        ("Machine,cup,jug,mug\nsaw,5,6,8\nmill,7,4,3\n", B),
        ("Plan\nMáquina;1;2;3\nsierra;5;6;8\ntorno;7;4;3\n", B),
        ("Job,J1,J2,J3\nM1,5,6,8\nM2,7,4,3\n", B),
        ("Job,1,2,3\nMachine A,5,6,8\nMachine B,7,4,3\n", B),
        ("Machine/Job,1,2,3\n1,5,6,8\n2,7,4,3\n", B),
        ("Job,A,B\nProcessing time,5,6\nDue date,9,8\n", "a: x(5) due 9; b: x(6) due 8"),
        ("wide_rdw.csv", "cup: M1(5) M2(7) due 30 weight 2; jug: M1(6) M2(4) release 3 due 20"),
        ("j,p_1j,p_2j,d_j\n1,5,7,30\n2,6,4,20\n", "cup: M1(5) M2(7) due 30; jug: M1(6) M2(4) due 20"),
        ("job,machine,p,r,d\nx,a,1,2,3\n", "x: a(1) release 2 due 3"),
        *((name, C) for name in ("stage.csv", "polish.csv", "no_job_column.csv")),
        ("Job/Machine,1,2\n1,5,7\n2,6,4\n", C),
        ("job,stage,time\ncup,2,7\ncup,1,5\njug,1,6\njug,2,4\n", C),
        ("工件,工序,机器,加工时间\n杯,1,轮,5\n杯,2,窑,7\n壶,1,轮,6\n壶,2,窑,4\n", C),
        ("Product,Order,Machine,Time\ncup,2,b,7\ncup,1,a,5\njug,1,a,6\njug,2,b,4\n", C),
        ("Job,Assigned machine,Estimated time (min)\ncup,wheel,5\njug,kiln,7\n", "cup: a(5); jug: b(7)"),
        ("per_unit.csv", "cup: wheel(110) kiln(420)"),
        ("Artikel;Arbeitsplatz;Rüstzeit (h);Zeit (min/Stk);Menge\nx;a;0,5;2;10\nx;b;;3;\n", "x: a(50) b(30)"),
        ("long_choice.csv", "cup: A(5)|B(5); jug: A(4) B(3)"),
        ("long_same_step.csv", "cup: A(5)|B(6); jug: A(4)|B(3)"),
        ("job,machine,duration\ncup,a | b,5|6\ncup,a,2\n", "cup: a(5)|b(6) a(2)"),
        ('job,step,eligible machines,time\nx,1,"a, b",5\n', "x: a(5)|b(5)"),
        ("Job,Op,M1,M2\nx,2,-,3\nx,1,5,4\ny,1,1,2\n", "x: a(5)|b(4) b(3); y: a(1)|b(2)"),
        ("two_spellings.csv", "cup: x(5); jug: x(6)"),
        (workbook("job,machine,time\ncup,s\xe9choir,5\njug,se\u0301choir,6"), "cup: x(5); jug: x(6)"),
        (
            workbook(
                Times="job,saw,mill\njug,4,6\ncup,5,7", Routes="job,1st,2nd\ncup,saw,mill\njug,mill,saw"
            ),
            "jug: b(6) a(4); cup: a(5) b(7)",
        ),
        (workbook(times="5,7,9\n6,4,8", machines="1,2,3\n3,1,2"), THREE),
    ],
    ids=short,
)
def test_a_clear_table_is_read_in_silence(content, expected):
    check(content, expected)


@pytest.mark.parametrize(
    ("content", "expected", "warning"),
    [
        ("wide_demand.csv", C, '"Demand"'),
        ('Job,Machines,Times\ncup,"saw, mill","5, 7"\njug,"mill, saw","6, 4"\n', A, "--rows choices"),
        ("job,A,B,D\nx,1,2,3\n", "x: A(1) B(2) D(3)", MACHINES),
        ("wide_setup.csv", C, '"Setup"'),
        ("Artikel,Bedarf,Rad,Ofen\ncup,200,5,7\njug,100,6,4\n", C, '"Bedarf"'),
        (
            "job,Kpl,a,b\nx,200,5,7\ny,100,6,4\n",
            "x: k(200) a(5) b(7); y: k(100) a(6) b(4)",
            "--machine-columns Kpl,a,b",
        ),
        ("job,a,b,all\nx,5,7,12\ny,6,4,10\n", "x: a(5) b(7) c(12); y: a(6) b(4) c(10)", MACHINES),
        ("job,M1,M2,tag\nx,5,7,2\n", "x: a(5) b(7) c(2)", '"tag" is a machine'),
        ("erp_routing.csv", "cup: wheel(5) kiln(7)", "setup_time_min=setup"),
        ("erp_one_step.csv", "cup: wheel(5); jug: kiln(7)", "setup_time_min=setup"),
        ("long_qty_setup.csv", "cup: wheel(5) kiln(7)", "run time=duration.*run time=unit-time"),
        *((name, C, "--routes FILE") for name in ("op_columns.csv", "corner.csv")),
        ("Job,Time 1,Time 2\ncup,5,7\njug,6,4\n", C, "--routes FILE"),
        ("Job,M1,M2,M3\na,1,2,3\nb,3,1,2\n", "a: x(1) y(2) z(3); b: x(3) y(1) z(2)", "if these are routes"),
        ("5;7\n6;4\n8;3\n", B, "no header.*--transpose"),
        (",J1,J2,J3,Note\n,min,min,min,\nM1,5,6,8,old\nM2,7,4,3,\n", B, '"Note"'),
        ("0,5,1,7\n1,6,0,4\n", A, "machine of the first step"),
        ('job,step,machine,time\nx,1,"M1,M2",5\n', "x: a(5)", r"write M1\|M2"),
        ("Job,Op,M1,M2\nx,1,5,0\nx,2,1,2\n", "x: a(5) a(1)|b(2)", "cannot run"),
        ("job,drill,d\ncup,5,7\njug,6,4\n", C, "--column d=due"),
        ("Job,saw,mill\nM1,5,7\nM2,6,4\n", C, "--transpose"),
        ("Työ,Laite,Kesto\ncup,a,5\ncup,b,7\njug,a,6\njug,b,4\n", C, '"Laite" is the machine'),
        ("Työ,Vaihe,Laite,Kesto\ncup,2,b,7\ncup,1,a,5\njug,1,a,6\njug,2,b,4\n", C, '"Kesto" is the duration'),
        ("job,operation,duration\ncup,turn,5\ncup,fire,7\njug,turn,6\njug,fire,4\n", C, "is the machine"),
        ("Työ,Laite 1,Kesto 1,Laite 2,Kesto 2\ncup,1,5,2,7\njug,2,6,1,4\n", A, "machine of the first step"),
        ("Job,M1,M2,T1,T2\nx,30,45,5,7\n", "x: a(30) b(45) c(5) d(7)", "T1=duration"),
        ("job,step,machine,time\nx,1,a/b,5\nx,2,a,1\n", "x: ab(5) a(1)", r"write a\|b"),
        ("job,step,machine,time,due\nx,1,a,5,9\nx,2,b,1,12\n", "x: a(5) b(1) due 12", "the latest counts"),
        ("job,a,Weight (kg)\nx,5,120\n", "x: a(5)", "Weight"),
        ("three_sheets.xlsx", "cup: M1(5) M2(7) due 30; jug: M2(6) M1(4) due 20", "priority=weight"),
        (
            workbook(Times="job,M1,M2\ncup,5,7\njug,6,4", Machines="job,M1,M2\ncup,1,2\njug,2,1"),
            A,
            "--machine-columns M1,M2",
        ),
        (workbook("job,a,b\ncup,5,7\njug,6,4", "1,2\n3,4"), C, '"s1" holds no table'),
    ],
    ids=short,
)
def test_a_doubtful_table_gets_a_warning_with_the_way_out(content, expected, warning):
    check(content, expected, warning)


@pytest.mark.parametrize(
    ("content", "hints", "expected"),
    [
        ("wide_demand.csv", {"ignore_columns": "demand"}, C),
        ("wide_demand.csv", {"columns": {"Demand": "quantity"}}, "x: a(1000) b(1400); y: a(600) b(400)"),
        ("wide_setup.csv", {"columns": {"Setup": "setup"}}, "x: a(7) b(9); y: a(7) b(5)"),
        ("wide_setup.csv", {"columns": {"Setup": "machine"}}, "x: s(2) a(5) b(7); y: s(1) a(6) b(4)"),
        ("wide_route.csv", {"columns": {"wheel": "duration", "kiln": "duration"}}, A),
        ("long_qty_setup.csv", {"columns": {"run time": "unit-time"}}, "cup: a(1010) b(1420)"),
        (
            "long_qty_setup.csv",
            {"columns": {"run time": "duration", "setup time": "setup"}},
            "cup: a(15) b(27)",
        ),
        (
            "three_sheets.xlsx",
            {"columns": {"priority": "weight"}},
            A.replace(";", " due 30 weight 2;") + " due 20",
        ),
        ("transposed.csv", {"transpose": True}, B),
        ("transposed.csv", {"columns": {"": "job"}, "rows": "steps"}, "x: a(5) b(6) c(8); y: a(7) b(4) c(3)"),
        ("Title\nwhat,cup,jug\nwheel,5,6\nkiln,7,4\n", {"transpose": True}, C),
        ("job,cup,cup,jug,jug\nmachine,a,b,a,b\ntime,5,7,6,4\n", {"transpose": True}, C),
        ("mixer,oven\n5,7\n6,4\n", {"columns": {"mixer": "machine"}}, C),
        ("mixer,oven,x\n5,7,11\n6,4,17\n", {"columns": {"x": "job"}}, C),
        (
            "a,b,c\n1,1,5\n1,2,7\n2,2,6\n2,1,4\n",
            {"columns": {"a": "job", "b": "machine", "c": "duration"}},
            A,
        ),
        ("job,Line,Hours\ncup,5,7\njug,6,4\n", {"columns": {"Hours": "machine"}}, C),
        ("Job,Saw (min),Kiln (h)\na,30,7\n", {"unit": "minutes"}, "a: x(30) y(420)"),
    ],
    ids=short,
)
def test_the_user_settles_what_the_table_cannot(content, hints, expected):
    check(content, expected, f"^$|{MACHINES}", **hints)


@pytest.mark.parametrize(
    ("times", "routes"),
    [
        ((SAMPLES / "op_columns.csv").read_text(), "Job,Op1,Op2\njug,2,1\ncup,1,2\n"),
        ((SAMPLES / "corner.csv").read_text(), "Job/Operation,1,2\n1,1,2\n2,2,1\n"),
        ("job,saw,mill\ncup,5,7\njug,4,6\n", "job,route\ncup,saw > mill\njug,mill > saw\n"),
        ("job,M1,M2\ncup,5,7\njug,4,6\n", "job,O1,O2\ncup,0,1\njug,1,0\n"),
        ("2 2\n5 7\n6 4\n", " 1  2\n 2  1\n"),
    ],
    ids=short,
)
def test_a_file_of_routes_joins_a_file_of_times(times, routes, tmp_path):
    (tmp_path / "routes.csv").write_text(routes)
    check(times, A, routes=tmp_path / "routes.csv")


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        (
            "polish.csv",
            {"columns": {"Zadani": "job"}},
            'no column is called "Zadani"; did you mean "Zadanie"',
        ),
        ("polish.csv", {"columns": {"Zadanie": "jobb"}}, 'unknown role "jobb".*did you mean "job"'),
        ("polish.csv", {"columns": {"job": "Zadanie"}}, "--column Zadanie=job"),
        (
            "op_columns.csv",
            {"routes": SAMPLES / "corner.csv"},
            r'corner.csv:2: column 1: job "1" has no times',
        ),
        ("machine,a\nx,5\n", {"columns": {"machine": "weight", "b": "job"}}, 'no column is called "b"'),
        (workbook(times="job,a,b\nx,1,2", machines="job,a,b\nx,1,²"), {}, 'cell C2: the duration "²"'),
        ("Order,Product,Step,Machine,Time\n1,cup,1,a,5\n1,jug,1,b,5\n", {}, ":3: .*--column Product=job"),
        ("1,1,5\n1,2,7\n2,2,6\n2,1,4\n", {"format": "csv"}, "no header; if a row is an operation"),
        ("machine,hours\nx,all day\n", {"ignore_columns": "machine"}, "<text>"),
        ("stage.csv", {"routes": SAMPLES / "corner.csv"}, "a row for each job"),
        ("job,route,a,b\nx,a-b,1,2\ny,b-c,1,2\n", {}, ':3: column 2: the route "b-c"'),
        ("job,route,a,b\nx,a-b,1,2\ny,b,1,2\n", {}, ':3: .*duration on "a"'),
        ("Machine,J1,J2\nsaw,3,1\nmill,7,2x\n", {}, ':3: column 3: the duration "2x"'),
        ("job,machine,time,wait,max wait\nx,a,1,9,2\nx,b,1,,\n", {}, ":2: column 5: the least wait"),
    ],
    ids=short,
)
def test_a_contradiction_gets_its_place(content, hints, message):
    with pytest.raises(noidle.InputError, match=message):
        reading(content, **hints)


def test_a_name_in_one_unicode_form_keeps_it():
    assert reading("job,se\u0301choir\ncr\xe8me,1\n")[0].machines == ("se\u0301choir",)


def test_the_tables_in_the_docs_are_clear():
    tables = re.findall(
        r"(?ms)^```csv\n(.*?)^```", (ROOT / "docs" / "spreadsheets.md").read_text(encoding="utf-8")
    )
    shops, warnings = zip(*map(reading, tables), strict=True)
    assert all(re.search(f"^$|{MACHINES}", told) for told in warnings)
    assert shops.count(noidle.parse("cup: wheel(5) kiln(7); jug: kiln(6) wheel(4)")) == 4
