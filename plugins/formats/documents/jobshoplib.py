"""The JSON of the job-shop-lib package: matrices of durations, of machines (from 0) and perhaps of dates."""

from itertools import chain, pairwise
from typing import Any

import numpy as np

from noidle_core import Format, InputError, Instance, Source, hookimpl

from ..json_documents import check_extras, has_keys, one_row_a_line, read_documents, says_something
from .operation_dates import with_dates

_MATRICES = ("duration_matrix", "machines_matrix")
_DATES = {"release": "release_dates_matrix", "deadline": "deadlines_matrix", "due": "due_dates_matrix"}


def detect(source: Source) -> bool:
    return any(has_keys(source, key) for key in _MATRICES)


def read(source: Source) -> list[Instance]:
    return read_documents(source, _read_one, "name")


def _read_one(source: Source, document: dict[str, Any]) -> Instance:
    check_extras(source, document, {"name", "metadata", *_MATRICES, *_DATES.values()})
    dated = {
        kind: key for kind, key in _DATES.items() if says_something(document.get(key), kind != "release")
    }
    for key in (*_MATRICES, *dated.values()):
        if not isinstance(document.get(key), list) or not all(isinstance(row, list) for row in document[key]):
            raise InputError(f'"{key}" must be a list with a list for each job')
        if [*map(len, document[key])] != [*map(len, document["duration_matrix"])]:
            raise InputError(f'"duration_matrix" and "{key}" differ in shape')
    durations, machines = (document[key] for key in _MATRICES)
    shop = Instance.from_jobs(
        [
            (machine, time) if type(machine) is int else _choice(machine, time, job, step)
            for step, (machine, time) in enumerate(zip(*rows, strict=True), 1)
        ]
        for job, rows in enumerate(zip(machines, durations, strict=True), 1)
    )
    return with_dates(source, shop, {kind: (key, [*chain(*document[key])]) for kind, key in dated.items()})


def _choice(machines: Any, duration: Any, job: int, step: int) -> dict[int, Any]:
    if not isinstance(machines, list) or {*map(type, machines)} != {int}:
        raise InputError(
            f"job J{job}, operation {step}: the machine must be a number from 0, or a list of them"
        )
    return dict.fromkeys(machines, duration)


def write(shop: Instance) -> str:
    columns = {
        "duration_matrix": shop.ticks.tolist(),
        "machines_matrix": _choices(shop) if "choice" in shop.rules else shop.machine_indices.tolist(),
    }
    if not shop.is_plain:
        columns |= _dates(shop)
    borders = list(pairwise(shop.job_offsets.tolist()))
    matrices = {key: [values[first:end] for first, end in borders] for key, values in columns.items()}
    return one_row_a_line({"name": shop.name, **matrices, "metadata": {}}, *matrices)


def _choices(shop: Instance) -> list[list[int]]:
    choices = shop.plant.choices
    if (slower := choices.operations[choices.ticks != shop.ticks[choices.operations]]).size:
        operation = shop.operation(slower[0])
        raise InputError(
            f"an operation has one duration for all its machines, and operation {operation.step} of "
            f'"{operation.job}" has several; fjs and jsplib can hold it'
        )
    machines = choices.machines.tolist()
    return [machines[first:end] for first, end in pairwise(choices.offsets.tolist())]


def _dates(shop: Instance) -> dict[str, list[int | None]]:
    """A release goes on its job's first operation, and the other dates on its last."""
    plant, firsts, lasts = shop.plant, shop.job_offsets[:-1], shop.job_offsets[1:] - 1
    columns = {}
    for kind, dates, operations, blank in (
        ("release", plant.releases, firsts, 0),
        ("deadline", plant.deadlines, lasts, plant.never),
        ("due", plant.dues, lasts, plant.never),
    ):
        if (dates.ticks != blank).any():
            column = np.full(shop.n_operations, blank)
            column[operations] = dates.ticks
            columns[_DATES[kind]] = [None if date == plant.never else date for date in column.tolist()]
    return columns


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="jobshoplib",
            summary="The JSON of the job-shop-lib package",
            detect=detect,
            read=read,
            write=write,
            suffix=".json",
            holds=["choice", "release", "deadline", "due dates"],
        )
    ]
