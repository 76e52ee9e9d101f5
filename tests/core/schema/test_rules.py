import copy
import pickle
import tracemalloc
from decimal import Decimal

import numpy as np
import pytest
from plants import plants

import noidle_core as noidle
from noidle_core import Campaign, Changeover, Downtime, Instance, Wait

FLOW = {"a": [("x", 1), ("y", 2)], "b": [("x", 3), ("y", 1)]}
PLAIN = Instance.from_jobs(FLOW)
ADDITIONS = [
    ({"release": {"b": 2}}, ("release",)),
    ({"deadline": [9, None]}, ("deadline",)),
    ({"wait": Wait(0, 0)}, ("wait",)),
    ({"wait": Wait(0.5)}, ("wait",)),
    ({"changeovers": [Changeover("x", 2)]}, ("changeover",)),
    ({"changeovers": [Changeover("x", 2, "a", "b")]}, ("changeover",)),
    ({"downtime": [Downtime("y", 1, 2)]}, ("downtime",)),
    ({"downtime": [Downtime("y", 1, 2, every=5)]}, ("downtime",)),
    ({"campaigns": [Campaign("y", ["b", "a"])]}, ("campaign",)),
    ({"campaigns": [Campaign("y", ["a", "b"])]}, ("campaign",)),
    ({"permutation": True}, ("permutation",)),
    ({"due": np.array([4, -1])}, ()),
    ({"weight": {"a": 0}}, ()),
    ({"family": ["b", "a"]}, ()),
]


def test_each_addition_names_its_rule_and_makes_another_shop():
    shops = [Instance.from_jobs(FLOW, **addition) for addition, _ in ADDITIONS]
    assert [shop.rules for shop in shops] == [rules for _, rules in ADDITIONS]
    assert not any(shop.is_plain for shop in shops)
    assert len({PLAIN, *shops}) == len(shops) + 1


def test_rules_that_say_nothing_leave_the_shop_plain():
    shop = Instance.from_jobs(
        {"a": [{"x": 1}, Wait(), ("y", 2)], "b": FLOW["b"]},
        release=[0, None],
        weight=[1.0, 1],
        family={"a": "a"},
        changeovers=[Changeover("x", 0)],
        downtime=[],
        permutation=False,
    )
    assert shop.is_plain and shop == PLAIN and shop.to_dict()["version"] == 1


def test_replace_takes_a_kind_away_with_its_decimal_places():
    shop = PLAIN.replace(due=[0.25, 3], downtime=[Downtime("x", 0.5, 1)])
    assert (shop.decimals, shop.replace(due={}).decimals) == (2, 1)
    assert shop.replace(due={}, downtime=[]) == PLAIN


def test_views_show_the_rules():
    shop = Instance.from_jobs(
        {"a": [{"x.1": 3, "x.2": 2}, Wait(1, 4), ("y", 1)], "b": [("x.2", 1)]},
        release={"a": 0.5},
        due={"a": 9},
        weight={"a": 2},
        family={"a": "dark"},
        changeovers=[Changeover("x", 5), Changeover("x.2", 6), Changeover("x.1", 7, "dark", "b")],
        downtime=[Downtime("x", 1, 2, 3, 4)],
        campaigns=[Campaign("x", ["b", "a"])],
    )
    a, b = shop.jobs
    assert (a.release, a.deadline, a.due, a.weight, a.family) == (Decimal("0.5"), None, 9, 2, "dark")
    assert (b.release, b.deadline, b.due, b.weight, b.family) == (0, None, None, 1, "b")
    first = a.operations[0]
    assert (first.machine, first.choices, first.wait) == ("x.2", (("x.1", 3), ("x.2", 2)), Wait(1, 4))
    assert shop.changeovers == (Changeover("x.1", 5), Changeover("x.2", 6), Changeover("x.1", 7, "dark", "b"))
    assert shop.downtime == (Downtime("x.1", 1, 2, 3, 4), Downtime("x.2", 1, 2, 3, 4))
    assert shop.campaigns == (Campaign("x.2", ["b", "a"]),)


def test_the_order_of_machines_and_rules_does_not_count():
    for case in plants(60):
        document = copy.deepcopy(case.shop.to_dict())
        for key in ("machines", "changeovers", "downtime", "campaigns"):
            document.get(key, []).reverse()
        other = Instance.from_dict(document)
        assert other == case.shop and hash(other) == hash(case.shop), document


def test_pickles_are_equal_and_read_only():
    for case in plants(40):
        again = pickle.loads(pickle.dumps(case.shop))
        assert again == case.shop and again.to_dict() == case.shop.to_dict()
        assert not any(array.flags.writeable for array in (again.plant.choices.ticks, again.plant.dues.ticks))


def test_changeovers_take_memory_by_families_not_by_pairs_of_jobs():
    jobs = 10_000
    shop = Instance.from_jobs([[("x", 1)]] * jobs)
    tracemalloc.start()
    try:
        shop = shop.replace(changeovers=[Changeover("x", 2), Changeover("x", 5, "J1", "J2")])
        schedule = noidle.Schedule(shop, np.arange(jobs) * 6, "idle")
        assert noidle.verify(shop, schedule) == [] and schedule.term("changeovers") == 5 + 2 * (jobs - 2)
        assert tracemalloc.get_traced_memory()[1] < 1000 * jobs
    finally:
        tracemalloc.stop()


def test_permutation_lets_jobs_skip_machines():
    assert noidle.parse("a: x(1) y(1) z(1); b: x(1) z(1)").replace(permutation=True).rules == ("permutation",)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Wait(3, 2), "did you mean 2 to 3"),
        (lambda: Wait(-1), "the wait -1 is negative"),
        (lambda: Wait([1]), "the wait must be a number"),
        (lambda: Changeover(1, 1), "machine must be text"),
        (lambda: Changeover("x", 1, "a"), "both of its families, or neither"),
        (lambda: Downtime("x", 5, 2), "its end, not its length"),
        (lambda: Downtime("x", 1, 2, times=3), "needs a period"),
        (lambda: Downtime("x", 1, 2, 3, times=1.5), "times must be a whole number"),
        (lambda: Downtime("x", 1, 2, 3, times=10**7), "past the limit of 1,000,000"),
        (lambda: noidle.Hours("x", 8), "hours must be text"),
        (lambda: Campaign("x", "ab"), "jobs must be a list of names"),
        (lambda: Campaign("x", [1]), "each name in a campaign must be text"),
        (lambda: Campaign("x", []), "at least one job"),
        (lambda: PLAIN.replace(due=5), "due must be a mapping by job name, or a list"),
        (lambda: PLAIN.replace(due=[5]), "due has 1 value for 2 jobs"),
        (lambda: PLAIN.replace(due={"A": 5}), 'due: unknown job "A"; did you mean "a"'),
        (lambda: PLAIN.replace(due=[float("nan"), 1]), 'job "a": the due date must be a finite number'),
        (lambda: PLAIN.replace(release=[0, -1]), 'job "b": the release -1 is negative'),
        (lambda: PLAIN.replace(release=[10**15 - 2, 0]), "past the limit of 15 digits"),
        (lambda: PLAIN.replace(release=[10**14, 0], due=[1e-9, 0]), "past the limit of 15 digits"),
        (lambda: PLAIN.replace(weight=[-1, 1]), "the weight -1 is negative"),
        (lambda: PLAIN.replace(family=[1, 2]), "each family must be text"),
        (lambda: PLAIN.replace(changeovers=Changeover("x", 1)), "must be a list of Changeover objects"),
        (lambda: PLAIN.replace(downtime=[("x", 1, 2)]), "each of downtime must be a Downtime"),
        (lambda: PLAIN.replace(permutation="yes"), "permutation must be True or False"),
        (lambda: PLAIN.replace(changeovers=[Changeover("x", 1, "a", "b")]).replace(family=["c", "d"]), "family"),
        (lambda: PLAIN.replace(downtime=[Downtime("x", 0, 1, 10**7 + each) for each in (0, 1)]), "past the limit"),
        (lambda: Instance.from_jobs(FLOW, wait=3), "wait must be a Wait"),
        (lambda: Instance.from_jobs([[Wait(1), ("x", 1)]]), "job 1, operation 1: a wait needs an operation before"),
        (lambda: Instance.from_jobs([[("x", 1), Wait(1)]]), "a wait needs an operation after"),
        (lambda: Instance.from_jobs([[{}]]), "a choice needs at least one machine"),
        (lambda: Instance.from_jobs([[{"x": 1, 0: 1}]], machines=["x"]), "one machine twice"),
    ],
)  # fmt: skip
def test_mistakes_are_named(call, message):
    with pytest.raises(noidle.InputError, match=message):
        call()
