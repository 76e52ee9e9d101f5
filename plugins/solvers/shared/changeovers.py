"""Changeover times as a table that plain Python and kernels can both read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle_core import Instance

from . import tuning
from .bisection import first_above

Ints = NDArray[np.int64]


class ChangeoverTable(NamedTuple):
    """Pairs of families are in a matrix for each machine, or only in a sorted list if that is too large."""

    defaults: Ints  # by machine, between different families
    offsets: Ints  # by machine: where its pairs begin in the list
    pairs: Ints  # each as the family before, shifted by 32 bits, plus the family after
    ticks: Ints
    matrix_of: Ints  # by machine
    kinds: Ints  # by family: its row and column in a matrix. 0 is for all that no pair names.
    matrices: Ints


def changeover_table(shop: Instance) -> ChangeoverTable:
    changeovers = shop.plant.changeovers
    named = np.union1d(changeovers.befores, changeovers.afters)
    kinds = np.zeros(len(shop.plant.families.names), dtype=np.int64)
    kinds[named] = np.arange(1, len(named) + 1)
    machines = np.unique(changeovers.machines)
    matrix_of = np.zeros(shop.n_machines, dtype=np.int64)
    matrix_of[machines] = np.arange(len(machines))
    size = len(named) + 1
    matrices = np.zeros((0, 0, 0), dtype=np.int64)
    if len(machines) * size**2 <= tuning.MOST_CELLS:
        matrices = changeovers.defaults[machines, None, None] * (1 - np.eye(size, dtype=np.int64))
        cells = matrix_of[changeovers.machines], kinds[changeovers.befores], kinds[changeovers.afters]
        matrices[cells] = changeovers.ticks
    return ChangeoverTable(
        defaults=changeovers.defaults.copy(),
        offsets=np.searchsorted(changeovers.machines, np.arange(shop.n_machines + 1)),
        pairs=changeovers.befores << 32 | changeovers.afters,
        ticks=changeovers.ticks.copy(),
        matrix_of=matrix_of,
        kinds=kinds,
        matrices=matrices,
    )


def changeover_between(table: ChangeoverTable, machine: int, before: int, after: int) -> int:
    """From one family to another."""
    low, end = table.offsets[machine], table.offsets[machine + 1]
    if low < end and table.kinds[before] and table.kinds[after]:
        if len(table.matrices):
            return int(table.matrices[table.matrix_of[machine], table.kinds[before], table.kinds[after]])
        pair = before * 2**32 + after
        place = first_above(table.pairs, low, end, pair - 1)
        if place < end and table.pairs[place] == pair:
            return int(table.ticks[place])
    return 0 if before == after else int(table.defaults[machine])
