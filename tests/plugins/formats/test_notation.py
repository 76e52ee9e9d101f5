from decimal import Decimal

import pytest
from shops import routes_of

import noidle_core as noidle

TOUR = """
# Everything but the jobs is optional.
instance bakery
machines mixer oven            # otherwise in order of first appearance
no-idle oven

rye:              mixer(3) oven(7)
"pain d'épices":  oven(2.5) mixer(1) oven(4)
roll * 2:         mixer(1) oven(2)
h:                oven[4 1 6]
u:                mixer[1*3]
"""


def test_the_whole_notation():
    roll = [("mixer", 1), ("oven", 2)]
    expected = {
        "rye": [("mixer", 3), ("oven", 7)],
        "pain d'épices": [("oven", Decimal("2.5")), ("mixer", 1), ("oven", 4)],
        "roll.1": roll,
        "roll.2": roll,
        "h": [("oven", 4), ("mixer", 1), ("oven", 6)],
        "u": [("mixer", 1), ("oven", 1), ("mixer", 1)],
    }
    shop = noidle.parse(TOUR)
    assert shop == noidle.Instance.from_jobs(expected, no_idle=["oven"])
    assert shop.name == "bakery"


@pytest.mark.parametrize(
    "text",
    [
        "a: x(1), y(2.5); b: y(3)",
        "a: x(1) -> y(2.5)\n\n\nb: y(3);",
        "a:x(1)->y(2.5);b:y(3)",
        "a : x (1) → y( 2,5 ) # why; not: z(1)\n\tb:\xa0y(3.0)",
        "“a”: ‘x’(1) \"y\"(2.50)\r\n'b': y(3)\r\n",
        "MACHINES x, y; No-Idle ALL; a: x[1 2.5]; b: y[3]",
        "a: x[1, 2.5]; b: y[3*1]; machines y x",
    ],
)
def test_spellings_of_one_shop(text):
    assert noidle.parse(text) == noidle.Instance.from_jobs({"a": [("x", 1), ("y", 2.5)], "b": [("y", 3)]})


@pytest.mark.parametrize(
    "name", ["machines", "instance", "no-idle", "Machines", "001", "रोटी", "烤箱", "line-2.b", "d'or"]
)
def test_a_job_or_machine_may_have_any_word_as_its_name(name):
    shop = noidle.parse(f"{name} : {name}(1)\nb * 1: {name}(2)")
    assert (shop.job_names, shop.machines) == ((name, "b.1"), (name,))


def test_m1_and_m2_need_no_declaration():
    shop = noidle.parse("a: M2[4]")
    assert (shop.machines, routes_of(shop)) == (("M1", "M2"), [[("M2", 4)]])


def test_a_quoted_all_is_a_machine():
    assert noidle.parse('no-idle "all"; a: all(1) none(1)').no_idle == ("all",)


def test_an_error_shows_file_line_column_and_the_marked_line(tmp_path):
    path = tmp_path / "bakery.noidle"
    path.write_text("machines mixer oven\nrye: mixer(3) ovn(7)\n")
    with pytest.raises(noidle.InputError) as caught:
        noidle.read(path)
    assert str(caught.value).splitlines() == [
        f'{path}:2:15: unknown machine "ovn"; did you mean "oven"?',
        "  rye: mixer(3) ovn(7)",
        "                ^^^",
    ]


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("a: x(1) y(2", "1:10", 'add ")"'),
        ("a: x(1)\nb x(1)", "2:2", 'expected ":"'),
        ("a: x(1)\nx(1) y(2)", "2:1", "a job's name and a colon"),
        ("a: x(1) y 2", "1:9", "write y(3)"),
        ("a: x(-1)", "1:6", "negative"),
        ("a: x(two)", "1:6", "not a number"),
        ("a: x()", "1:6", "such as 3"),
        ("a: x(1,500)", "1:6", "ambiguous"),
        ("a: x(1:30)", "1:6", "hours and minutes"),
        ("a: M1[2,5 3]", "1:7", "ambiguous"),
        ("a: M1[1 2*x]", "1:9", "whole count"),
        ("a: M1[1.2.3]", "1:7", "not a number"),
        ("a: x(1)\nb:\nc: x(1)", "2:3", "no operations"),
        ("a: x(1)\nb:", "2:3", "no operations"),
        ("a: x(1) b: x(2)", "1:9", "needs a new line"),
        ("rye bread: x(1)", "1:1", 'write "rye bread"'),
        ('"rye: x(1)', "1:1", "never closed"),
        ("machine x y\na: x(1)", "1:1", 'did you mean "machines"'),
        ("machines\na: x(1)", "1:9", "expected a name"),
        ("machines x (y)\na: x(1)", "1:12", "quotes"),
        ("instance my shop\na: x(1)", "1:13", "quotes"),
        ("no-idle: x\na: x(1)", "1:8", "takes no colon"),
        ("machines x x\na: x(1)", "1:12", "twice"),
        ("no-idle all\nno-idle none\na: x(1)", "2:9", "already"),
        ("no-idle ovn\na: oven(1)", "1:9", 'did you mean "oven"'),
        ("a: x(1)\na: x(2)", "2:1", 'already a job "a"'),
        ("a * 2: x(1)\na.2: x(2)", "2:1", 'already a job "a.2"'),
        ("a * 0: x(1)", "1:1", "at least 1"),
        ("a * b: x(1)", "1:5", "number of copies"),
        ("a: x[1 2] y(1) z(1)", "1:4", "exactly two machines"),
        ("a: Oven(1) oven(2)", "1:12", "letter case"),
        ("a: x(1) $", "1:9", "unexpected"),
        ("a * 99999999999: M1(1)", "1:1", "past the limit of 10,000,000"),
        ("a: M1[1*99999999999]", "1:1", "past the limit of 10,000,000"),
    ],
)
def test_a_mistake_gets_its_place_and_a_suggestion(text, place, advice):
    with pytest.raises(noidle.InputError) as caught:
        noidle.parse(text)
    message, _, marks = str(caught.value).splitlines()
    assert message.startswith(f"<text>:{place}: ")
    assert advice in message
    assert "^" in marks
