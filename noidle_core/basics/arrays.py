"""The array types of the schema, and how they are made read-only."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noidle_core.basics.errors import InputError

Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


def read_only(array: Ints) -> Ints:
    array.flags.writeable = False
    return array


def frozen_copy(values: ArrayLike, what: str) -> Ints:
    """A private, read-only copy. Fractions are refused rather than cut off."""
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(f"{what} must be a flat sequence of 64-bit integers")
    return read_only(array.astype(np.int64))
