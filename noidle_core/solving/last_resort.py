"""A schedule where no solver has found one: the jobs in their own order on every machine."""

import numpy as np

from noidle_core.analysis.timing.sequences import time_sequences
from noidle_core.analysis.verification.verify import verify
from noidle_core.schema.schedule import Schedule
from noidle_core.solving.reduction import Reduction


def one_after_another(reduction: Reduction) -> Schedule | None:
    """It works wherever machines may idle and jobs may wait. Time is up, so any other timing gets only a moment."""
    shop, objective = reduction.shop, reduction.objective
    if reduction.is_plain:
        schedule: Schedule | None = Schedule(shop, np.cumsum(shop.ticks) - shop.ticks, objective)
    else:
        ranks = np.argsort(shop.plant.links.in_order(range(shop.n_jobs)))
        order = np.lexsort((ranks[shop.job_indices], shop.machine_indices))
        borders = np.searchsorted(shop.machine_indices[order], np.arange(1, shop.n_machines))
        schedule = time_sequences(shop, np.split(order, borders), objective, should_stop=lambda: True)
    assert schedule is None or not verify(shop, schedule)
    return schedule
