"""Drives CP-SAT through the levels of an objective, restarting it when others find a better schedule."""

import math
import time
from functools import partial

import attrs
from ortools.sat.python import cp_model

from noidle_core import Answer, Context, Instance, Schedule

from .model import OutOfTimeError, ShopModel
from .runner import run
from .ties import exhaust_ties, may_stall

_FIRST_PATIENCE = 0.3  # seconds


@attrs.frozen
class _Level:
    """One figure to minimise, with the other fixed at its optimum or left free."""

    minimise: str
    most_idle: int | None = None
    most_makespan: int | None = None

    def value(self, schedule: Schedule | None) -> int | None:
        """The figure of a schedule that is a solution at this level."""
        if (
            schedule is None
            or (self.most_idle is not None and schedule.idle_time > self.most_idle)
            or (self.most_makespan is not None and schedule.makespan > self.most_makespan)
        ):
            return None
        return int(schedule.makespan if self.minimise == "makespan" else schedule.idle_time)

    def limits(self, model: ShopModel, context: Context) -> list[tuple[cp_model.LinearExpr, int]]:
        """What a schedule must keep to in order to be as good as the best."""
        own = model.makespan if self.minimise == "makespan" else model.idle
        limits = [
            (own, self.value(context.best)),
            (model.idle, self.most_idle),
            (model.makespan, self.most_makespan),
        ]
        return [(figure, most) for figure, most in limits if most is not None]


class _NoScheduleError(Exception):
    """It is proved that the shop has no schedule."""


def search(shop: Instance, context: Context) -> Answer | None:
    try:
        _prove_levels(shop, context)
    except OutOfTimeError:
        return None
    except _NoScheduleError:
        if context.best is not None:
            raise RuntimeError("CP-SAT finds no solution where one is known to exist") from None
        reason = (
            "No no-idle schedule exists. An exhaustive search by CP-SAT shows that, whatever the order of "
            f"the operations, one of these machines has to wait: {', '.join(shop.no_idle)}."
        )
        return Answer(status="infeasible", reason=reason)
    assert context.best is not None
    return Answer(
        starts=context.best.starts, status="optimal", reason="CP-SAT proved that no schedule is better."
    )


def _prove_levels(shop: Instance, context: Context) -> None:
    patience = _FIRST_PATIENCE if may_stall(shop) else math.inf
    if context.objective == "makespan":
        if _is_infeasible(shop, context, time.monotonic() + patience):
            raise _NoScheduleError
        _minimise(shop, context, _Level("makespan", most_idle=0))
    elif context.objective == "makespan-then-idle":
        shortest = _minimise(shop.replace(no_idle="none"), context, _Level("makespan"))
        _minimise(shop, context, _Level("idle", most_makespan=shortest))
    else:
        # The packed model finds a schedule without idle time much sooner, if there is one.
        _is_infeasible(shop, context, time.monotonic() + min(patience, context.seconds_left / 4))
        least_idle = _minimise(shop, context, _Level("idle"))
        _minimise(shop, context, _Level("makespan", most_idle=least_idle))


def _is_infeasible(shop: Instance, context: Context, until: float) -> bool:
    """Look for any no-idle schedule, and tell whether there is provably none."""

    def is_pointless() -> bool:
        found = context.best is not None and not context.best.idle_time
        return found or not shop.no_idle or time.monotonic() > until

    if is_pointless():
        return False
    model = ShopModel(shop, int(shop.loads.sum()), context.should_stop, packed=True, anchored=True)
    return run(model, context, lambda _: is_pointless()).infeasible


def _minimise(shop: Instance, context: Context, level: _Level) -> int:
    """The proved optimum of a level; `context.best` then attains it."""
    began, attempts, ties = time.monotonic(), 0, None
    while not context.should_stop() and not (attempts and _is_beyond_proof(shop, context)):
        if level.value(context.best) == 0:
            return 0
        # Each run lasts at least as long as all before it, which limits what restarts can waste.
        patience = max(_FIRST_PATIENCE, time.monotonic() - began)
        optimum = _attempt(shop, context, level, time.monotonic() + patience)
        if optimum is not None and optimum == level.value(context.best):
            return optimum
        if may_stall(shop):
            ties = ties or ShopModel(shop, int(shop.loads.sum()), context.should_stop, packed=False)
            if exhaust_ties(
                ties, context, partial(level.limits, ties, context), time.monotonic() + 2 * patience
            ):
                if (optimum := level.value(context.best)) is None:
                    raise _NoScheduleError
                return optimum
        attempts += 1
    raise OutOfTimeError


def _is_beyond_proof(shop: Instance, context: Context) -> bool:
    """Asked once another solver is ahead. Giving up passes the workers to it."""
    reach = 110 * context.seconds_left**0.25  # operations: about 200 in ten seconds, and 850 in an hour
    far = context.best is not None and int(context.best.makespan) > 1.01 * context.lower_bound
    return shop.n_operations > reach and far


def _attempt(shop: Instance, context: Context, level: _Level, patient_until: float) -> int | None:
    """One run from the best schedule so far, given up if another solver overtakes it."""
    best = context.best
    known = level.value(best)
    horizon = min(
        int(shop.loads.sum()), level.most_makespan or (level.minimise == "makespan" and known) or 2**62
    )
    model = ShopModel(shop, horizon, context.should_stop, packed=level.most_idle == 0)
    model.model.add(model.makespan >= context.lower_bound)
    if level.most_idle:
        model.model.add(model.idle <= level.most_idle)
    if best is not None and known is not None and best.makespan <= horizon:
        model.hint(best)
    model.minimise(model.makespan if level.minimise == "makespan" else model.idle)

    is_impatient = may_stall(shop)

    def should_restart(own: float) -> bool:
        shared = level.value(context.best)
        is_overtaken = shared is not None and shared < min(own, known or math.inf)
        return time.monotonic() > patient_until and (is_overtaken or is_impatient)

    outcome = run(model, context, should_restart, report_bounds=level.minimise == "makespan")
    if outcome.infeasible:
        raise _NoScheduleError
    return outcome.optimum
