"""First plans, from the usual priority rules. Each is a key for every operation, by which its stage is sorted."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from noidle_core import Instance

from . import tuning
from .stages import Stages

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def first_keys(shop: Instance, stages: Stages) -> Iterator[Floats]:
    done = np.cumsum(shop.ticks + shop.plant.waits.least) - shop.ticks - shop.plant.waits.least
    heads = done - done[shop.job_offsets[:-1]][shop.job_indices]
    # A job's work at the busiest stage sets the pace at which jobs are let in.
    takt = (
        max(
            np.bincount(stages.of_operation, shop.ticks, len(stages.is_flow)) / np.bincount(stages.of_machine)
        )
        / shop.n_jobs
    )
    on_no_idle = shop.no_idle_mask[shop.machine_indices].astype(np.int64)
    passed = 2 * np.cumsum(on_no_idle) - on_no_idle
    phases = np.minimum(passed - (passed - on_no_idle)[shop.job_offsets[:-1]][shop.job_indices], 2)
    for order in _job_orders(shop, stages, takt):
        entries = np.argsort(_with_campaigns(shop, order))[shop.job_indices] * max(takt, 1.0)
        if stages.is_flow.all():
            yield entries
            continue
        for stretch in tuning.STRETCHES:
            for buffer in tuning.BUFFERS if shop.no_idle else tuning.BUFFERS[:1]:
                yield entries + stretch * heads + buffer * phases * entries.max()


def _job_orders(shop: Instance, stages: Stages, takt: float) -> Iterator[Ints]:
    plant = shop.plant
    work, weights = np.bincount(shop.job_indices, shop.ticks) + 1, plant.weights.units + 1e-9
    releases, dates = plant.releases.ticks, np.minimum(plant.dues.ticks, plant.deadlines.ticks)
    length, dates = takt * shop.n_jobs, np.minimum(dates, dates[dates < plant.never].max(initial=0) + 1)
    by_ratio = np.argsort(np.argsort(work / weights)) * takt
    # Palmer's slope: jobs that are short early and long late fill the line soonest.
    slopes = np.bincount(shop.job_indices, shop.ticks * (stages.of_operation - stages.of_operation.mean()))
    priorities = [
        dates + 0.0,
        by_ratio,
        (dates + by_ratio) / 2,
        np.maximum(dates, by_ratio),
        np.argsort(np.argsort(-slopes)) * takt,
    ]
    if "changeover" in shop.rules:
        for batch in (length / rounds + 1 for rounds in tuning.FAMILY_ROUNDS):
            rounds = (dates if dates.any() else priorities[4]) // batch
            priorities.append(np.argsort(np.lexsort((-slopes, plant.families.indices, rounds))) * takt)
    orders = (
        np.lexsort((each, np.maximum(np.minimum(each, plant.deadlines.ticks - work), releases)))
        for each in [*priorities, releases]
    )
    yield from {order.tobytes(): order for order in orders}.values()


def _with_campaigns(shop: Instance, order: Ints) -> Ints:
    """A campaign's jobs come in their own order, around their mean place."""
    places = np.argsort(order).astype(np.float64)
    for members in shop.plant.campaigns.operations:
        jobs = shop.job_indices[list(members)]
        places[jobs] = places[jobs].mean() + np.arange(len(jobs)) / len(order) ** 2
    return np.argsort(places, kind="stable")
