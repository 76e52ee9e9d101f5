"""Each worker runs the searches that suit the moment in short bursts, and favours the last one to gain."""

import functools
import time

import numpy as np

from noidle_core import Answer, Context, Instance

from ..shared.compiled import run_compiled
from ..shared.first_schedules.in_step import list_schedule, progress_in_job
from ..shared.tabu.kernel import search as tabu_search
from ..shared.tabu.search import TabuSearch, graph_of
from . import tuning
from .annealer import Annealer
from .less_idle_time import Squeezing
from .less_makespan import Shortening

Search = Shortening | Squeezing | TabuSearch


def search(shop: Instance, context: Context) -> None:
    run_compiled(context, _load_kernels, functools.partial(_work, shop, context, context.seconds_left))


def _load_kernels() -> None:
    shop, generator = Instance.from_jobs([[(0, 1)]]), np.random.default_rng(0)
    starts = list_schedule(shop, progress_in_job(shop))
    annealer = Annealer(shop, shop.no_idle_mask, generator)
    annealer.load(starts, 1)
    annealer.sweep(0)
    tabu_search(graph_of(shop, starts, shop.loads.copy(), 1, generator), 1, 0, 1, 0.0)


def _work(shop: Instance, context: Context, seconds: float, generator: np.random.Generator) -> None:
    if context.objective != "makespan" or not shop.no_idle:
        context.report(Answer(starts=list_schedule(shop, progress_in_job(shop))))
    searches: dict[type[Search], Search] = {}
    used: dict[type[Search], float] = {}
    favourite = None
    while not context.should_stop():
        weights = _weights(shop, context, late=context.seconds_left < tuning.LATE * seconds)
        # A search that joins late starts level with the others, and is not owed the time before.
        level = min((used[kind] for kind in weights if kind in used), default=0.0)
        used = {kind: used.get(kind, level) for kind in weights}
        kind = min(used, key=used.__getitem__)
        began = time.monotonic()
        if kind not in searches:
            searches[kind] = kind(shop, context, generator)
        before, answer = context.best, searches[kind].burst()
        if answer is not None:
            context.report(answer)
            favourite = kind if context.best is not before else favourite
        used[kind] += (time.monotonic() - began) / (
            weights[kind] * (tuning.FAVOUR if kind is favourite else 1)
        )


def _weights(shop: Instance, context: Context, late: bool) -> dict[type[Search], float]:
    """Annealing is the stronger where most machines are packed, and tabu search where few are."""
    best = context.best
    if best is None:
        return {Shortening: 1}
    if context.objective == "idle-then-makespan" and best.idle_time:
        if late or context.bound[0]:
            return {Squeezing: 1, TabuSearch: tuning.TOKEN_SHARE} if late else {Squeezing: 1}
        is_roomy = shop.n_jobs >= tuning.ROOMY * len(shop.no_idle)
        return {Shortening: tuning.HALF_SHARE if is_roomy else tuning.TOKEN_SHARE, Squeezing: 1}
    if context.objective == "makespan-then-idle":
        if best.idle_time and best.makespan <= context.lower_bound:
            return {Squeezing: 1}
        return (
            {Squeezing: 1, TabuSearch: tuning.SMALL_SHARE}
            if late and best.idle_time
            else {Shortening: tuning.SMALL_SHARE, TabuSearch: 1}
        )
    packed = len(shop.no_idle) / shop.n_machines
    return (
        {Shortening: 1}
        if packed > tuning.MOSTLY_PACKED
        else {Shortening: tuning.TOKEN_SHARE + packed, TabuSearch: 1 - packed}
    )
