"""`check_solver`: many small cases, and the smallest one that fails."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from noidle_core.basics.errors import InputError, PluginError, quoted
from noidle_core.hooks.registry import Registry, default_registry, look_up
from noidle_core.hooks.solver import Solver
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import Objective
from noidle_core.solving.selection import ask, reduced
from noidle_core.solving.solve import solver_options
from noidle_core.testing.cases import Case, random_cases
from noidle_core.testing.trial import Trial

_DRAWS_A_CASE = 50


class ConformanceError(PluginError, AssertionError):
    """A solver has failed the check. `shop` is the smallest instance found on which it does, if there is one."""

    shop: Instance | None = None


def check_solver(
    solver: str | Solver,
    *,
    cases: int = 200,
    seed: int = 0,
    shops: Iterable[Instance] | None = None,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    registry: Registry | None = None,
) -> int:
    """Compare a solver with exhaustive search. Gives the number of cases passed, or raises ConformanceError.

    shops: tiny shops to use instead of random ones, for a predicate that accepts none of those.
    time_limit: for each case; by default 0.05 s for a heuristic and 10 s for the others.
    """
    __tracebackhide__ = True
    registry = registry or default_registry()
    tested = look_up(registry, registry.solvers, "solver", solver) if isinstance(solver, str) else solver
    if not isinstance(tested, Solver) or cases < 1:
        raise InputError("the check needs a Solver or its name, and at least one case")
    settings = solver_options(options or {}, tested, registry).get(tested.name, {})
    seconds = time_limit or (0.05 if tested.guarantee == "heuristic" else 10)
    candidates: Iterable[Case] = islice(random_cases(seed), _DRAWS_A_CASE * cases)
    if shops is not None:
        candidates = (Case.of(reduced(shop).shop, objective) for shop in shops for objective in Objective)

    def trials(among: Iterable[Case]) -> Iterator[Trial]:
        return (Trial(tested, case, settings, seconds) for case in _accepted(tested, among))

    passed = answered = 0
    for trial in islice(trials(candidates), cases):
        if trial.problem:
            smallest = _shrunk(trial, trials)
            raise _failure(tested, smallest.case, smallest.problem) from smallest.error
        passed, answered = passed + 1, answered + trial.answered
    if not passed:
        advice = "give check_solver some tiny shops of its class as shops=[...]"
        raise ConformanceError(
            f"the predicate of solver {quoted(tested.name)} accepted no instance; {advice}"
        )
    if not answered:
        raise ConformanceError(
            f"solver {quoted(tested.name)} gave no schedule and no proof in {passed} cases"
        )
    return passed


def _accepted(solver: Solver, cases: Iterable[Case]) -> Iterator[Case]:
    seen = set()
    for case in cases:
        try:
            if case not in seen and ask(solver, case.shop, case.objective).applies:
                yield case
        except PluginError as error:
            raise _failure(solver, case, str(error)) from error.__cause__
        seen.add(case)


def _shrunk(failed: Trial, trials: Callable[[Iterable[Case]], Iterator[Trial]]) -> Trial:
    while not failed.hung:
        neighbours = sorted(failed.case.smaller(), key=lambda case: case.size)
        smaller = next((trial for trial in trials(neighbours) if trial.problem), None)
        if smaller is None:
            break
        failed = smaller
    return failed


def _failure(solver: Solver, case: Case, problem: str) -> ConformanceError:
    error = ConformanceError(
        f"solver {quoted(solver.name)} fails under the objective {case.objective}: {problem}\n\n{case.notation()}"
    )
    error.shop = case.shop
    return error
