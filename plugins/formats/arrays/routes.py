"""One array with a list of (machine, duration) pairs for each job. A list in place of a pair is a choice."""

from itertools import islice
from typing import Any

from noidle_core import Instance

from . import records
from .depth import depth_of, is_list
from .flow_reading import DURATION_FIRST, MACHINE_FIRST, said_of_pairs
from .roles import DATES
from .steps import Steps, are_dense, is_name, shop_of
from .variables import Variable, Variables


def holds_routes(variable: Variable) -> bool:
    if variable.role in ("rule", *DATES):
        return False
    return depth_of(_jobs(variable)) > 2 or records.holds_records(variable.value)


def _jobs(variable: Variable) -> Any:
    return [*variable.value.values()] if isinstance(variable.value, dict) else variable.value


def read(file: Variables, variable: Variable) -> Instance:
    if records.holds_records(variable.value):
        jobs, names, are_ordered = records.read(file, variable)
    else:
        names = [*map(str, variable.value)] if isinstance(variable.value, dict) else None
        jobs, are_ordered = _jobs(variable), False
    options, choices = _options(file, variable, jobs)
    ones, others = ([option[side] for option in options] for side in (0, 1))
    has_choices = depth_of(jobs) > 3 or len(options) > len(choices)
    machine_first = are_ordered or _is_machine_first(file, ones, others, choices if has_choices else None)
    order = "(machine, duration)" if machine_first else "(duration, machine)"
    file.use(variable, f"the routes, as pairs of {order}")
    steps = Steps(
        [*map(len, jobs)],
        ones if machine_first else others,
        others if machine_first else ones,
        choices if has_choices else None,
        names,
    )
    if steps.job_names and len({*steps.job_names}) < len(jobs):
        raise file.error(variable, "two jobs have the same name")
    return shop_of(file, steps, variable, variable)


def _options(file: Variables, variable: Variable, jobs: Any) -> tuple[list[Any], list[int]]:
    """All pairs, and how many each operation has."""
    options: list[Any] = []
    choices = []
    for job, route in enumerate(jobs, 1):
        if not is_list(route) or not route:
            raise file.error(variable, f"job {job}: expected a list of (machine, duration) pairs")
        for number, step in enumerate(route, 1):
            pairs = step if is_list(step) and step and is_list(step[0]) else [step]
            for pair in pairs:
                if not is_list(pair) or len(pair) != 2:
                    problem = f"job {job}, operation {number}: expected a pair of a machine and a duration"
                    raise file.error(variable, problem)
            options += pairs
            choices.append(len(pairs))
    return options, choices


def _is_machine_first(file: Variables, ones: list[Any], others: list[Any], choices: list[int] | None) -> bool:
    """OR-Tools puts the machine first in its job shop, and the duration first in its flexible one."""
    if said := said_of_pairs(file.source, MACHINE_FIRST, DURATION_FIRST):
        return said == MACHINE_FIRST
    if is_name(ones[0]) or (is_name(others[0]) and not others[0].replace(".", "").isdecimal()):
        return is_name(ones[0])
    one, other = (_evidence(file, values, choices) for values in (ones, others))
    if choices:
        if one == other:
            _assume_duration_first(file, "as in OR-Tools' flexible example")
        return one > other
    is_usual = one[0] and (file.machine_count is not None or any(one[1:]))
    if is_usual or not (other[0] and other[1]):
        return True
    _assume_duration_first(file, "since only the second numbers look like machines")
    return False


def _assume_duration_first(file: Variables, reason: str) -> None:
    file.source.assume(
        f"the pairs are (duration, machine), {reason}",
        f"if so, give --column {DURATION_FIRST}, and if not, --column {MACHINE_FIRST}",
    )


def _evidence(file: Variables, values: list[Any], choices: list[int] | None) -> tuple[bool, bool, bool]:
    """Whether these can be machines at all, leave no gap, and include 0, which few durations do."""
    if {*map(type, values)} != {int}:
        return False, False, False
    is_possible = file.machine_count is None or max(values) <= file.machine_count
    if choices:
        rest = iter(values)
        is_possible &= all(len({*islice(rest, count)}) == count for count in choices)
    return is_possible, are_dense(values), 0 in values
