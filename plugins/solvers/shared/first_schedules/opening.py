"""A first schedule from a priority rule, in less time than Numba takes to load."""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from noidle_core import Context, Instance

from .. import tuning
from ..declarations import has_baseline, has_longest_waits, is_extended, may_idle
from ..reporting import answer_with
from ..sequences import sequences_by
from ..stages import stages_of
from ..whole_jobs.pieces import pieces_of
from .fed import Feeding
from .priorities import first_keys, phases_of
from .whole import order_by, placed_whole


def open_with_a_rule(shop: Instance, context: Context) -> None:
    if has_baseline(shop) and "drift" in context.objective.terms:  # replanning has tried its own repair
        return
    if may_idle(shop, context.objective) and shop.plant.may_have_no_schedule:
        place_whole_jobs(shop, context)
    if context.best is None:
        _time_sequences(shop, context)


def place_whole_jobs(shop: Instance, context: Context) -> None:
    if context.best is not None or is_extended(shop) or (pieces := pieces_of(shop)) is None:
        return
    for keys in islice(first_keys(shop, stages_of(shop)), tuning.OPENINGS):
        order = order_by(pieces, keys)
        if schedule := placed_whole(shop, context.objective, pieces, order, context.should_stop):
            context.report(answer_with(schedule))
        if context.best is not None or context.should_stop() or shop.n_operations > tuning.MOST_TO_OPEN:
            return


def _time_sequences(shop: Instance, context: Context) -> None:
    # The extended rules have no other first schedule that keeps longest waits.
    if shop.n_operations > tuning.MOST_TO_OPEN and not (is_extended(shop) and has_longest_waits(shop)):
        return
    is_fed = may_idle(shop, context.objective)
    for keys in islice(first_keys(shop, stages_of(shop)), tuning.OPENINGS):
        if context.best is not None or context.should_stop():
            return
        ranks = np.argsort(np.argsort(keys, kind="stable"))
        machines = least_loaded(shop, np.argsort(ranks))
        _offer(shop, context, ranks, machines)
        # Other plants of this kind have `repair`.
        if context.best is None and is_extended(shop) and has_longest_waits(shop) and not is_fed:
            jobs, machines, is_fed = np.argsort(ranks[shop.job_offsets[:-1]]).tolist(), machines.copy(), True
            order = shop.plant.links.in_order(Feeding(shop).arrange(jobs, machines, context.should_stop))
            _offer(shop, context, np.argsort(order)[shop.job_indices], machines)
    if context.best is None and is_extended(shop) and not context.should_stop():
        # A poor one, but jobs that all queue for their quickest machines can hardly pull each other along.
        ranks = np.argsort(shop.plant.links.in_order(range(shop.n_jobs)))[shop.job_indices]
        if not may_idle(shop, context.objective):  # all that feeds a no-idle machine is done in advance
            ranks += shop.n_jobs * phases_of(shop)
        _offer(shop, context, ranks, shop.machine_indices)


def _offer(shop: Instance, context: Context, keys: NDArray[np.int64], machines: NDArray[np.int64]) -> None:
    if schedule := context.time_sequences(sequences_by(shop, keys, machines), quickly=True):
        context.report(answer_with(schedule))


def least_loaded(shop: Instance, order: NDArray[np.int64]) -> NDArray[np.int64]:
    if "choice" not in shop.rules:
        return shop.machine_indices
    choices, loads, chosen = shop.plant.choices, [0] * shop.n_machines, [-1] * shop.n_operations
    offsets, machines, ticks = (
        column.tolist() for column in (choices.offsets, choices.machines, choices.ticks)
    )
    campaigns = {members[0]: members for members in shop.plant.campaigns.operations}
    for operation in order.tolist():
        options = range(offsets[operation], offsets[operation + 1])
        choice = min(options, key=lambda option: loads[machines[option]] + 2 * ticks[option]) - options[0]
        for member in campaigns.get(operation, [operation] * (chosen[operation] < 0)):
            chosen[member] = machines[offsets[member] + choice]
            loads[chosen[member]] += ticks[offsets[member] + choice]
    return np.array(chosen)
