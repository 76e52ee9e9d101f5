"""Small random shops, and the comparison of a result with exhaustive search."""

import random
from pathlib import Path

import noidle_core as noidle
from noidle_core.testing.exhaustive import optimum

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "docs" / "examples"
SAMPLES = ROOT / "tests" / "samples"
OBJECTIVES = [str(objective) for objective in noidle.Objective]


def any_shop(rng, jobs=3, machines=3, steps=3, durations=(0, 1, 1, 2, 3, 4)):
    names = [f"m{number}" for number in range(rng.randint(1, machines))]
    routes = [
        [(rng.choice(names), rng.choice(durations)) for _ in range(rng.randint(1, steps))]
        for _ in range(rng.randint(1, jobs))
    ]
    return noidle.Instance.from_jobs(routes, machines=names, no_idle=some_of(rng, names))


def alternating_shop(rng, jobs, steps, durations, first=(0, 1)):
    routes = []
    for _ in range(rng.randint(1, jobs)):
        start = rng.choice(first)
        routes.append([((start + step) % 2, rng.choice(durations)) for step in range(rng.randint(*steps))])
    return noidle.Instance.from_jobs(routes, machines=["M1", "M2"], no_idle=some_of(rng, ["M1", "M2"]))


def some_of(rng, names):
    return rng.choice([names, names, [], rng.sample(names, rng.randint(1, len(names)))])


def many(make, count, seed=0, **arguments):
    rng = random.Random(seed)
    return [make(rng, **arguments) for _ in range(count)]


def routes_of(shop):
    return [[(step.machine, step.duration) for step in job.operations] for job in shop.jobs]


def truth(shop, objective="makespan"):
    """The best (makespan, idle time) in the user's unit, or None."""
    unit = 10**shop.decimals
    routes = [[(machine, int(duration * unit)) for machine, duration in route] for route in routes_of(shop)]
    best = optimum(routes, shop.no_idle, objective)
    return best and tuple(type(shop.operation(0).duration)(ticks) / unit for ticks in best)


def assert_is_exact(shop, result):
    best = truth(shop, result.objective)
    case = (routes_of(shop), shop.no_idle, result)
    if best is None:
        assert result.status == "infeasible", case
    else:
        assert (result.status, result.makespan, result.idle_time) == ("optimal", *best), case
        assert result.lower_bound == result.makespan, case
        assert noidle.verify(shop, result.schedule) == [], case


def assert_is_honest(shop, result):
    if result.status in ("optimal", "infeasible"):
        assert_is_exact(shop, result)
    elif result.status == "feasible":
        assert noidle.verify(shop, result.schedule) == []
        assert result.lower_bound <= truth(shop, result.objective)[0]


def applies(name, shop, objective="makespan"):
    return any(verdict.name == name and verdict.applies for verdict in noidle.explain(shop, objective))


def solve_until(figures, shop, *arguments):
    """A heuristic cannot tell that it is done, so stop it at this (makespan, idle time), however slow the computer."""

    def stop_there(progress):
        if (progress.makespan, progress.idle_time) == figures and not stopped:
            stopped.append(True)
            raise KeyboardInterrupt

    stopped = []
    return noidle.solve(shop, *arguments, time_limit=30, progress=stop_there)


def first_schedule(shop, solver=None, objective="makespan"):
    """The result at the first schedule, however slow the computer."""

    def stop_there(progress):
        if progress.value and not stopped:
            stopped.append(True)
            raise KeyboardInterrupt

    stopped = []
    return noidle.solve(shop, solver, objective, time_limit=60, progress=stop_there)
