"""FJSPLIB: a row for each job, of its number of operations and, for each, its choices of machine (from 1)."""

import numpy as np

from noidle_core import Format, InputError, Instance, Source, hookimpl

from ..flexibility import has_choices
from .number_rows import NumberRows, confidence, format_rows, is_marked_orlib


def detect(source: Source) -> float:
    return confidence(source, _read_one, _resemblance)


def _resemblance(rows: NumberRows) -> float:
    if is_marked_orlib(rows) or rows.widths[0] not in (2, 3):
        return 0
    if len(rows) > 1 and _choices(rows.row(1).tolist()):
        return 0.7
    return 0.65 if rows.widths[0] == 3 else 0


def _choices(row: list[int]) -> list[int] | None:
    """How many machines each operation may choose from, or None if the row does not add up."""
    choices, place = [], 1
    while place < len(row) and row[place] > 0:
        choices.append(row[place])
        place += 1 + 2 * row[place]
    return choices if place == len(row) and len(choices) == row[0] else None


def read(source: Source) -> list[Instance]:
    return NumberRows(source).instances(_read_one)


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    jobs, machines = rows.header(header, (2, 3))
    first, end = header + 1, header + 1 + jobs
    rows.block(first, jobs, "jobs")
    openings = rows.offsets[first:end]
    sizes = rows.values[openings]
    wrong = (sizes < 1) | (rows.widths[first:end] != 1 + 3 * sizes)
    if not wrong.any():
        places = np.delete(np.arange(openings[0], rows.offsets[end]), openings - openings[0])[::3]
        wrong[np.repeat(np.arange(jobs), sizes)[rows.values[places] != 1]] = True
    if wrong.any():
        raise _explain(rows, first, int(wrong.argmax()))
    shop = Instance(
        job_offsets=np.concatenate([[0], np.cumsum(sizes)]),
        machine_indices=rows.machines(places + 1, machines, first=1),
        ticks=rows.durations(places + 2),
        machines=machines,
    )
    return shop, end


def _explain(rows: NumberRows, first: int, job: int) -> InputError:
    row = first + job
    for step, count in enumerate(_choices(rows.row(row).tolist()) or (), 1):
        if count > 1:
            return rows.error(row, has_choices(job + 1, step, count))
    return rows.error(
        row,
        "expected a number of operations, and for each of them 1, a machine and a duration"
        + rows.cut_hint(row),
    )


def write(shop: Instance) -> str:
    triples = np.column_stack([np.ones_like(shop.ticks), shop.machine_indices + 1, shop.ticks]).ravel()
    values = np.insert(triples, 3 * shop.job_offsets[:-1], np.diff(shop.job_offsets))
    offsets = 3 * shop.job_offsets + np.arange(shop.n_jobs + 1)
    return f"{shop.n_jobs} {shop.n_machines} 1\n{format_rows(values, offsets)}"


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="fjs",
            summary="FJSPLIB, with one machine (from 1) for each operation",
            detect=detect,
            read=read,
            write=write,
            extensions=[".fjs", ".fjsp"],
            holds=["unused machines"],
        )
    ]
