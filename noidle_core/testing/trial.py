"""Runs one solver alone on one case, and holds all that it says against exhaustive search."""

import threading
from collections.abc import Mapping

from noidle_core.analysis.bounds import load_bound
from noidle_core.basics.errors import describe_exception
from noidle_core.hooks.answer import Answer
from noidle_core.hooks.context import Context
from noidle_core.hooks.solver import OptionValue, Solver
from noidle_core.schema.objective import Status
from noidle_core.schema.schedule import Schedule
from noidle_core.solving.clock import Clock
from noidle_core.solving.conclusion import CORE
from noidle_core.solving.portfolio import THREAD_NAME, play
from noidle_core.solving.reduction import Reduction
from noidle_core.solving.scoreboard import Claim, Scoreboard
from noidle_core.testing.cases import Case

_GRACE_SECONDS = 10  # generous, for a first import on a busy computer


class _Record(Scoreboard):
    """Keeps every answer, also the claims of a heuristic, which a solve would ignore."""

    def __init__(self, case: Case) -> None:
        super().__init__(Reduction.of(case.shop), case.objective)
        self.answers: list[tuple[Answer, Schedule | None]] = []

    def submit(self, solver: Solver, answer: object) -> Schedule | None:
        schedule = super().submit(solver, answer)
        assert isinstance(answer, Answer)
        self.answers.append((answer, schedule))
        return schedule


class Trial:
    """`problem` is empty if the solver did nothing wrong; `answered` tells whether it did anything."""

    def __init__(
        self, solver: Solver, case: Case, options: Mapping[str, OptionValue], seconds: float
    ) -> None:
        self.case, record, clock = case, _Record(case), Clock(seconds)
        record.claim(Claim(CORE, trusted=True, bound=load_bound(record.reduction.shop)))
        context = Context(case.objective, 0, 1, {**solver.options, **options}, solver, record, clock, seconds)
        thread = threading.Thread(target=play, args=(solver, record, context), name=THREAD_NAME, daemon=True)
        thread.start()
        while thread.is_alive() and clock.now() < seconds + _GRACE_SECONDS:
            thread.join(0.05)
        self.hung, self.error = thread.is_alive(), record.faults.get(solver.name)
        self.answered = record.best is not None or record.proof() is not None
        if self.hung:
            self.problem = f"it was still running {_GRACE_SECONDS} s after its deadline"
        elif self.error is not None:
            self.problem = describe_exception(self.error)
        else:
            self.problem = self._judge(solver, record, in_time=bool(context.seconds_left))

    def _judge(self, solver: Solver, record: _Record, in_time: bool) -> str:
        best = self.case.optimum()
        if best is None:
            return ""  # any schedule would have failed verification
        truth = f"exhaustive search finds {_figures(best)}"
        for answer, schedule in record.answers:
            if answer.status == Status.INFEASIBLE:
                return f"it claimed infeasible, but {truth}"
            if (answer.lower_bound or 0) > best[0]:
                return f"it claimed a lower bound of {answer.lower_bound}, but {truth}"
            if (
                answer.status == Status.OPTIMAL
                and schedule
                and (found := _figures(schedule)) != _figures(best)
            ):
                return f"it claimed optimal for {found}, but {truth}"
        gave_up = bool(record.answers) and record.answers[-1][0].status in (Status.FEASIBLE, Status.UNKNOWN)
        must_be_best = solver.guarantee != "heuristic" and in_time and not gave_up
        if must_be_best and record.best and (found := _figures(record.best)) != _figures(best):
            return f'it is declared exact and gave {found} without the status "feasible", but {truth}'
        return ""


def _figures(of: Schedule | tuple[int, int]) -> str:
    makespan, idle = (of.makespan, of.idle_time) if isinstance(of, Schedule) else of
    return f"makespan {makespan}" + (f" with idle time {idle}" if idle else "")
