"""The JSON of the job-shop-lib package: a matrix of durations and one of machines, counted from 0."""

from itertools import pairwise
from typing import Any

from noidle_core import Format, InputError, Instance, Source, hookimpl

from ..flexibility import has_choices
from ..json_documents import check_extras, has_keys, one_row_a_line, read_documents

_MATRICES = ("duration_matrix", "machines_matrix")


def detect(source: Source) -> bool:
    return any(has_keys(source, key) for key in _MATRICES)


def read(source: Source) -> list[Instance]:
    return read_documents(source, _read_one, "name")


def _read_one(source: Source, document: dict[str, Any]) -> Instance:
    check_extras(source, document, {"name", "metadata", *_MATRICES})
    for key in _MATRICES:
        if not isinstance(document.get(key), list) or not all(isinstance(row, list) for row in document[key]):
            raise InputError(f'"{key}" must be a list with a list for each job')
    durations, machines = (document[key] for key in _MATRICES)
    if [*map(len, durations)] != [*map(len, machines)]:
        raise InputError('"duration_matrix" and "machines_matrix" differ in shape')
    return Instance.from_jobs(
        [
            (_machine(choices, job, step), time)
            for step, (choices, time) in enumerate(zip(*rows, strict=True), 1)
        ]
        for job, rows in enumerate(zip(machines, durations, strict=True), 1)
    )


def _machine(choices: Any, job: int, step: int) -> int:
    if isinstance(choices, list) and len(choices) > 1:
        raise InputError(has_choices(job, step, len(choices)))
    machine = choices[0] if isinstance(choices, list) and choices else choices
    if type(machine) is not int:
        raise InputError(f"job J{job}, operation {step}: the machine must be a number from 0")
    return machine


def write(shop: Instance) -> str:
    borders = list(pairwise(shop.job_offsets.tolist()))
    matrices = {
        key: [values[first:end] for first, end in borders]
        for key, values in zip(_MATRICES, (shop.ticks.tolist(), shop.machine_indices.tolist()), strict=True)
    }
    return one_row_a_line({"name": shop.name, **matrices, "metadata": {}}, *_MATRICES)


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
        )
    ]
