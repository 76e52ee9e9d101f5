"""What the paper's solvers share. Each `not_...` function gives an obstacle as a reason, or else nothing."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from noidle_core import Instance

Ints = NDArray[np.int64]


def continuing(shop: Instance) -> NDArray[np.bool_]:
    """For each operation but the last, whether the next one belongs to the same job."""
    same_job = np.ones(shop.n_operations - 1, dtype=bool)
    same_job[shop.job_offsets[1:-1] - 1] = False
    return same_job


def not_two_alternating_machines(shop: Instance) -> str:
    if shop.n_machines > 2:
        return f"{shop.n_machines} machines have work, not two"
    repeats = (shop.machine_indices[1:] == shop.machine_indices[:-1]) & continuing(shop)
    if repeats.any():
        operation = shop.operation(int(repeats.argmax()))
        return f'job "{operation.job}" runs twice in a row on "{operation.machine}"'
    return ""


def not_two_operations_at_most(shop: Instance) -> str:
    sizes = np.diff(shop.job_offsets)
    if sizes.max() > 2:
        job = shop.operation(int(shop.job_offsets[sizes.argmax()])).job
        return f'job "{job}" has {sizes.max()} operations, more than two'
    return ""


def not_equal_durations(shop: Instance) -> str:
    return "" if (shop.ticks == shop.ticks[0]).all() else "the durations are not all equal"


def jobs_of_size(shop: Instance, size: int) -> Ints:
    """The first operations of the jobs that have this many."""
    return shop.job_offsets[np.flatnonzero(np.diff(shop.job_offsets) == size)]


def time_two_machines(shop: Instance, sequences: Sequence[Ints]) -> Ints | None:
    """The shortest no-idle timing of two sequences on alternating routes, or None if they have none.

    Each precedence bounds the offset between the machines' starts from one side. Any offset between
    the bounds works, and the one nearest to 0 gives the least makespan.
    """
    starts = np.empty(shop.n_operations, dtype=np.int64)
    for sequence in sequences:
        lengths = shop.ticks[sequence]
        starts[sequence] = np.cumsum(lengths) - lengths
    lags = (starts + shop.ticks)[:-1] - starts[1:]
    same_job, on_second = continuing(shop), shop.machine_indices == 1
    unbounded = -int(shop.loads.sum())
    least = int(np.where(same_job & on_second[1:], lags, unbounded).max(initial=unbounded))
    most = -int(np.where(same_job & on_second[:-1], lags, unbounded).max(initial=unbounded))
    if least > most:
        return None
    offset = min(max(least, 0), most)
    return starts + np.where(on_second, max(offset, 0), max(-offset, 0))
