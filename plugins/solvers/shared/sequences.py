"""From a key for each operation to the machine sequences that the core times."""

import numpy as np
from numpy.typing import NDArray

from noidle_core import Instance


def sequences_by(
    shop: Instance, keys: NDArray[np.int64], machines: NDArray[np.int64] | None = None
) -> list[NDArray[np.int64]]:
    """Each machine's operations in order of their keys. `machines` is needed where there is a choice."""
    machines = shop.machine_indices if machines is None else machines
    return np.split(
        np.lexsort((keys, machines)), np.cumsum(np.bincount(machines, minlength=shop.n_machines))[:-1]
    )
