"""Flow shops as one matrix of durations, in the layouts that differ from Taillard's or leave a doubt."""

import re

import numpy as np

from noidle_core import Format, Instance, Source, hookimpl

from ..arrays.flow_reading import has_job_rows, report
from . import flow_shops, labelled_rows
from .extra_blocks import with_extra_blocks
from .number_rows import Ints, NumberRows, confidence, format_rows, has_number_rows, is_marked_orlib

_DOUBT = "the matrix may also be the other way round, or an open shop"
_MOST_STRAY_ROWS = 3


def detect(source: Source) -> float:
    # Below 1, because a file that fits one of the exact layouts is in that layout.
    sureness = max(min(0.95, confidence(source, _read_one, _resemblance)), labelled_rows.confidence(source))
    if sureness < 0.75 and has_number_rows(source) and _is_bare(rows := NumberRows(source)):
        # Two short rows are more often the start of a file that was cut off.
        return 0.75 * (rows.widths[0] > 2 and len(rows.values) > 8 and (len(rows) > 2 or rows.widths[0] > 6))
    return sureness


def _resemblance(rows: NumberRows) -> float:
    if is_marked_orlib(rows) or len(rows) < 2:
        return 0
    if flow_shops.is_called_open(rows, 0):
        return 0.9
    if _stray_row(rows):
        return 0.66
    if _has_split_header(rows, 0):
        return 0.63
    # A bare "Times" opens a job shop.
    if rows.widths[0] != 2 or any(re.fullmatch(r"(?i)times\s*:?", text) for text in rows.text_before(1)):
        return 0
    first, second = rows.row(0).tolist()
    fits = rows.widths[1] == second != first or (rows.widths[1] == first and flow_shops.is_doubtful(rows))
    return 0.15 * bool(fits)


def _has_split_header(rows: NumberRows, header: int) -> bool:
    return header + 2 < len(rows) and rows.widths[header] == rows.widths[header + 1] == 1


def _stray_row(rows: NumberRows) -> int:
    """A row with a number for each job or machine, before or after a matrix that fits the header; or else 0."""
    top = 1 + _has_split_header(rows, 0)
    if rows.offsets[top] != 2 or rows.prose:
        return 0
    counts, widths = rows.values[:2].tolist(), rows.widths[top:]
    for height, width in (counts, counts[::-1]):
        strays = np.flatnonzero(widths != width)
        fits = len(widths) - len(strays) == height > len(strays) and (widths[strays] == height).all()
        if fits and 0 < len(strays) <= _MOST_STRAY_ROWS:
            return top + int(strays[0])
    return 0


def _is_bare(rows: NumberRows) -> bool:
    """Whether the file is one matrix, and nothing else."""
    if not len(rows) or rows.prose or (rows.widths != rows.widths[0]).any():
        return False
    is_header = sorted(rows.row(0)[:2]) == sorted([len(rows) - 1, rows.widths[0]])
    return not is_header and not flow_shops.are_pairs(rows.values.reshape(len(rows), -1))


def read(source: Source) -> list[Instance]:
    if labelled_rows.confidence(source) > 0.4:
        return [labelled_rows.read(source)]
    rows = NumberRows(source)
    if _is_bare(rows) and rows.widths[0] > 2:
        flow_shops.refuse_open_shop(rows, 0)
        source.check_size(len(rows.values))
        times = rows.durations(rows.matrix(0, len(rows), rows.widths[0], "durations", ""))
        return [_shop(source, times.reshape(len(rows), -1), len(rows) >= rows.widths[0], _DOUBT)]
    if labelled_rows.confidence(source) and not (len(rows) and _resemblance(rows)):
        return [labelled_rows.read(source)]
    return rows.instances(_read_one)


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    flow_shops.refuse_open_shop(rows, header)
    if not header and (stray := _stray_row(rows)):
        raise rows.error(
            stray,
            f"this row of {rows.widths[stray]:,} numbers is no part of the {rows.values[0]:,} × {rows.values[1]:,} "
            "durations, and nothing says what it holds; delete it, or write the file as labelled rows "
            'with a number for each job, as "M1: …", "M2: …" and "due: …"',
        )
    rows.is_silent = False
    is_split = _has_split_header(rows, header)
    if is_split:
        first, second = (int(rows.row(row)[0]) for row in (header, header + 1))
        if min(first, second) < 1:
            raise rows.error(header, "this and the next line should be the numbers of jobs and machines")
    else:
        first, second = rows.header(header, (2,))
    rows.check_size(header, first * second, min(first, second))
    top = header + 1 + is_split
    is_taillards = not is_split and top < len(rows) and rows.widths[top] == first
    count, width = (second, first) if top < len(rows) and rows.widths[top] == first else (first, second)
    times = rows.durations(rows.matrix(top, count, width, "durations", flow_shops.TIMES_LABEL))
    told = flow_shops.counted_first(rows, header) if first != second else ""
    # Untold, Taillard's shape has a row for each machine, and any other has more jobs than machines.
    rows_are_jobs = (count == first) == (told == "job") if told else not is_taillards and count >= width
    doubt = "" if told or header else _DOUBT
    shop = _shop(rows.source, times.reshape(count, width), rows_are_jobs, doubt)
    return with_extra_blocks(rows, shop, top + count)


def _shop(source: Source, times: Ints, rows_are_jobs: bool, doubt: str) -> Instance:
    rows_are_jobs = has_job_rows(source, rows_are_jobs)
    shop = flow_shops.flow_shop(times if rows_are_jobs else times.T)
    row = "job" if rows_are_jobs else "machine"
    report(source, shop.n_jobs, shop.n_machines, row=row, doubt=doubt)
    return shop


def write(shop: Instance) -> str:
    lines = format_rows(*flow_shops.times_by_machine(shop, "flow-matrix")).splitlines()
    # The counts let a reader see that a file is cut off.
    rows = "".join(f"M{number}: {line}\n" for number, line in enumerate(lines, 1))
    return f"{shop.n_jobs} {shop.n_machines}\n{rows}"


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="flow-matrix",
            summary="A flow shop's durations, with a row for each machine or for each job",
            detect=detect,
            read=read,
            write=write,
            suffix=".txt",
        )
    ]
