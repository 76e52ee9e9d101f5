"""From a key for each operation to the machine sequences that the core times."""

import numpy as np
from numpy.typing import NDArray

from noidle_core import Instance


def sequences_by(shop: Instance, keys: NDArray[np.int64]) -> list[NDArray[np.int64]]:
    """Each machine's operations in order of their keys."""
    machines = shop.machine_indices
    return np.split(np.lexsort((keys, machines)), np.cumsum(np.bincount(machines))[:-1])
