"""Tiny random plants that mix all rules and terms, against exhaustive search. Each has one of the extended rules.

python tests/benchmarks/claims.py [COUNT]
"""

import signal
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import islice

import noidle_core as noidle
from noidle_core.testing.plant_cases import random_plants
from noidle_plugins.solvers.shared.declarations import ALL_RULES, REPLANNING_TERMS, is_extended

PLANTS_A_SEED, SECONDS = 100, 5


def give_up(*_):
    raise TimeoutError


def outcome(case):
    signal.signal(signal.SIGALRM, give_up)
    try:
        signal.alarm(SECONDS)
        best = case.optimum()
    except TimeoutError:
        return "too slow for exhaustive search"
    finally:
        signal.alarm(0)
    result = noidle.solve(case.shop, None, case.objective, SECONDS, workers=1)
    value, bound = (tuple(map(Fraction, each)) if each else None for each in (result.value, result.bound))
    if result.status in ("optimal", "infeasible"):
        verdict = f"proved {result.status}" if value == bound == best else "WRONG"
    else:
        is_sound = value is None or (best and value >= best and all(map(Fraction.__le__, bound, best)))
        verdict = f"not proved, {'right' if value == best else 'worse'} value" if is_sound else "WRONG"
    if not verdict.startswith("proved"):
        print(verdict, result, case.objective, case.shop.to_dict(), flush=True)
    return verdict


def outcomes(seed):
    cases = (case for case in random_plants(seed, ALL_RULES, REPLANNING_TERMS) if is_extended(case.shop))
    return Counter(map(outcome, islice(cases, PLANTS_A_SEED)))


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        seeds = range(int(sys.argv[1] if sys.argv[1:] else 10_200) // PLANTS_A_SEED)
        for verdict, count in sum(pool.map(outcomes, seeds), Counter()).most_common():
            print(f"| {verdict} | {count:,} |")
