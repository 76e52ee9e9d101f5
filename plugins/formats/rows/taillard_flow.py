"""Taillard's flow-shop layout: one matrix of durations, in which a row is a machine and a column a job."""

import warnings

import numpy as np

from noidle_core import Format, InputError, Instance, NoidleWarning, Source, hookimpl

from .number_rows import NumberRows, confidence, format_rows, is_marked_orlib

_TIMES = r"(?:processing\s+)?times?\s*:?"


def detect(source: Source) -> float:
    return confidence(source, _read_one, _resemblance)


def _resemblance(rows: NumberRows) -> float:
    if is_marked_orlib(rows) or len(rows) < 2:
        return 0
    labels = " ".join(rows.text_before(1)).lower()
    if "processing" in labels:
        return 0.8
    # A bare "Times" opens a job shop, and a header of three numbers an FJSPLIB file.
    if "times" in labels or rows.widths[0] not in (2, 4, 5) or _is_orlib_job(rows):
        return 0
    return 0.61 if rows.widths[1] == rows.row(0)[0] != 2 * rows.row(0)[1] else 0.2


def _is_orlib_job(rows: NumberRows) -> bool:
    """An OR-Library file with twice as many jobs as machines, cut off halfway, has a flow shop's shape."""
    jobs, machines = rows.row(0)[:2].tolist()
    return bool(
        jobs == 2 * machines == rows.widths[1]
        and machines > 1
        and np.array_equal(np.sort(rows.row(1)[::2]), np.arange(machines))
    )


def read(source: Source) -> list[Instance]:
    return NumberRows(source).instances(_read_one)


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    jobs, machines = rows.header(header, range(2, 6))
    rows.check_size(header, jobs * machines, machines)
    times = rows.matrix(header + 1, machines, jobs, "durations", _TIMES)
    shop = Instance(
        job_offsets=np.arange(jobs + 1) * machines,
        ticks=rows.durations(times).reshape(machines, jobs).T.ravel(),
        machine_indices=np.tile(np.arange(machines), jobs),
        machines=machines,
    )
    return shop, header + 1 + machines


def write(shop: Instance) -> str:
    route = shop.machine_indices[: shop.job_offsets[1]]
    if not (
        np.array_equal(np.sort(route), np.arange(shop.n_machines))
        and (np.diff(shop.job_offsets) == shop.n_machines).all()
        and (shop.machine_indices.reshape(shop.n_jobs, -1) == route).all()
    ):
        raise InputError("every job must visit every machine once, all in the same order; orlib can hold it")
    if (np.diff(route) < 0).any():
        message = f'taillard-flow numbers the machines along the route: "{shop.machines[route[0]]}" is M1'
        warnings.warn(NoidleWarning(message), stacklevel=1)
    times = shop.ticks.reshape(shop.n_jobs, -1).T.ravel()
    return (
        f"number of jobs, number of machines :\n{shop.n_jobs} {shop.n_machines}\n"
        f"processing times :\n{format_rows(times, np.arange(shop.n_machines + 1) * shop.n_jobs)}"
    )


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="taillard-flow",
            summary="Taillard's flow shops: a row of durations for each machine",
            detect=detect,
            read=read,
            write=write,
            extensions=[".flow"],
            suffix=".txt",
        )
    ]
