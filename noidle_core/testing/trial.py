"""Runs one solver alone on one case, and holds all that it says against exhaustive search."""

import functools
import threading
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from noidle_core.analysis.bounds.makespan import load_bound
from noidle_core.basics.errors import describe_exception
from noidle_core.basics.times import EXACT, time_text
from noidle_core.hooks.answer import Answer
from noidle_core.hooks.context import Context
from noidle_core.hooks.solver import OptionValue, Solver
from noidle_core.schema.objective import Objective, Status, level_of
from noidle_core.schema.schedule import Schedule, score
from noidle_core.solving.claims import CORE, INITIAL, Claim
from noidle_core.solving.clock import Clock
from noidle_core.solving.portfolio import THREAD_NAME, play
from noidle_core.solving.reduction import Reduction
from noidle_core.solving.scoreboard import Scoreboard
from noidle_core.testing import enumeration
from noidle_core.testing.cases import Case
from noidle_core.testing.plant_cases import PlantCase

_GRACE_SECONDS = 10  # generous, for a first import on a busy computer


@functools.lru_cache(maxsize=1)
def _optimum_of(case: Case | PlantCase) -> tuple[Any, ...] | None:
    """A case's second trial need not search again."""
    return case.optimum()


class _Record(Scoreboard):
    """Keeps every answer, also the claims of a heuristic, which a solve would ignore."""

    def __init__(self, reduction: Reduction) -> None:
        super().__init__(reduction)
        self.answers: list[tuple[Answer, Schedule | None]] = []

    def submit(
        self, solver: Solver, answer: object, should_stop: Callable[[], bool] = lambda: False
    ) -> Schedule | None:
        schedule = super().submit(solver, answer)
        assert isinstance(answer, Answer)
        self.answers.append((answer, schedule))
        return schedule


class Trial:
    """`problem` is empty if the solver did nothing wrong; `answered` tells whether it did anything."""

    def __init__(
        self,
        solver: Solver,
        case: Case | PlantCase,
        options: Mapping[str, OptionValue],
        seconds: float,
        start: Schedule | None = None,
    ) -> None:
        """`start` is a valid schedule of the reduced shop."""
        self.case, self.start = case, start
        record, clock = _Record(Reduction.of(case.shop, case.objective)), Clock(seconds)
        if start is not None:
            record.offer(INITIAL, start)
        least = load_bound(record.shop) if record.reduction.is_plain else 0
        record.claim(Claim(CORE, trusted=True, makespan=least))
        context = Context(
            record.objective, 0, 1, {**solver.options, **options}, solver, record, clock, seconds
        )
        thread = threading.Thread(target=play, args=(solver, record, context), name=THREAD_NAME, daemon=True)
        thread.start()
        while thread.is_alive() and clock.now() < seconds + _GRACE_SECONDS:
            thread.join(0.05)
        self.hung, self.error = thread.is_alive(), record.faults.get(solver.name)
        self.answered = start is None and (record.best is not None or record.proof() is not None)
        if self.hung:
            self.problem = f"it was still running {_GRACE_SECONDS} s after its deadline"
        elif self.error is not None:
            self.problem = describe_exception(self.error)
        else:
            self.problem = self._judge(solver, record, in_time=bool(context.seconds_left))

    def _judge(self, solver: Solver, record: _Record, in_time: bool) -> str:
        if (best := self._optimum()) is None:
            return ""  # any schedule would have failed verification
        truth, worth = f"exhaustive search finds {self._text(best)}", record.reduction.worth
        for answer, schedule in record.answers:
            if answer.status == Status.INFEASIBLE:
                return f"it claimed infeasible, but {truth}"
            if answer.lower_bound and not self._is_reached(answer.lower_bound, best):
                return f"it claimed a lower bound of {answer.lower_bound}, but {truth}"
            bound = worth((*(answer.bound or ()), *[0] * len(best))[: len(best)])
            if any(Fraction(claimed) > true for claimed, true in zip(bound, best, strict=True)):
                return f"it claimed a bound of {self._text(bound)}, but {truth}"
            if answer.status == Status.OPTIMAL and schedule and (found := worth(score(schedule))) != best:
                return f"it claimed optimal for {self._text(found)}, but {truth}"
        gave_up = bool(record.answers) and record.answers[-1][0].status in (Status.FEASIBLE, Status.UNKNOWN)
        has_schedule = any(schedule is not None for _, schedule in record.answers)
        must_be_best = solver.guarantee != "heuristic" and in_time and has_schedule and not gave_up
        if must_be_best and record.best and (found := worth(score(record.best))) != best:
            return f'it is declared exact and gave {self._text(found)} without the status "feasible", but {truth}'
        return ""

    def _optimum(self) -> list[Any] | None:
        """The value of each level."""
        if (best := _optimum_of(self.case)) is None:
            return None
        if isinstance(self.case, PlantCase):
            return list(best)
        figures = dict(zip(("makespan", "idle"), best, strict=True))
        return [figures[term] for level in self.case.objective.levels for term in level]

    def _is_reached(self, ticks: int, best: Sequence[Any]) -> bool:
        """Whether every optimal schedule is so long."""
        shop, objective = self.case.shop, self.case.objective
        if (level := level_of(objective, "makespan")) is None:
            level, best = -1, enumeration.optimum(shop, Objective(f"{objective}-then-makespan")) or ()
        return bool(Fraction(ticks, 10**shop.decimals) <= best[level])

    def _text(self, levels: Sequence[Any]) -> str:
        exact = (EXACT.divide(*map(Decimal, Fraction(value).as_integer_ratio())) for value in levels)
        return f"{self.case.objective} {' then '.join(map(time_text, exact))}"
