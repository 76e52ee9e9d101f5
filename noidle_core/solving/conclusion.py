"""Turns the final scoreboard into a result, with a reason that claims no more than was proved."""

from collections.abc import Sequence

from noidle_core.basics.times import from_ticks
from noidle_core.schema.instance import no_idle_remark
from noidle_core.schema.objective import Status, forbids_idle, is_named
from noidle_core.schema.result import Result
from noidle_core.solving.claims import CORE
from noidle_core.solving.scoreboard import Scoreboard
from noidle_core.solving.selection import Verdict


def conclude(
    board: Scoreboard, chosen: Sequence[Verdict], forced: bool, interrupted: bool, seconds: float
) -> Result:
    now, reduction = board.snapshot(), board.reduction
    best, finder, proof = now.best, now.finder, now.proof
    ending = "The search was interrupted" if interrupted else "The search ended"
    remarks = "".join(f" {name}: {remark}" for name, remark in list(board.remarks.items()))
    if proof and proof.infeasible:
        status, solver = Status.INFEASIBLE, proof.source
        reason = proof.reason or f"{solver} proved that no {'no-idle ' * reduction.is_plain}schedule exists."
    elif proof and proof.best_score is not None:
        status, solver = Status.OPTIMAL, proof.source
        reason = proof.reason or f"{solver} proved that no schedule is better."
        if finder != solver:
            reason += f" The schedule is from {finder}."
    elif proof:
        status, solver = Status.OPTIMAL, finder
        reason = f"The {'makespan' if is_named(board.objective) else 'value'} meets the lower bound"
        reason += "" if proof.source == CORE else f" from {proof.source}"
        is_packed = (
            len(board.objective.levels) > 1 and is_named(board.objective) and best and not best.idle_time
        )
        reason += ", and there is no idle time." if is_packed else "."
    elif best is not None:
        status, solver = Status.FEASIBLE, finder
        reason = f"{ending} without a proof that this schedule is the best.{remarks}"
    else:
        status, solver = Status.UNKNOWN, chosen[0].name
        reason = f"{ending} with neither a schedule nor a proof that there is none.{remarks}"
    # The core's own proofs hold whether or not machines may idle.
    if best is None and solver != CORE and forbids_idle(board.objective):
        reason = f"{reason} {no_idle_remark(reduction.original)}".rstrip()

    return Result(
        status=status,
        solver=chosen[0].name if forced and status is Status.INFEASIBLE else solver,
        objective=reduction.asked,
        schedule=None if best is None else reduction.expand(best),
        lower_bound=None if best is None else from_ticks(now.lower_bound, reduction.original.decimals),
        bound=None if best is None else reduction.worth(now.bounds),
        reason=reason,
        seconds=seconds,
        interrupted=interrupted,
    )
