import pickle
from decimal import Decimal

import pytest

import noidle_core as noidle
from noidle_core import Objective, Schedule

SHOP = noidle.parse("""
    machines x y z; no-idle x y; changeover x 1
    a: x(2) wait 1 y(3)     due 5 weight 2
    b: x(1) y(4)|z(2.5)     due 12 weight 0.5 release 3
    c: y(1)                 due 9 weight 3
    d: z(1)
""")
# x has a at 0-2, a changeover, and b at 4-5. y has a at 4-7 and c at 9-10. z has d at 0-1 and b at 7-9.5.
STARTS, MACHINES = [0, 40, 40, 70, 90, 0], [0, 1, 0, 2, 1, 2]
BY_HAND = {
    "makespan": 10,
    "idle": 1 + 2,
    "tardiness": 2 * 2 + 3 * 1,
    "earliness": 0.5 * 2.5,
    "late-jobs": 2 + 3,
    "max-tardiness": 2,
    "flow-time": 2 * 7 + 0.5 * 6.5 + 3 * 10 + 1,
    "waiting": 1 + 2,
    "changeovers": 1,
}


def test_each_term_and_a_sum_of_them():
    schedule = Schedule(SHOP, STARTS, "idle-then-0.1*waiting+earliness-then-late-jobs", MACHINES)
    assert noidle.verify(SHOP, schedule) == []
    assert {term: schedule.term(term) for term in BY_HAND} == BY_HAND
    assert schedule.value == [3, Decimal("1.55"), 5]
    assert pickle.loads(pickle.dumps(schedule)).value == schedule.value


def test_weighted_terms_stay_exact_past_64_bits():
    shop = noidle.Instance.from_jobs([[("x", 10**14 + 1)]], due=[0], weight=[10**14 + 1])
    assert Schedule(shop, [0], "tardiness").value == [(10**14 + 1) ** 2]


def test_schedules_differ_by_their_machines():
    assert Schedule(SHOP, STARTS, machines=MACHINES) != Schedule(SHOP, STARTS, machines=[0, 1, 0, 1, 1, 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Schedule(SHOP, STARTS), "needs each operation's machine"),
        (lambda: Schedule(SHOP, STARTS, machines=[0]), "1 machines for 6 operations"),
        (
            lambda: Schedule(SHOP, STARTS, machines=[0] * 6),
            'job "a", operation 2 cannot run on machine number 0',
        ),
        (lambda: Schedule(SHOP, STARTS, machines=MACHINES).term("tardy"), "unknown term"),
    ],
)
def test_bad_schedules(call, message):
    with pytest.raises(noidle.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "text",
    [
        "idle-then-1.5*waiting+late-jobs",
        "Idle then 1.50 × waiting + 1*late_jobs",
        "idle-then-waiting+late-jobs+.5*waiting",
    ],
)
def test_spellings_of_one_objective(text):
    objective = Objective(text)
    assert objective == "idle-then-1.5*waiting+late-jobs"
    assert objective.levels == ({"idle": 1}, {"waiting": Decimal("1.5"), "late-jobs": 1})
    assert objective.terms == {"idle", "waiting", "late-jobs"}
    assert pickle.loads(pickle.dumps(objective)) is objective


def test_the_three_named_objectives_stay_as_they_are():
    assert Objective("1*makespan then idle") is Objective.MAKESPAN_THEN_IDLE
    assert [*Objective] == ["makespan", "makespan-then-idle", "idle-then-makespan"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tardyness", 'unknown objective "tardyness"; did you mean "tardiness"'),
        ("idle-then-flowtime", 'unknown term "flowtime"; did you mean "flow-time"'),
        ("tardiness+", 'unknown term ""; choose from makespan'),
        ("", "unknown objective"),
        *(
            (f"{factor}*idle", "a factor is a number above 0")
            for factor in ("0", "-1", "1e3", "", "0.0000000001")
        ),
        ("idle*2", "before its term"),
        ("-then-".join(["idle"] * 21), "limit of 20 levels"),
        (None, "objective must be text"),
    ],
)
def test_bad_objectives(text, message):
    with pytest.raises(noidle.InputError, match=message):
        Objective(text)
