"""The JSON of ScheduleOpt's benchmarks: a record for each operation, with everything counted from 0."""

from collections import defaultdict
from typing import Any

import numpy as np

from noidle_core import Format, InputError, Instance, Source, hookimpl

from ..json_documents import check_extras, has_keys, one_row_a_line, read_documents
from . import jsplib_flexible
from .operation_dates import with_dates

_FIELDS = ("job", "operation", "machine", "duration")
_DATES = {"release": "release", "release_date": "release", "deadline": "deadline", "weight": "weight"}
_DATES |= {"due": "due", "due_date": "due"}


def detect(source: Source) -> bool:
    if has_keys(source, "operations", "precedences"):
        return True
    return has_keys(source, "data") and (has_keys(source, "jobs") or has_keys(source, "machines"))


def read(source: Source) -> list[Instance]:
    return read_documents(source, _read_one, "instance")


def _read_one(source: Source, document: dict[str, Any]) -> Instance:
    if "precedences" in document and "data" not in document:
        return jsplib_flexible.read_one(source, document)
    check_extras(source, document, {"instance", "jobs", "machines", "data"}, quiet=True)
    jobs, machines, records = (document.get(key) for key in ("jobs", "machines", "data"))
    if type(jobs) is not int or type(machines) is not int or not isinstance(records, list):
        raise InputError('expected the numbers "jobs" and "machines", and a list "data"')
    source.check_size(jobs, machines)
    routes: dict[int, dict[int, Any]] = defaultdict(dict)
    extras: dict[str, dict[tuple[int, int], Any]] = defaultdict(dict)
    for number, record in enumerate(records):
        job, step, machine, duration = map(record.get, _FIELDS) if isinstance(record, dict) else [None] * 4
        if not type(job) is type(step) is type(machine) is int or duration is None:
            raise InputError(
                f'data[{number}] needs whole numbers "job", "operation" and "machine", and a "duration"'
            )
        if not (0 <= job < jobs and 0 <= machine < machines):
            raise InputError(
                f"data[{number}]: jobs count from 0 to {jobs - 1}, and machines to {machines - 1}"
            )
        if step in routes[job]:
            _add_choice(routes[job], record, number)
        else:
            routes[job][step] = machine, duration
        for key in record.keys() - _FIELDS if len(record) > len(_FIELDS) else ():
            if extras[key].setdefault((job, step), record[key]) != record[key] and key in _DATES:
                raise InputError(f'data[{number}]: job {job}, operation {step} already has another "{key}"')
    check_extras(source, {key: [*values.values()] for key, values in extras.items()}, {"option", *_DATES})
    for job in range(jobs):
        if not routes[job] or sorted(routes[job]) != list(range(len(routes[job]))):
            raise InputError(
                f"the operations of job {job} must count from 0 without a gap; are some missing?"
            )
    shop = Instance.from_jobs(
        ([routes[job][step] for step in range(len(routes[job]))] for job in range(jobs)),
        machines=[f"M{number + 1}" for number in range(machines)],
    )
    dates = {
        kind: (key, [extras[key].get((job, step)) for job in range(jobs) for step in range(len(routes[job]))])
        for key, kind in _DATES.items()
        if key in extras
    }
    if len(dates) < len(extras.keys() & _DATES):
        raise InputError('one kind of date has two keys, with and without "_date"; keep one')
    return with_dates(source, shop, dates)


def _add_choice(route: dict[int, Any], record: dict[str, Any], number: int) -> None:
    job, step, machine, duration = (record[field] for field in _FIELDS)
    if isinstance(route[step], tuple):
        route[step] = dict([route[step]])
    if machine in route[step]:
        raise InputError(f"data[{number}]: job {job}, operation {step} appears again on machine {machine}")
    route[step][machine] = duration


def write(shop: Instance) -> str:
    if shop.rules:
        return jsplib_flexible.write(shop)
    steps = np.arange(shop.n_operations) - shop.job_offsets[shop.job_indices]
    columns = (column.tolist() for column in (shop.job_indices, steps, shop.machine_indices, shop.ticks))
    records = [dict(zip(_FIELDS, row, strict=True)) for row in zip(*columns, strict=True)]
    document = {"instance": shop.name, "machines": shop.n_machines, "jobs": shop.n_jobs, "data": records}
    return one_row_a_line(document, "data")


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="jsplib",
            summary="The JSON of ScheduleOpt's benchmarks",
            detect=detect,
            read=read,
            write=write,
            suffix=".json",
            holds=["unused machines", "choice", "link"],
        )
    ]
