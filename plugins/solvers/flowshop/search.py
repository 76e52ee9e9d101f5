"""Drives the iterated greedy kernel on each worker, and hands its job orders to the core to be timed."""

import functools
import time
from itertools import pairwise

import numpy as np

from noidle_core import Answer, Context, Instance

from ..shared.compiled import new_dice, run_compiled
from ..shared.compiled.types import Flags
from ..shared.lines import machine_order, ticks_by_machine
from ..shared.sequences import sequences_by
from . import tuning
from .kernel import MOST_TOTAL_TIME, Line, State, iterate


def search(shop: Instance, context: Context) -> None:
    def load_kernel() -> None:
        tiny = Instance.from_jobs([[(0, 1)]])
        iterate(line_of(tiny, [0], tiny.no_idle_mask, np.random.default_rng(0)), 0, 1.0)

    run_compiled(context, load_kernel, functools.partial(_work, shop, machine_order(shop), context))


def line_of(shop: Instance, machines: list[int], packed: Flags, generator: np.random.Generator) -> Line:
    """A line on which all jobs wait, the longest first. A job that skips a machine takes no time there."""
    ticks = ticks_by_machine(shop) // (1 + shop.loads.sum() // MOST_TOTAL_TIME)
    # The first and the last machine can always be packed at no cost.
    cuts = [0, *(np.flatnonzero(packed[machines][1:-1]) + 1), len(machines) - 1]
    stretches = [machines[first : last + 1] for first, last in pairwise(cuts)]
    rows = np.concatenate(stretches)
    order = np.argsort(-ticks.sum(axis=0), kind="stable").astype(np.uint32)
    state = State.zeros(1)
    state["value"] = state["accepted_value"] = state["best_value"] = 2**62
    return Line(
        ticks=ticks[rows].astype(np.int32),
        borders=np.isin(np.arange(len(rows) + 1), np.cumsum([0, *map(len, stretches)])),
        heads=np.zeros((len(rows), shop.n_jobs + 1), dtype=np.int32),
        tails=np.zeros((len(rows), shop.n_jobs + 1), dtype=np.int32),
        scratch=np.zeros((4, shop.n_jobs + 1), dtype=np.int32),
        order=order,
        accepted=order.copy(),
        best=order.copy(),
        turns=generator.permutation(shop.n_jobs),
        state=state,
        dice=new_dice(generator),
    )


def _work(shop: Instance, machines: list[int], context: Context, generator: np.random.Generator) -> None:
    line = line_of(shop, machines, shop.no_idle_mask & (context.objective != "makespan-then-idle"), generator)
    insertions = max(1, tuning.CELLS_A_BURST // (line.ticks.size + tuning.CELLS_AN_INSERTION))
    temperature = tuning.TEMPERATURE * float(line.ticks.mean()) * shop.n_jobs**0.5
    reported, report_seconds, next_report = None, 0.0, 0.0
    while reported is None or not context.should_stop():
        iterate(line, insertions, temperature)
        ending = (
            context.seconds_left <= 2 * report_seconds + tuning.LAST_REPORT_SECONDS or context.should_stop()
        )
        if line.state["best_value"][0] != reported and (ending or time.monotonic() > next_report):
            began, reported = time.monotonic(), line.state["best_value"][0]
            context.report(Answer(sequences=sequences_by(shop, np.argsort(line.best)[shop.job_indices])))
            report_seconds = time.monotonic() - began
            next_report = time.monotonic() + tuning.SEARCH_A_REPORT * report_seconds
