"""Tiny random plants that mix all rules and terms. NOIDLE_PLANTS multiplies how many are drawn."""

import os
from itertools import islice

import noidle_core as noidle
from noidle_core.testing.plant_cases import random_plants

EVERYTHING = noidle.Registry().solvers["cpsat"]
TERMS = tuple(term for term in EVERYTHING.terms if term != "drift")  # which needs an old plan too


def plants(count, seed=0, rules=EVERYTHING.rules, terms=TERMS):
    return list(islice(random_plants(seed, rules, terms), count * int(os.environ.get("NOIDLE_PLANTS", 1))))


def described(case):
    return case.objective, case.shop.to_dict()
