"""Where the search begins: operations sorted by how far along in their job they are."""

import numpy as np

from noidle_core import Instance

from ..shared.compiled.types import Floats, Ints


def progress_in_job(shop: Instance) -> Floats:
    """For each operation, the fraction of its job's work that is done at its middle."""
    done = np.concatenate([[0], np.cumsum(shop.ticks)])
    before = done[:-1] - done[shop.job_offsets[:-1]][shop.job_indices]
    progress: Floats = (before + shop.ticks / 2) / np.diff(done[shop.job_offsets])[shop.job_indices]
    return progress


def by_machine(shop: Instance, times: Floats | Ints) -> tuple[Ints, Ints]:
    """The operations sorted by machine and then by time, and where each machine's part begins and ends."""
    order = np.argsort(times, kind="stable")
    order = order[
        np.argsort(shop.machine_indices[order].astype(np.min_scalar_type(shop.n_machines)), kind="stable")
    ]
    return order, np.concatenate([[0], np.cumsum(np.bincount(shop.machine_indices))])
