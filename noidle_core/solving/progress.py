"""Tells the caller how a solve is going."""

import math
import time
from collections.abc import Callable

from noidle_core.basics.times import from_ticks
from noidle_core.schema.result import Progress
from noidle_core.schema.schedule import score
from noidle_core.solving import tuning
from noidle_core.solving.clock import Clock
from noidle_core.solving.scoreboard import Scoreboard


class ProgressTeller:
    def __init__(
        self, board: Scoreboard, clock: Clock, callback: Callable[[Progress], object] | None
    ) -> None:
        self.board, self.clock, self.callback = board, clock, callback
        self.told: tuple[object, ...] = ()
        self.told_at = -math.inf

    def __call__(self) -> None:
        if self.callback is None:
            return
        now, reduction, notice = (
            self.board.snapshot(),
            self.board.reduction,
            next(iter(self.clock.notices[:]), ""),
        )
        best, decimals = now.best, reduction.original.decimals
        state = (id(best), now.lower_bound, now.bounds, notice)
        if state == self.told and time.monotonic() < self.told_at + tuning.HEARTBEAT_SECONDS:
            return
        self.told, self.told_at = state, time.monotonic()
        self.callback(
            Progress(
                seconds=self.clock.now(),
                makespan=None if best is None else from_ticks(int(best.makespan), decimals),
                idle_time=None if best is None else from_ticks(int(best.idle_time), decimals),
                lower_bound=from_ticks(now.lower_bound, decimals),
                solver=now.finder,
                notice=notice,
                value=None if best is None else reduction.worth(score(best)),
                bound=reduction.worth(now.bounds),
            )
        )
