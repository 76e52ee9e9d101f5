"""What a solve knows so far: the best verified schedule, and the claims that no schedule has refuted."""

import operator
import threading

import attrs
import numpy as np

from noidle_core.analysis.timing import time_sequences
from noidle_core.analysis.verification import violations
from noidle_core.basics.errors import InputError, PluginError
from noidle_core.basics.times import Time, from_ticks, time_text
from noidle_core.hooks.answer import Answer
from noidle_core.hooks.solver import Solver
from noidle_core.schema.objective import Objective, Status
from noidle_core.schema.schedule import Schedule, score
from noidle_core.solving.reduction import Reduction


@attrs.frozen
class Claim:
    """That there is no schedule, that none beats a score, or that the optimum reaches a makespan."""

    source: str
    trusted: bool
    reason: str = ""
    infeasible: bool = False
    best_score: tuple[int, int] | None = None
    bound: int = 0
    # Under idle-then-makespan, a bound on no-idle schedules holds only once one is known to exist.
    only_without_idle: bool = False


class Scoreboard:
    """Shared by the solvers' threads. All schedules here are of the reduced shop."""

    def __init__(self, reduction: Reduction, objective: Objective) -> None:
        self.reduction, self.shop, self.objective = reduction, reduction.shop, objective
        self.best: Schedule | None = None
        self.finder = ""
        self.remarks: dict[str, str] = {}
        self.faults: dict[str, BaseException] = {}
        self.confirmed = False  # whether trusted claims settle the solve
        self._claims: list[Claim] = []
        self._lock = threading.RLock()

    def submit(self, solver: Solver, answer: object) -> Schedule | None:
        """Verify and record an answer, and give its schedule. Raises if either is invalid."""
        if not isinstance(answer, Answer):
            raise PluginError(f"it must return an Answer or None, not {type(answer).__name__}")
        status = None if answer.status is None else Status(answer.status)
        schedule = self._schedule_of(answer)
        if status is Status.OPTIMAL and schedule is None:
            raise PluginError("it claimed optimal without a schedule that can be timed")
        if status is Status.INFEASIBLE and self.objective is not Objective.MAKESPAN:
            raise PluginError(f"it claimed infeasible, but under {self.objective} a schedule always exists")
        claim = Claim(solver.name, solver.trusted, bound=operator.index(answer.lower_bound or 0))
        proves = solver.guarantee != "heuristic"
        if proves and status is Status.INFEASIBLE:
            claim = attrs.evolve(claim, infeasible=True, reason=answer.reason)
        elif proves and status is Status.OPTIMAL and schedule is not None:
            bound = max(claim.bound, int(schedule.makespan))
            claim = attrs.evolve(claim, best_score=score(schedule), bound=bound, reason=answer.reason)
        with self._lock:
            if answer.reason and status not in (Status.OPTIMAL, Status.INFEASIBLE):
                self.remarks[solver.name] = answer.reason
            if schedule is not None:
                self.offer(solver.name, schedule)
            if claim.infeasible or claim.bound:
                self.claim(claim)
        return schedule

    def offer(self, finder: str, schedule: Schedule) -> None:
        """Record a schedule that is known to be valid."""
        with self._lock:
            if self.best is None or score(schedule) < score(self.best):
                self.best, self.finder = schedule, finder
                self._review()

    def claim(self, claim: Claim) -> None:
        with self._lock:
            if claim.source not in self.faults:
                self._claims.append(claim)
                self._review()

    def fault(self, source: str, error: BaseException) -> None:
        """A solver that has failed once loses its claims. Its verified schedules stay."""
        with self._lock:
            self.faults.setdefault(source, error)
            self._claims = [claim for claim in self._claims if claim.source != source]
            self.confirmed = self.proof(trusted_only=True) is not None

    def bound(self, *, trusted_only: bool = False) -> int:
        with self._lock:
            bound = max((claim.bound for claim in self._standing(trusted_only)), default=0)
            return bound if self.best is None else min(bound, int(self.best.makespan))

    def proof(self, *, trusted_only: bool = False) -> Claim | None:
        """The first claim that settles the solve, as optimal or as infeasible."""
        with self._lock:
            for claim in self._standing(trusted_only):
                if claim.infeasible or (
                    self.best is not None
                    and (
                        claim.best_score == score(self.best)
                        or (claim.bound == self.best.makespan and not self.best.idle_time)
                    )
                ):
                    return claim
            return None

    def snapshot(self) -> tuple[Schedule | None, str, Claim | None, int]:
        """The best schedule, its finder, the proof and the bound, all of one moment."""
        with self._lock:
            return self.best, self.finder, self.proof(), self.bound()

    def _standing(self, trusted_only: bool) -> list[Claim]:
        without_idle = self.best is not None and not self.best.idle_time
        return [
            claim
            for claim in self._claims
            if (claim.trusted or not trusted_only) and (without_idle or not claim.only_without_idle)
        ]

    def _schedule_of(self, answer: Answer) -> Schedule | None:
        shop, starts = self.reduction.shop, answer.starts
        if answer.sequences is not None:
            if starts is not None:
                raise PluginError("it must answer with starts or with sequences, not both")
            starts = time_sequences(shop, answer.sequences, self.objective)
        if starts is None:
            return None
        try:
            schedule = Schedule(shop, np.asarray(starts), self.objective)
        except InputError as error:
            raise PluginError(f"its schedule is invalid: {error}") from None
        # Against the user's own shop, so that the reduction is checked too.
        expanded = self.reduction.expand(schedule.starts)
        for violation in violations(self.reduction.original, expanded, self.objective is Objective.MAKESPAN):
            raise PluginError(f"its schedule is invalid: {violation}")
        return schedule

    def _review(self) -> None:
        for claim in self._claims:
            if self.best is not None and (lie := self._refutation(claim, self.best)):
                evidence = (
                    f"{self.finder} has a verified schedule with makespan {self._text(self.best.makespan)}"
                )
                idle = f" and idle time {self._text(self.best.idle_time)}" if self.best.idle_time else ""
                self.fault(claim.source, PluginError(f"it claimed {lie}, but {evidence}{idle}"))
        self.confirmed = self.proof(trusted_only=True) is not None

    def _refutation(self, claim: Claim, best: Schedule) -> str:
        if claim.infeasible:
            return "infeasible"
        if claim.best_score is not None and score(best) < claim.best_score:
            return "optimal for a worse schedule"
        # Where idle time comes first, a schedule that has some may be shorter than the optimum.
        comparable = (
            self.objective is not Objective.IDLE_THEN_MAKESPAN
            or not best.idle_time
            or claim.best_score == score(best)
        )
        return (
            f"a lower bound of {self._text(claim.bound)}"
            if comparable and best.makespan < claim.bound
            else ""
        )

    def _text(self, ticks: Time) -> str:
        return time_text(from_ticks(int(ticks), self.reduction.original.decimals))
