"""The oracle of all other tests, against a search so naive that it needs no argument."""

from itertools import combinations, product

from shops import OBJECTIVES, any_shop, many, routes_of, truth

from noidle_core.testing import branching


def every_timetable(routes, no_idle):
    steps = [(job, machine, length) for job, route in enumerate(routes) for machine, length in route]
    for starts in product(range(sum(length for *_, length in steps) + 1), repeat=len(steps)):
        timed = [
            (job, machine, start, start + length)
            for (job, machine, length), start in zip(steps, starts, strict=True)
        ]
        if any(a[0] == b[0] and a[3] > b[2] for a, b in combinations(timed, 2)):
            continue
        busy = {}
        for _, machine, start, end in timed:
            busy.setdefault(machine, []).extend(range(start, end))
        if all(len(ticks) == len(set(ticks)) for ticks in busy.values()):
            hot = [ticks for machine, ticks in busy.items() if machine in no_idle and ticks]
            yield (
                max(end for *_, end in timed),
                sum(max(ticks) - min(ticks) + 1 - len(ticks) for ticks in hot),
            )


def test_the_oracle_agrees_with_trying_every_start_time():
    shops = [
        shop for shop in many(any_shop, 200, steps=4, durations=(0, 1, 1, 2)) if 3 <= shop.n_operations <= 5
    ]
    infeasible = 0
    for shop in shops:
        figures = set(every_timetable(routes_of(shop), shop.no_idle))
        expected = [
            min((pair for pair in figures if not pair[1]), default=None),
            min(figures),
            min(figures, key=lambda pair: pair[::-1]),
        ]
        assert [truth(shop, objective) for objective in OBJECTIVES] == expected
        infeasible += expected[0] is None
    assert 0 < infeasible < len(shops)


def test_the_search_for_long_times_agrees_with_the_one_that_ticks():
    for shop in many(any_shop, 150, seed=1, jobs=4):
        for objective in OBJECTIVES:
            assert branching.optimum(routes_of(shop), shop.no_idle, objective) == truth(shop, objective)
