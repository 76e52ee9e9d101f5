"""What the solvers for flow shops share."""

from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from noidle_core import Instance


def machine_order(shop: Instance) -> list[int]:
    """An order of the machines that every job follows, perhaps with skips. Raises CycleError without one."""
    machines, in_one_job = shop.machine_indices, np.diff(shop.job_indices) == 0
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(shop.n_machines), ()))
    # Without the counts, NumPy imports its masked arrays, which a quick command would wait for.
    steps, _ = np.unique((machines[:-1] * shop.n_machines + machines[1:])[in_one_job], return_counts=True)
    for step in steps.tolist():
        sorter.add(step % shop.n_machines, step // shop.n_machines)
    return list(sorter.static_order())


def why_no_flow_shop(shop: Instance) -> str:
    try:
        machine_order(shop)
    except CycleError as error:
        cycle = [shop.machines[machine] for machine in error.args[1]]
        route = " to ".join(cycle if len(cycle) <= 5 else [*cycle[:3], "…", cycle[-1]])
        return f"it is no flow shop: the routes lead from {route}"
    return ""


def is_full_line(shop: Instance) -> bool:
    """Whether all jobs have one route, with each machine in it once."""
    if (np.diff(shop.job_offsets) != shop.n_machines).any():
        return False
    routes = shop.machine_indices.reshape(shop.n_jobs, -1)
    return len(set(routes[0].tolist())) == shop.n_machines and bool((routes == routes[0]).all())


def ticks_by_machine(shop: Instance) -> NDArray[np.int64]:
    """A row for each machine and a column for each job, with 0 where it skips the machine."""
    ticks = np.zeros((shop.n_machines, shop.n_jobs), dtype=np.int64)
    ticks[shop.machine_indices, shop.job_indices] = shop.ticks
    return ticks
