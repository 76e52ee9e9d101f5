"""The blocks that flow-shop benchmarks put after the durations: `SSD` for setup times, and `Reldue` for dates."""

import re

import attrs
import numpy as np

from noidle_core import Instance

from .number_rows import NumberRows

_LABEL = re.compile(r"(?i)(SSD|Reldue)\s*:?")
_MACHINE_LABEL = r"M\s*([0-9]{1,9})\s*:?"
_MOST_CHANGEOVERS = 10_000_000


def with_extra_blocks(rows: NumberRows, shop: Instance, row: int) -> tuple[Instance, int]:
    """The shop with the blocks that begin at `row`, and the row after them."""
    readers = {"ssd": _with_setups, "reldue": _with_dates}
    while labels := [found[1] for text in rows.text_before(row) if (found := _LABEL.fullmatch(text))]:
        if len(labels) > 1 or labels[0].lower() not in readers or row == len(rows):
            raise rows.error(row - 1, f'the block "{labels[0]}" after this line is empty or repeated')
        shop, row = readers.pop(labels[0].lower())(rows, shop, row)
    if len(readers) < 2 and row < len(rows):
        for label in filter(re.compile(r"[A-Z]+[0-9]*").fullmatch, rows.text_before(row)):
            raise rows.error(row, f'noidle does not read the block "{label}"; delete it to schedule without')
    return shop, row


def _with_setups(rows: NumberRows, shop: Instance, top: int) -> tuple[Instance, int]:
    """A matrix for each machine, from the job of the row to the job of the column."""
    jobs = shop.n_jobs
    if (count := shop.n_machines * jobs * (jobs - 1)) > _MOST_CHANGEOVERS:
        raise rows.error(top, f"{count:,} changeovers are past the limit of {_MOST_CHANGEOVERS:,}")
    tops = range(top, top + shop.n_machines * jobs, jobs)
    for first in tops:
        rows.matrix(first, jobs, jobs, "setup times", rf"SSD\s*:?|{_MACHINE_LABEL}")
    _check_order(rows, tops)
    places = np.arange(rows.offsets[top], rows.offsets[tops.stop]).reshape(-1, jobs, jobs)
    times, diagonal = rows.values[places], np.eye(jobs, dtype=bool)
    if (times[:, diagonal] > 0).any():
        rows.warn("the diagonals of the setup matrices are ignored: a machine's first job has no changeover")
    times[:, diagonal] = 0
    machines, befores, afters = np.nonzero(times)
    # Through the arrays, because a published file has up to five million of them.
    changeovers = attrs.evolve(
        shop.plant.changeovers,
        machines=machines,
        befores=befores,
        afters=afters,
        ticks=rows.durations(places[machines, befores, afters]),
    )
    shop = Instance(
        job_offsets=shop.job_offsets,
        machine_indices=shop.machine_indices,
        ticks=shop.ticks,
        machines=shop.machines,
        plant=attrs.evolve(shop.plant, changeovers=changeovers),
    )
    return shop, tops.stop


def _check_order(rows: NumberRows, tops: range) -> None:
    expected = None
    for top in tops:
        if found := re.fullmatch(_MACHINE_LABEL, ["", *rows.text_before(top)][-1], re.I):
            if int(found[1]) not in ((0, 1) if expected is None else (expected,)):
                raise rows.error(
                    top, f'expected the setup times of M{expected or 0} here, not of "{found[0]}"'
                )
            expected = int(found[1]) + 1


def _with_dates(rows: NumberRows, shop: Instance, top: int) -> tuple[Instance, int]:
    """A row for each job: its release, its due date, and its weights when early and when late. -1 is none."""
    places = rows.matrix(top, shop.n_jobs, 4, "dates and weights", r"Reldue\s*:?|LBCmax.*")
    values = rows.values[places]
    rows.require(abs(values) < 10**15, places, "the number {} is past the limit of 15 digits")
    rows.require((values >= -1) | (np.arange(len(values)) % 4 == 1), places, "the number {} is negative")
    release, due, early, late = (
        [None if value == -1 else value for value in column] for column in values.reshape(-1, 4).T.tolist()
    )
    if any(one not in (None, 1 if other is None else other) for one, other in zip(early, late, strict=True)):
        rows.warn("a job has one weight, so the weights for earliness (the third of Reldue) are ignored")
    return shop.replace(release=release, due=due, weight=late), top + shop.n_jobs
