"""One run of CP-SAT, which reports as it goes and stops on request."""

import math
import threading
from collections.abc import Callable

import attrs
from ortools.sat.python import cp_model

from noidle_core import Answer, Context

from .model import ShopModel

_POLL_SECONDS = 0.01
# Up to here the product of any two times fits 64 bits. From about 2**35, presolve makes false claims or aborts.
_LONGEST_PRESOLVED = 2**30


@attrs.frozen
class Outcome:
    infeasible: bool
    optimum: int | None
    solution: list[int]


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: ShopModel, context: Context) -> None:
        super().__init__()
        self.model, self.context, self.best_value = model, context, math.inf

    def on_solution_callback(self) -> None:
        self.best_value = self.objective_value
        self.context.report(Answer(sequences=self.model.sequences_in(list(self.response_proto.solution))))


def run(
    model: ShopModel, context: Context, give_up: Callable[[float], bool], report_bounds: bool = False
) -> Outcome:
    """`give_up` is asked regularly, with the best objective value of this run."""
    solver, reporter = cp_model.CpSolver(), _Reporter(model, context)
    parameters = solver.parameters
    parameters.num_workers = context.workers
    if model.horizon > _LONGEST_PRESOLVED:
        parameters.cp_model_presolve = False
        parameters.num_workers = 1  # further ones would presolve their neighbourhoods regardless
    parameters.random_seed = context.seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    # The linear relaxation is too weak to repay its cost, but without it idle time is lowered tick by tick.
    parameters.linearization_level = 2 if model.idles and model.precedes else 0
    if model.model.proto.search_strategy:
        parameters.search_branching = cp_model.PARTIAL_FIXED_SEARCH
    if parameters.num_workers == 2:  # one of them searches neighbourhoods; this names the other
        parameters.subsolvers.append("max_lp" if parameters.linearization_level else "no_lp")
    bound = [0.0]
    solver.best_bound_callback = lambda value: bound.__setitem__(0, value)
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS):
            if report_bounds and bound[0] > context.lower_bound:
                context.report(Answer(lower_bound=round(bound[0])))
            if context.should_stop() or give_up(reporter.best_value):
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        status = solver.solve(model.model, reporter)
    finally:
        finished.set()
        watcher.join()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.model.validate()}")
    if report_bounds and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        context.report(Answer(lower_bound=round(solver.best_objective_bound)))
    # Not `objective_value`: it is a double, and idle times can add up to more than that holds exactly.
    optimum = (
        solver.value(model.objective) if status == cp_model.OPTIMAL and model.objective is not None else None
    )
    return Outcome(status == cp_model.INFEASIBLE, optimum, list(solver.response_proto.solution))
