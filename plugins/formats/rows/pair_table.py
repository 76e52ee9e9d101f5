"""OR-Library's rows as a printed table: headings or counts in words instead of a header, and perhaps job numbers."""

import re

import numpy as np

from noidle_core import Instance

from ..arrays.roles import role_of
from .flow_shops import are_pairs, refuse_open_shop
from .number_rows import NumberRows

_COUNT = re.compile(r"([^\W\d][\w .]{0,40}?) *[:=] *([0-9]{1,18})\b")


def fits(rows: NumberRows) -> bool:
    if not len(rows) or rows.widths[0] < 4:
        return False
    if rows.widths[0] % 2 and not _are_numbered(rows):
        return False
    if _first_heading(rows):
        return True
    if _stated(rows, "machine") != rows.widths[0] // 2 or (rows.widths != rows.widths[0]).any():
        return False
    return are_pairs(rows.values.reshape(len(rows), -1)[:, rows.widths[0] % 2 :])


def _are_numbered(rows: NumberRows) -> bool:
    numbers = rows.values[rows.offsets[:-1]]
    return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _first_heading(rows: NumberRows) -> str:
    """ "machines" or "durations", if a line above the numbers names them in turn, once for each pair."""
    for line in rows.text_before(0)[-4:]:
        roles = [
            role for word in line.split()[:10_000] if (role := role_of(word)) in ("machines", "durations")
        ]
        if len({*roles}) == 2 and roles == roles[:2] * int(rows.widths[0] // 2):
            return roles[0]
    return ""


def _stated(rows: NumberRows, kind: str) -> int | None:
    """As in "Number of jobs: 2"."""
    for line in rows.text_before(0)[-20:]:
        for words, count in _COUNT.findall(line[:200]):
            if role_of(words) in (f"{kind} count", f"{kind}s"):
                return int(count)
    return None


def read(rows: NumberRows) -> Instance:
    refuse_open_shop(rows, 0)
    jobs, width = _stated(rows, "job") or len(rows), int(rows.widths[0])
    if jobs < len(rows):
        raise rows.error(jobs, f"the text above counts {jobs:,} jobs, and this is one more")
    places = rows.matrix(0, jobs, width, "numbers", r".*").reshape(jobs, width)[:, width % 2 :]
    routes, times = places[:, ::2].ravel(), places[:, 1::2].ravel()
    if _first_heading(rows) == "durations":
        routes, times = times, routes
    first = int(rows.values[routes].min() > 0)
    machines = _stated(rows, "machine") or max(1, int(rows.values[routes].max()) + 1 - first)
    rows.check_size(0, len(routes), machines)
    return Instance(
        job_offsets=np.arange(jobs + 1) * (width // 2),
        machine_indices=rows.machines(routes, machines, first),
        ticks=rows.durations(times),
        machines=machines,
    )
