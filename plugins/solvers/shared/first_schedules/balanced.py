"""Where a search with choices begins."""

import numpy as np

from noidle_core import Instance

from .. import tuning
from ..compiled.types import Floats, Ints


def balanced_timetable(shop: Instance, generator: np.random.Generator) -> tuple[Floats, Ints]:
    """Mostly quick machines, where those with much work count as slower, and jobs in step with each other."""
    choices = shop.plant.choices
    prices, noise = np.ones(shop.n_machines), 1 + tuning.CHOICE_NOISE * generator.random(len(choices.ticks))
    for step in range(1, tuning.BALANCING_ROUNDS + 1):
        options = np.lexsort((choices.ticks * noise * prices[choices.machines], choices.operations))[
            choices.offsets[:-1]
        ]
        loads = np.bincount(choices.machines[options], choices.ticks[options], shop.n_machines)
        prices = np.maximum(
            1, prices * (0.1 + loads / np.quantile(loads[loads > 0], 0.5)) ** (tuning.BALANCING_STEP / step)
        )
    done = np.cumsum(choices.ticks[options])
    before = (done - choices.ticks[options])[shop.job_offsets[:-1]]
    progress = (done - before[shop.job_indices]) / (done[shop.job_offsets[1:] - 1] - before)[shop.job_indices]
    delays = generator.uniform(0, loads.max() / 2, shop.n_jobs) + shop.plant.releases.ticks
    return delays[shop.job_indices] + progress * loads.max() / 2, options
