"""The OR-Library layout: a row for each job, of pairs of a machine, counted from 0, and a duration."""

import numpy as np

from noidle_core import Format, Instance, Source, hookimpl

from .extra_blocks import with_extra_blocks
from .flow_shops import refuse_open_shop
from .number_rows import ORLIB_MARK, Ints, NumberRows, confidence, format_rows


def detect(source: Source) -> float:
    sureness = confidence(source, _read_one, lambda rows: 0.6 if rows.widths[0] == 2 else 0.35)
    if not 0 < sureness < 1:
        return sureness
    from . import pair_table

    return 0.96 if pair_table.fits(NumberRows(source)) else sureness


def read(source: Source) -> list[Instance]:
    from . import pair_table

    rows = NumberRows(source)
    return [pair_table.read(rows)] if pair_table.fits(rows) else rows.instances(_read_one)


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    jobs, machines = rows.header(header, (2,))
    refuse_open_shop(rows, header)
    first, end = header + 1, header + 1 + jobs
    rows.block(first, jobs, "jobs")
    widths, ends = rows.widths[first:end], rows.offsets[first + 1 : end + 1]
    if (odd := np.flatnonzero(widths % 2)).size:
        row = first + int(odd[0])
        raise rows.error(
            row,
            f"expected pairs of a machine and a duration, but found {rows.widths[row]} numbers{rows.cut_hint(row)}",
        )
    terminated = (rows.values[ends - 2] == -1) & (rows.values[ends - 1] == -1)
    sizes = widths // 2 - terminated
    if not sizes.all():
        raise rows.error(first + int(sizes.argmin()), "this job has no operations")
    if not terminated[-1] and jobs > 1:
        if terminated[:-1].all():
            raise rows.error(end - 1, "every row but this one ends in -1 -1; is the file cut off?")
        _check_last_row(rows, end - 1, sizes)
    places = np.arange(rows.offsets[first], rows.offsets[end], 2)
    places = np.delete(places, (ends[terminated] - 2 - places[0]) // 2)
    shop = Instance(
        job_offsets=np.concatenate([[0], np.cumsum(sizes)]),
        machine_indices=rows.machines(places, machines, first=0),
        ticks=rows.durations(places + 1),
        machines=machines,
    )
    return with_extra_blocks(rows, shop, end)


def _check_last_row(rows: NumberRows, row: int, sizes: Ints) -> None:
    """A short last row is a short job or a cut-off one. Only a line end after it can tell."""
    text = rows.source.text
    if sizes[-1] >= sizes.max() or rows.lines[row] <= text.count("\n"):
        return
    advice = "if it is complete, end it with a line break"
    if sizes[:-1].min() == sizes.max():
        raise rows.error(row, f"the last row is shorter than all others; is the file cut off? Or, {advice}")
    rows.warn(f"the last row may be cut off; {advice}")


def write(shop: Instance) -> str:
    values = np.column_stack([shop.machine_indices, shop.ticks]).ravel()
    widths = 2 * np.diff(shop.job_offsets)
    fits_flow_shop = shop.n_jobs == shop.n_machines and (widths == shop.n_jobs).all()
    fits_fjs = (widths == 1 + 3 * shop.machine_indices[shop.job_offsets[:-1]]).all()
    mark = f"# {ORLIB_MARK}\n" if fits_flow_shop or fits_fjs else ""
    return f"{mark}{shop.n_jobs} {shop.n_machines}\n{format_rows(values, 2 * shop.job_offsets)}"


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="orlib",
            summary="OR-Library: a row for each job, of machine (from 0) and duration pairs",
            detect=detect,
            read=read,
            write=write,
            extensions=[".txt", ".orlib", ".jsp", ".jss"],
            holds=["unused machines"],
        )
    ]
