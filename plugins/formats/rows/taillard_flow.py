"""Taillard's flow-shop layout: one matrix of durations, in which a row is a machine and a column a job."""

import numpy as np

from noidle_core import Format, Instance, Source, hookimpl

from ..arrays.flow_reading import has_job_rows, report
from . import fjs, flow_shops, orlib
from .extra_blocks import with_extra_blocks
from .number_rows import NumberRows, confidence, format_rows, is_marked_orlib


def detect(source: Source) -> float:
    sureness = confidence(source, _read_one, _resemblance)
    if sureness < 1 or not flow_shops.is_doubtful(NumberRows(source)):
        return sureness
    # flow-matrix takes it, and says how. But where another layout fits too, the user must choose.
    return 1 if 1 in (orlib.detect(source), fjs.detect(source)) else 0.9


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
    shops = NumberRows(source).instances(_read_one)
    report(
        source, shops[0].n_jobs, shops[0].n_machines, row="job" if has_job_rows(source, False) else "machine"
    )
    return shops


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    jobs, machines = rows.header(header, range(2, 6))
    rows.check_size(header, jobs * machines, machines)
    times = rows.matrix(header + 1, machines, jobs, "durations", flow_shops.TIMES_LABEL)
    flow_shops.refuse_open_shop(rows, header)
    by_machine = rows.durations(times).reshape(machines, jobs)
    shop = flow_shops.flow_shop(by_machine if has_job_rows(rows.source, False) else by_machine.T)
    return with_extra_blocks(rows, shop, header + 1 + machines)


def write(shop: Instance) -> str:
    return (
        f"number of jobs, number of machines :\n{shop.n_jobs} {shop.n_machines}\n"
        f"processing times :\n{format_rows(*flow_shops.times_by_machine(shop, 'taillard-flow'))}"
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
