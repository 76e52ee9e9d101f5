"""Capacities, amounts and sizes: exact numbers that are no times, and so have a unit of their own."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.basics.errors import InputError
from noidle_core.basics.limits import MAX_AMOUNT
from noidle_core.basics.times import Time, exact_time, to_ticks


def amount_of(value: object, what: str) -> Time:
    if not (amount := exact_time(value, what)):
        raise InputError(f"the {what} must be above 0")
    return amount


def in_units(*columns: Sequence[Time]) -> tuple[list[Ints], int]:
    """Whole numbers of one unit, and its decimal places."""
    flat = [number for column in columns for number in column]
    _, decimals = to_ticks([number % 1 for number in set(flat)])
    if max(flat, default=0) * 10**decimals > MAX_AMOUNT:
        raise InputError(
            "a capacity, amount or size, with the decimal places of all of them, is past the limit of 11 digits; "
            "round them"
        )
    units, _ = to_ticks(flat, decimals)
    return np.split(units, [*accumulate(map(len, columns[:-1]))]), decimals
