"""Bounds from what operations share: the work that resources must do, and the volume that loads must hold."""

import operator

import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.schema.instance import Instance
from noidle_core.schema.rules.part import NEVER

_MOST_POOLS = 20


def resource_bound(shop: Instance, heads: Ints, tails: Ints) -> int:
    """On the makespan. A pool is a set of resources, and does all the work of the needs that have no other."""
    resources, choices = shop.plant.resources, shop.plant.choices
    if not resources.options:
        return 0
    pools = dict.fromkeys([frozenset().union(*resources.options), *map(frozenset, resources.options)])
    bounds = [0]
    for pool in list(pools)[:_MOST_POOLS]:
        inside = np.append(resources.amounts * [pool.issuperset(each) for each in resources.options], 0)
        amounts = np.zeros(len(choices.ticks), dtype=np.int64)
        if len(resources.by_machine):
            by_machine = inside[resources.by_machine].sum(axis=1)
            by_machine[shop.plant.batches.machines] = 0  # those count once for a whole load
            amounts += by_machine[choices.machines]
        if len(resources.by_operation):
            amounts += inside[resources.by_operation].sum(axis=1)[choices.operations]
        # In Python's integers, as the products can pass 64 bits.
        work = np.minimum.reduceat(amounts.astype(object) * choices.ticks, choices.offsets[:-1])
        if len(users := np.flatnonzero(work)):
            capacity = sum(resources.capacities[list(pool)].tolist())
            bounds.append(int(heads[users].min() + tails[users].min()) - (-sum(work) // capacity))
    return max(bounds)


def load_time_bound(shop: Instance) -> int:
    """A load is at least as long as the mean of its durations, each counted by its share of the capacity."""
    batches, choices = shop.plant.batches, shop.plant.choices
    is_load = batches.capacity_of(choices.machines) != NEVER
    ticks = np.minimum.reduceat(choices.ticks * is_load, choices.offsets[:-1])
    if not ticks.any():
        return 0
    volume: int = sum(
        map(operator.mul, ticks.tolist(), batches.sizes(shop.n_jobs)[shop.job_indices].tolist())
    )
    return max(int(ticks.max()), -(-volume // int(batches.capacities.max())))
