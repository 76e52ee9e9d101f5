"""Turns the final scoreboard into a result, with a reason that claims no more than was proved."""

from collections.abc import Sequence

from noidle_core.basics.times import from_ticks
from noidle_core.schema.objective import Objective, Status
from noidle_core.schema.result import Result
from noidle_core.schema.schedule import Schedule
from noidle_core.solving.scoreboard import Scoreboard
from noidle_core.solving.selection import Verdict

# Who is credited when no solver is. The spaces keep these apart from solvers' names.
CORE = "the core"
INITIAL = "the initial schedule"
WINDOW_TEST = "the window test"


def conclude(
    board: Scoreboard, chosen: Sequence[Verdict], forced: bool, interrupted: bool, seconds: float
) -> Result:
    best, finder, proof, bound = board.snapshot()
    ending = "The search was interrupted" if interrupted else "The search ended"
    remarks = "".join(f" {name}: {remark}" for name, remark in list(board.remarks.items()))
    if proof and proof.infeasible:
        status, solver = Status.INFEASIBLE, proof.source
        reason = proof.reason or f"{solver} proved that no no-idle schedule exists."
    elif proof and proof.best_score is not None:
        status, solver = Status.OPTIMAL, proof.source
        reason = proof.reason or f"{solver} proved that no schedule is better."
        if finder != solver:
            reason += f" The schedule is from {finder}."
    elif proof:
        status, solver = Status.OPTIMAL, finder
        reason = "The makespan meets the lower bound"
        reason += "" if proof.source == CORE else f" from {proof.source}"
        reason += "." if board.objective is Objective.MAKESPAN else ", and there is no idle time."
    elif best is not None:
        status, solver = Status.FEASIBLE, finder
        reason = f"{ending} without a proof that this schedule is the best.{remarks}"
    else:
        status, solver = Status.UNKNOWN, chosen[0].name
        reason = f"{ending} with neither a schedule nor a proof that there is none.{remarks}"

    shop = board.reduction.original
    return Result(
        status=status,
        solver=chosen[0].name if forced and solver == WINDOW_TEST else solver,
        objective=board.objective,
        schedule=None
        if best is None
        else Schedule(shop, board.reduction.expand(best.starts), board.objective),
        lower_bound=None if best is None else from_ticks(bound, shop.decimals),
        reason=reason,
        seconds=seconds,
        interrupted=interrupted,
    )
