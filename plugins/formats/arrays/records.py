"""Routes as records with named fields, such as {"machine": 1, "time": 5}. Only known keys are taken."""

import functools
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from noidle_core import InputError

from .depth import depth_of, is_list
from .roles import DATES, JOB, MACHINE, role_of
from .variables import Variable, Variables

_ID = r"(?:id|no|nr|num|number|index|idx|code)"
_STEP = r"(?:op|operation|task|step)"
_STATION = rf"(?:{MACHINE}|mc|m|workcent(?:er|re)|workstation)"
_KINDS = {
    "machine": rf"(?:eligible|allowed)?{_STATION}s?(?:{_ID}s?)?",
    "machine name": rf"{_STATION}name",
    "duration": rf"(?:processing|process|proc|run|p|{_STEP})?(?:time|duration|dur)s?"
    r"(?:in)?(?:sec|seconds|min|mins|minutes|h|hours|days)?|pt|p|d|length|dauer|zeit",
    "job": rf"(?!order$){JOB}{_ID}?",
    "position": rf"seq|sequence|pos|position|order|index|{_STEP}(?!id)(?:{_ID}|order|seq|sequence)?",
    "route": rf"{_STEP}s|route|routing|activities",
    "choices": r"(?:machine)?(?:alternatives|options|choices|modes)",
    "id": rf"{_STEP}?id|code",
    "name": rf"(?:{JOB}|{_STEP})?(?:name|label|title)",
    "remark": r"description|comment|notes?",
}

Record = dict[str, Any]


class Routes(NamedTuple):
    """Each job's list of pairs. `are_ordered` says that the keys have put the machine first in each."""

    jobs: list[Any]
    names: list[str] | None
    are_ordered: bool


@functools.lru_cache(maxsize=1000)
def _kind(key: str) -> str:
    letters = re.sub(r"[\W_]", "", key[:100]).lower()
    return next((kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, letters)), "")


def _key(record: Any, *kinds: str) -> str:
    """The record's key of the first of these kinds that it has, or nothing."""
    keys = record if isinstance(record, dict) else ()
    return next((key for kind in kinds for key in keys if _kind(key) == kind), "")


def _members(value: Any) -> list[Any]:
    return [*value.values()] if isinstance(value, dict) else value if is_list(value) else []


def _is_step(value: Any) -> bool:
    """An operation, or a list of the options of one."""
    record = value[0] if is_list(value) and value else value
    return bool(
        _key(record, "choices") or (_key(record, "machine", "machine name") and _key(record, "duration"))
    )


def _is_flat(value: Any) -> bool:
    """Whether it is one list with the operations of all jobs."""
    return is_list(value) and bool(
        value and _is_step(value[0]) and _job_key(value[0]) and not _route(value[0])
    )


def _job_key(record: Any) -> str:
    names = [key for key in record if _kind(key) == "name"] if isinstance(record, dict) else []
    return _key(record, "job") or next((key for key in names if role_of(key) == "jobs"), "")


def _route(job: Any) -> list[Any]:
    """The steps of a job's record: its list of them, or else its lists of machines and of durations."""
    steps, machines, times = (_key(job, kind) for kind in ("route", "machine", "duration"))
    if steps and is_list(job[steps]) and job[steps] and _is_step(job[steps][0]):
        return list(job[steps])
    if not (steps or machines) or _is_a_shop(job, steps):
        return []
    if steps and depth_of(job[steps]) == 2:
        return list(job[steps])
    machines = steps or machines
    if machines and times and depth_of(job[machines]) == depth_of(job[times]) == 1:
        pairs = zip(job[machines], job[times], strict=False)
        if len(job[machines]) == len(job[times]):
            return [{"machine": machine, "duration": time} for machine, time in pairs]
    return []


def _is_a_shop(record: Record, steps: str) -> bool:
    """A member of a collection may have keys like a job's."""
    return any(
        role_of(key) == "job count" or (key != steps and depth_of(value) > 1) for key, value in record.items()
    )


def holds_records(value: Any) -> bool:
    first: Any = next(iter(_members(value)), None)
    if is_list(first):
        # {"jobs": [...]} is no job of that name.
        is_keyed_by_role = isinstance(value, dict) and any(
            _kind(key) or role_of(key) == "jobs" for key in value
        )
        return bool(first) and _is_step(first[0]) and not is_keyed_by_role
    return _is_flat(value) or bool(_route(first))


def read(file: Variables, variable: Variable) -> Routes:
    """The fields that are left over become arrays of the file, and are then used or reported like any other."""
    reading = _Reading(file, variable)
    try:
        routes = reading.routes()
    except InputError as error:
        raise file.error(variable, str(error)) from None
    for key, values in reading.rest.items():
        # A capacity or a quantity of 1 is what a shop has anyway.
        if re.search(r"(?i)capacity|quantity|qty", key) and all(value == 1 for value in values):
            continue
        if role_of(key) in ("rule", *DATES):
            file.unused.append(Variable(key, values, variable.offset))
        elif any(values):
            file.source.warn(f'"{key[:80]}" is ignored')
    return routes


class _Reading:
    def __init__(self, file: Variables, variable: Variable) -> None:
        self.file, self.variable = file, variable
        self.rest: dict[str, list[Any]] = defaultdict(list)
        self.machines: dict[str, str] = {}  # the names, by id and by name
        self.are_ordered = False

    def routes(self) -> Routes:
        self._read_machines()
        value = self.variable.value
        jobs: list[Any] = self._grouped(value) if _is_flat(value) else _members(value)
        records = [job if isinstance(job, dict) else {} for job in jobs]
        for key in dict.fromkeys(key for record in records for key in record):
            is_route = _kind(key) in ("machine", "duration") and is_list(records[0].get(key))
            if not is_route and _kind(key) not in ("job", "id", "name", "route", "remark"):
                self.rest[key] = [record.get(key) for record in records]
        routes = []
        for number, job in enumerate(jobs, 1):
            try:
                routes.append([*map(self._step, _in_order(job if is_list(job) else _route(job)))])
            except InputError as error:
                raise InputError(f"job {number}: {error}") from None
        names = [*value] if isinstance(value, dict) else _names(records, "name", "job", "id")
        return Routes(routes, names, self.are_ordered)

    def _grouped(self, steps: list[Any]) -> list[Record]:
        """A record for each job, to which the dates of its operations move."""
        job_key = _job_key(steps[0])
        jobs: dict[str, Record] = {}
        for number, step in enumerate(steps, 1):
            if not _is_step(step) or job_key not in step:
                raise InputError(f'record {number} needs "{job_key}", a machine and a duration')
            name = str(step[job_key]).strip()
            job = jobs.setdefault(name, {"name": name, "steps": []})
            dates = {key: step[key] for key in step if not _kind(key) and role_of(key) in DATES}
            for key, date in dates.items():
                if date is not None and job.setdefault(key, date) != date:
                    raise InputError(f'record {number}: the job already has another "{key}"')
            job["steps"].append({key: step[key] for key in step if key not in dates})
        if len(jobs) < len(steps) and not _positions(steps):
            self._assume_steps()
        return [*jobs.values()]

    def _assume_steps(self) -> None:
        source = self.file.source
        if source.rows is None:
            source.assume(
                "a job's records are its steps, in the order of the file", "if so, give --rows steps"
            )
        elif source.rows != "steps":
            raise InputError(f"records can be read as steps, but not as {source.rows}")

    def _read_machines(self) -> None:
        """A list of records may declare the machines, and give names to their ids."""
        for table in self.file.unused:
            records = _members(table.value)
            if table is self.variable or _kind(table.name) != "machine" or {*map(type, records)} != {dict}:
                continue
            ids = [*table.value] if isinstance(table.value, dict) else _names(records, "machine", "id")
            if names := _names(records, "machine name", "name") or ids:
                self.file.machine_count, self.file.machine_names = len(names), names
                self.file.use(table, "the machines")
                if ids:
                    self.machines = {name: name for name in names} | dict(zip(ids, names, strict=True))
                for record in records:
                    self._keep_rest(record, [_key(record, "machine")])
                return

    def _step(self, step: Any) -> Any:
        """A pair, or a list of pairs for a choice."""
        if is_list(step) and step and isinstance(step[0], dict):
            return [*map(self._step, step)]
        if not isinstance(step, dict):
            return [self._machine(step[0]), *step[1:]] if self.machines and depth_of(step) == 1 else step
        self.are_ordered = True
        machine, duration = _key(step, "machine", "machine name"), _key(step, "duration")
        if (choices := _key(step, "choices")) and not duration and is_list(step[choices]):
            self._keep_rest(step, [choices])
            return [*map(self._step, step[choices])]
        if not machine or not duration:
            raise InputError('an operation needs a machine and a duration, as {"machine": 1, "duration": 5}')
        if len(rivals := [key for key in step if _kind(key) == "duration"]) > 1:
            raise InputError(f'both "{rivals[0]}" and "{rivals[1]}" may be the duration; keep one')
        self._keep_rest(step, [machine, duration])
        if not is_list(step[machine]):
            return [self._machine(step[machine]), step[duration]]
        times = step[duration] if is_list(step[duration]) else [step[duration]] * len(step[machine])
        if len(times) != len(step[machine]):
            raise InputError(f'"{machine}" and "{duration}" differ in length')
        return [[self._machine(each), time] for each, time in zip(step[machine], times, strict=True)]

    def _machine(self, reference: Any) -> Any:
        reference = reference.strip() if isinstance(reference, str) else reference
        if not self.machines:
            return reference
        if str(reference) not in self.machines:
            raise InputError(f"the machine {str(reference)[:80]} is not in the list of machines")
        return self.machines[str(reference)]

    def _keep_rest(self, record: Record, used: Sequence[str]) -> None:
        for key, value in record.items():
            if key not in used and _kind(key) in ("", "machine", "duration", "route", "choices"):
                self.rest[key].append(value)


def _names(records: list[Record], *kinds: str) -> list[str] | None:
    """The values of the first of these kinds that tells all records apart."""
    for kind in kinds:
        values = [record.get(_key(record, kind)) for record in records]
        names = [str(value).strip() for value in values]
        if {*map(type, values)} <= {int, str} and len({*names}) == len(names):
            return names
    return None


def _positions(steps: list[Any]) -> list[int]:
    """The steps' numbers, if they all have one."""
    for key in steps[0] if steps and isinstance(steps[0], dict) else ():
        if _kind(key) == "position":
            found = [str(step.get(key)) if isinstance(step, dict) else "" for step in steps]
            if all(re.fullmatch(r"[0-9]{1,18}", position) for position in found):
                return [*map(int, found)]
    return []


def _in_order(steps: list[Any]) -> list[Any]:
    if not steps:
        raise InputError("expected a list of operations, each with a machine and a duration")
    if len({str(step[key]).strip() for step in steps if (key := _key(step, "job"))}) > 1:
        raise InputError("its operations name different jobs")
    if not (positions := _positions(steps)):
        return steps
    if len({*positions}) < len(steps):
        raise InputError(
            'two operations have one position; list the options of a choice under "alternatives"'
        )
    return [steps[place] for place in sorted(range(len(steps)), key=positions.__getitem__)]
