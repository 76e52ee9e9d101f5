"""From a key for each operation to the machine sequences that the core times."""

from typing import Any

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


def with_loads(shop: Instance, sequences: list[NDArray[np.int64]], starts: NDArray[np.int64]) -> list[Any]:
    """Those that start together on a batch machine become one load."""
    grouped: list[Any] = list(sequences)
    for machine in shop.plant.batches.machines.tolist():
        order = sequences[machine]
        grouped[machine] = np.split(order, np.flatnonzero(np.diff(starts[order])) + 1)
    return grouped
