"""The two layouts for flexible shops that come with OPL and with MiniZinc's benchmarks."""

from collections import defaultdict
from typing import Any

from noidle_core import Instance

from .depth import is_list
from .steps import Steps, shop_of
from .variables import Variable, Variables


def read(file: Variables) -> Instance | None:
    operations, modes = file.named("ops", "operations"), file.named("modes")
    if operations and modes:
        return _from_modes(file, operations, modes)
    tasks, options, machines, durations = map(file.named, ("tasks", "optts", "optt_mach", "optt_dur"))
    if tasks and options and machines and durations:
        return _from_options(file, tasks, options, machines, durations)
    return None


def _from_modes(file: Variables, operations: Variable, modes: Variable) -> Instance:
    """OPL: <operation, job, position>, and <operation, machine, duration>."""
    options = defaultdict(list)
    for operation, machine, duration in _triples(file, modes, "operation, machine, duration", whole=2):
        options[operation].append((machine, duration))
    jobs: dict[int, dict[int, list[Any]]] = defaultdict(dict)
    for operation, job, position in _triples(file, operations, "operation, job, position", whole=3):
        if operation not in options or position in jobs[job]:
            raise file.error(
                operations, f"operation {operation} has no mode, or is not alone in its position"
            )
        jobs[job][position] = options.pop(operation)
    if options:
        raise file.error(modes, f"there is no operation {min(options)}")
    sizes = file.named("params")
    if sizes and is_list(sizes.value) and [*map(type, sizes.value)] == [int, int] and min(sizes.value) > 0:
        file.job_count, file.machine_count = sizes.value
        file.use(sizes, "the numbers of jobs and machines")
    routes = [[route[position] for position in sorted(route)] for _, route in sorted(jobs.items())]
    return _shop(file, routes, modes, modes)


def _triples(file: Variables, variable: Variable, fields: str, whole: int) -> Any:
    """The first `whole` fields are whole numbers."""
    if variable.depth != 2 or not all(
        is_list(entry) and len(entry) == 3 and {*map(type, entry[:whole])} == {int}
        for entry in variable.value
    ):
        raise file.error(variable, f"expected tuples of numbers, as <{fields}>")
    file.use(variable, f"tuples of <{fields}>")
    return variable.value


def _from_options(
    file: Variables, tasks: Variable, options: Variable, machines: Variable, durations: Variable
) -> Instance:
    """MiniZinc: each job's set of tasks, each task's set of options, and each option's machine and duration."""
    if not machines.depth == durations.depth == 1 or len(machines.value) != len(durations.value):
        raise file.error(machines, f"expected a list as long as {durations.title}")
    file.use(machines, "the machine of each option")
    file.use(durations, "the duration of each option")
    choices = _groups(file, options, [*zip(machines.value, durations.value, strict=True)], "options")
    return _shop(file, _groups(file, tasks, choices, "tasks"), machines, durations)


def _groups(file: Variables, variable: Variable, members: list[Any], what: str) -> list[list[Any]]:
    """The members, counted from 1, divided among the variable's sets."""
    sets: list[Any] = variable.value if is_list(variable.value) else [None]
    if (
        not all(isinstance(each, list | range) for each in sets)
        or sum(map(len, sets)) != len(members)
        or {member for each in sets for member in each if type(member) is int}
        != {*range(1, len(members) + 1)}
    ):
        raise file.error(variable, f"expected sets that share out the {what} from 1 to {len(members):,}")
    file.use(variable, f"sets of {what}")
    return [[members[number - 1] for number in sorted(each)] for each in sets]


def _shop(file: Variables, jobs: list[list[list[Any]]], routes: Variable, times: Variable) -> Instance:
    choices = [choice for job in jobs for choice in job]
    machines, durations = ([option[side] for choice in choices for option in choice] for side in (0, 1))
    return shop_of(file, Steps([*map(len, jobs)], machines, durations, [*map(len, choices)]), routes, times)
