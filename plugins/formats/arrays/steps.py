"""From flat lists of machines and durations to a shop."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import attrs

from noidle_core import InputError, Instance

from ..names import lookalikes
from .variables import Variable, Variables


@attrs.frozen
class Steps:
    """`sizes` has each job's number of operations, and `choices` each operation's number of machines, if not 1."""

    sizes: list[int]
    machines: list[Any]
    durations: list[Any]
    choices: list[int] | None = None
    job_names: list[str] | None = None


def is_name(value: Any) -> bool:
    """Numbers that are stored as text are numbers."""
    return isinstance(value, str) and not (value.isdecimal() and len(value) < 19)


def are_dense(machines: Sequence[Any]) -> bool:
    """Whether they are whole numbers that count from 0 or 1 without a gap."""
    if {*map(type, machines)} != {int}:
        return False
    used = set(machines)
    return min(used) in (0, 1) and max(used) - min(used) + 1 == len(used)


def shop_of(file: Variables, steps: Steps, routes: Variable, times: Variable) -> Instance:
    """An error points to the array of the routes or to that of the times, which may be one."""
    jobs = len(steps.sizes)
    if file.job_count not in (None, jobs):
        raise file.error(times, f"expected {file.job_count:,} jobs, but found {jobs:,}")
    try:
        machines, names = _numbered(file, steps)
    except InputError as error:
        raise file.error(routes, str(error)) from None
    options = zip(machines, steps.durations, strict=True)
    operations = options if steps.choices is None else (_choice(options, count) for count in steps.choices)
    found: list[Any] = [islice(operations, size) for size in steps.sizes]
    job_names = steps.job_names or file.job_names
    try:
        return Instance.from_jobs(
            dict(zip(job_names, found, strict=True)) if job_names else found, machines=names
        )
    except InputError as error:
        raise file.error(times, str(error)) from None


def _choice(options: Iterator[tuple[Any, Any]], count: int) -> dict[Any, Any]:
    choice: dict[Any, Any] = {}
    for machine, duration in islice(options, count):
        if choice.setdefault(machine, duration) != duration:
            raise InputError("one machine has two durations; keep one")
    return choice


def _numbered(file: Variables, steps: Steps) -> tuple[list[Any], list[str] | None]:
    """The machines as names or as numbers from 0, and the names of all if the file declares them."""
    machines, count = steps.machines, file.machine_count
    kinds = {*map(type, machines)}
    if kinds <= {str}:
        if file.machine_names or not machines or any(map(is_name, machines)):
            if clash := lookalikes(dict.fromkeys(machines)):
                file.source.warn(f"{clash[1]}, and are read as two")
            return machines, file.machine_names
        machines = [*map(int, machines)]
    elif kinds != {int}:
        odd = next(place for place, machine in enumerate(machines) if type(machine) is not int)
        raise InputError(f"{_place(steps, odd)}: the machines must be all whole numbers or all names")
    least, most = min(machines), max(machines)
    first = int(least > 0 and count in (None, most))
    last = most if count is None else count - 1 + first
    if least < 0 or most > last:
        odd = machines.index(least if least < 0 else most)
        allowed = f"from {first}" if count is None else f"from {first} to {last}"
        raise InputError(f"{_place(steps, odd)}: there is no machine {machines[odd]}; they count {allowed}")
    file.source.check_size(len(machines), last + 1 - first)
    file.source.note(f"the machines count from {first}")
    if count is None and not are_dense(machines):
        file.source.assume(
            f"the machines count from {first} to {last}, and some have no operation",
            "state their number in the file as n_machines",
        )
    names = file.machine_names or [f"M{number + 1}" for number in range(last + 1 - first)]
    return [machine - 1 for machine in machines] if first else machines, names


def _place(steps: Steps, option: int) -> str:
    step = _locate(steps.choices, option)[0] if steps.choices else option
    job, step = _locate(steps.sizes, step)
    return f"job {job + 1}, operation {step + 1}"


def _locate(sizes: list[int], place: int) -> tuple[int, int]:
    """The group that a place falls into, and the place within that."""
    group = 0
    while place >= sizes[group]:
        group, place = group + 1, place - sizes[group]
    return group, place
