"""A flow shop whose rows have labels, as in `M1: 5 6 8`, perhaps below the numbers of jobs and machines."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from noidle_core import InputError, Instance, Source

from ..arrays.flow_reading import MACHINE_FIRST, NO_PAIRS, assume_pairs, has_job_rows, report, said_of_pairs
from ..arrays.roles import DATES, member_kind, role_of
from .flow_shops import are_pairs

_LINE = re.compile(r"(?m)^[^\S\n]*+([^\s#][^\n#]*)")
_HEADER = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})\s*")
_ROW = re.compile(r"(?:([^:(\[]{1,200}):|([^\W\d]\w{0,200})\s)\s*+\[?([^\]]*+)\]?\s*")
_NUMBERS = re.compile(r"-?[0-9][0-9.,\s]*")
_LINES_TO_LOOK_AT = 10


class _Row(NamedTuple):
    label: str
    values: list[Any]
    offset: int


def confidence(source: Source) -> float:
    text = source.text[:100_000]
    lines = [found[1] for found in islice(_LINE.finditer(text), _LINES_TO_LOOK_AT)]
    rows = [_ROW.fullmatch(line[:1000]) for line in lines[bool(lines and _HEADER.fullmatch(lines[0])) :]]
    fitting = [row for row in rows if row and _NUMBERS.fullmatch(row[3])]
    if not any(member_kind((row[1] or row[2]).strip()) or (row[1] and _split(row[3])[1:]) for row in fitting):
        return 0
    if len(fitting) < len(rows):
        return 0.3 * (rows[0] in fitting)
    # Without colons, the lines may be a table's.
    return 0.95 if all(row[1] for row in fitting) else 0.64


def _split(numbers: str) -> list[str]:
    """Where spaces separate the numbers, a comma inside one is a decimal mark."""
    words = re.split(r",?\s+", numbers.strip().removesuffix(","))
    return words if len(words) > 1 else words[0].split(",")


def read(source: Source) -> Instance:
    lines = [*_LINE.finditer(source.text)]
    header = _HEADER.fullmatch(lines[0][1])
    rows = [*_rows(source, lines[bool(header) :])]
    kind = _heading_kind(rows[0]) if len(rows) > 1 else ""
    rows, dates = _without_remarks(source, rows[bool(kind) :])
    kinds = {member_kind(row.label) for row in rows}
    if not kind and (dates or len(kinds) == 1):
        kind = "machine" if dates else kinds.pop()
    count, width = len(rows), len(rows[0].values)
    job_shop = None if kind == "machine" else _job_shop(source, rows)
    width //= 2 if job_shop else 1
    if header and sorted(map(int, header.groups())) != sorted([count, width]):
        problem = f"the header does not fit the {count:,} × {width:,} durations below; is the file cut off?"
        raise source.error_at(lines[0].start(1), problem)
    if job_shop:
        return job_shop
    rows_are_jobs = has_job_rows(source, kind == "job" if kind else count >= width)
    labels = [row.label for row in rows]
    if rows_are_jobs:
        shop = Instance.from_jobs({row.label: enumerate(row.values) for row in rows})
    else:
        jobs = zip(*(row.values for row in rows), strict=True)
        shop = Instance.from_jobs(map(enumerate, jobs), machines=labels)
    doubt = "" if kind else "the labels do not say what the rows are"
    report(source, shop.n_jobs, shop.n_machines, row="job" if rows_are_jobs else "machine", doubt=doubt)
    return shop.replace(**dates) if dates else shop


def _rows(source: Source, lines: list[re.Match[str]]) -> Iterator[_Row]:
    labels: set[str] = set()
    width = 0
    for line in lines:
        if not (found := _ROW.fullmatch(line[1])):
            raise source.error_at(line.start(1), "expected a label and its durations, as in  M1: 5 6 8")
        label, words = (found[1] or found[2]).strip(), _split(found[3])
        width = width or len(words)
        try:
            if label in labels:
                raise InputError(f'the label "{label}" appears again')
            if len(words) != width:
                raise InputError(f"expected {width:,} numbers as in the first row, but found {len(words):,}")
            yield _Row(label, [*map(source.duration, words)], line.start(1))
        except InputError as error:
            raise source.error_at(line.start(1), str(error), len(label)) from None
        labels.add(label)


def _heading_kind(row: _Row) -> str:
    """What the rows are below a first line such as `Job: 1 2 3`, which numbers the columns."""
    kinds = {"job": "machine", "jobs": "machine", "machine": "job", "machines": "job"}
    counts_up = any(row.values == [*range(first, first + len(row.values))] for first in (0, 1))
    return kinds.get(row.label.lower(), "") if counts_up else ""


def _without_remarks(source: Source, rows: list[_Row]) -> tuple[list[_Row], dict[str, Any]]:
    """Takes out the rows of dates and of totals."""
    durations, dates = [], {}
    for row in rows:
        # A single letter is more often the name of a machine or a job.
        role = role_of(row.label) if len(row.label) > 1 and not member_kind(row.label) else ""
        if role in DATES and role not in dates:
            dates[role] = row.values
        elif role in DATES or row.label.lower() in ("total", "sum"):
            source.warn(f'the row "{row.label}" is ignored')
        else:
            durations.append(row)
    if not durations:
        raise source.error("holds no row of durations")
    return durations, dates


def _job_shop(source: Source, rows: list[_Row]) -> Instance | None:
    """The shop, if the rows are pairs of a machine and a duration."""
    if len(rows) < 2 or any(isinstance(machine, Decimal) for row in rows for machine in row.values[::2]):
        return None
    if not are_pairs(np.array([row.values for row in rows], dtype=np.int64)) or not has_job_rows(
        source, True
    ):
        return None
    said = said_of_pairs(source, MACHINE_FIRST, NO_PAIRS)
    if said == NO_PAIRS:
        return None
    if not said:
        assume_pairs(source)
    first = min(rows[0].values[::2])
    return Instance.from_jobs(
        {row.label: zip((m - first for m in row.values[::2]), row.values[1::2], strict=True) for row in rows}
    )
