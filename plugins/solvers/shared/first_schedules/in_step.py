"""Where the search begins: operations sorted by how far along in their job they are."""

import numpy as np

from noidle_core import Instance

from ..compiled import Floats, Ints, kernel


def progress_in_job(shop: Instance) -> Floats:
    """For each operation, the fraction of its job's work that is done at its middle."""
    done = np.concatenate([[0], np.cumsum(shop.ticks)])
    before = done[:-1] - done[shop.job_offsets[:-1]][shop.job_indices]
    progress: Floats = (before + shop.ticks / 2) / np.diff(done[shop.job_offsets])[shop.job_indices]
    return progress


def list_schedule(shop: Instance, progress: Floats) -> Ints:
    """Valid starts if machines may idle."""
    starts = np.empty(shop.n_operations, dtype=np.int64)
    free = np.zeros(shop.n_jobs + shop.n_machines, dtype=np.int64)
    _schedule_in_order(
        np.argsort(progress, kind="stable"), shop.job_indices, shop.machine_indices, shop.ticks, free, starts
    )
    return starts


def by_machine(shop: Instance, times: Floats | Ints) -> tuple[Ints, Ints]:
    """The operations sorted by machine and then by time, and where each machine's part begins and ends."""
    order = np.argsort(times, kind="stable")
    order = order[
        np.argsort(shop.machine_indices[order].astype(np.min_scalar_type(shop.n_machines)), kind="stable")
    ]
    return order, np.concatenate([[0], np.cumsum(np.bincount(shop.machine_indices))])


@kernel
def _schedule_in_order(
    order: Ints, jobs: Ints, machines: Ints, ticks: Ints, free: Ints, starts: Ints
) -> None:
    """Start each operation as early as those before it allow. `free` has a zero for each job and machine."""
    for operation in order:
        job, machine = jobs[operation], len(free) - 1 - machines[operation]
        starts[operation] = max(free[job], free[machine])
        free[job] = free[machine] = starts[operation] + ticks[operation]
