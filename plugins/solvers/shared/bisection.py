"""Binary search that plain Python and kernels can both run."""

import numpy as np
from numpy.typing import NDArray

Column = (
    list[int] | NDArray[np.int64]
)  # Python reads a list several times faster, and a kernel needs an array


def first_above(values: Column, low: int, end: int, limit: int) -> int:
    """The first place from `low` whose value is above the limit, or else `end`. The values are sorted."""
    while low < end:
        middle = (low + end) // 2
        if values[middle] > limit:
            end = middle
        else:
            low = middle + 1
    return low
