"""FJSPLIB: a row for each job, of its number of operations and, for each, its choices of machine (from 1)."""

from itertools import islice

import numpy as np

from noidle_core import Format, InputError, Instance, Source, hookimpl

from .number_rows import Ints, NumberRows, confidence, format_rows, is_marked_orlib

_MORE_NUMBERS = (
    "FJSPLIB has no place for them, and they may be setup times, dates or more jobs than the header counts. "
    "Delete them, or convert the rest to .noidle and add them there"
)


def detect(source: Source) -> float:
    sureness = confidence(source, _read_one, _resemblance)
    # Rows with choices can have any length, so a layout that also fits is the likelier one.
    return 0.98 if sureness == 1 and not _are_single(NumberRows(source), 0) else sureness


def _resemblance(rows: NumberRows) -> float:
    if is_marked_orlib(rows) or rows.widths[0] not in (2, 3):
        return 0
    if len(rows) > 1 and _is_job(rows, 1):
        return 0.7
    return 0.65 if rows.widths[0] == 3 else 0


def _walk(row: list[int]) -> tuple[list[int], int]:
    """Each operation's number of choices, as far as the row goes, and the place after the last one."""
    counts: list[int] = []
    place = 1
    while len(counts) < row[0] and place < len(row) and row[place] > 0:
        counts.append(row[place])
        place += 1 + 2 * row[place]
    return counts, place


def _is_job(rows: NumberRows, row: int) -> bool:
    numbers = rows.row(row).tolist()
    counts, place = _walk(numbers)
    return place == len(numbers) and 0 < len(counts) == numbers[0]


def read(source: Source) -> list[Instance]:
    return NumberRows(source).instances(_read_one)


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    jobs, machines = rows.header(header, (2, 3))
    first, end = header + 1, header + 1 + jobs
    rows.block(first, jobs, "jobs")
    if _are_single(rows, header):
        places = _operations(rows, first, end)
        shop = Instance(
            job_offsets=np.concatenate([[0], np.cumsum(rows.values[rows.offsets[first:end]])]),
            machine_indices=rows.machines(places + 1, machines, first=1),
            ticks=rows.durations(places + 2),
            machines=machines,
        )
    else:
        shop = _with_choices(rows, first, end, machines)
    if end < len(rows) and not (
        rows.widths[end] in (2, 3) and end + 1 < len(rows) and _is_job(rows, end + 1)
    ):
        raise rows.error(end, f"more numbers follow the last of the {jobs:,} jobs; {_MORE_NUMBERS}")
    return shop, end


def _are_single(rows: NumberRows, header: int) -> bool:
    """Whether each operation has one machine. Such rows are read without a loop."""
    first, end = header + 1, header + 1 + int(rows.row(header)[0])
    sizes = rows.values[rows.offsets[first:end]]
    if ((sizes < 1) | (rows.widths[first:end] != 1 + 3 * sizes)).any():
        return False
    return bool((rows.values[_operations(rows, first, end)] == 1).all())


def _operations(rows: NumberRows, first: int, end: int) -> Ints:
    openings = rows.offsets[first:end]
    return np.delete(np.arange(openings[0], rows.offsets[end]), openings - openings[0])[::3]


def _with_choices(rows: NumberRows, first: int, end: int, machines: int) -> Instance:
    jobs = [_choice_counts(rows, row) for row in range(first, end)]
    counts = np.concatenate(jobs)
    owners = np.repeat(np.arange(len(jobs)), [*map(len, jobs)])
    operations = np.repeat(np.arange(len(counts)), counts)
    # Before an option lie the earlier options, and one count for each job and each operation so far.
    places = rows.offsets[first] + 2 * np.arange(len(operations)) + operations + owners[operations] + 2
    indices, ticks = rows.machines(places, machines, first=1), rows.durations(places + 1)
    _, earliest, same = np.unique(operations * machines + indices, return_index=True, return_inverse=True)
    rows.require(
        ticks == ticks[earliest][same], places, "this operation already has another time on machine {}"
    )
    options = zip(indices.tolist(), ticks.tolist(), strict=True)
    return Instance.from_jobs(
        ([dict(islice(options, count)) for count in job] for job in jobs),
        machines=[f"M{number + 1}" for number in range(machines)],
    )


def _choice_counts(rows: NumberRows, row: int) -> list[int]:
    numbers = rows.row(row).tolist()
    counts, place = _walk(numbers)
    if not 0 < len(counts) == numbers[0] or place > len(numbers):
        raise _not_a_job(rows, row)
    if place < len(numbers):
        raise rows.error(row, f"more numbers follow the last of this job's operations; {_MORE_NUMBERS}")
    return counts


def _not_a_job(rows: NumberRows, row: int) -> InputError:
    return rows.error(
        row,
        "expected a number of operations, and for each of them a number of choices and as many pairs of "
        f"a machine and a duration{rows.cut_hint(row)}",
    )


def write(shop: Instance) -> str:
    offsets, machines, ticks = np.arange(shop.n_operations + 1), shop.machine_indices, shop.ticks
    if not shop.is_plain:
        choices = shop.plant.choices
        offsets, machines, ticks = choices.offsets, choices.machines, choices.ticks
    operations = np.insert(np.column_stack([machines + 1, ticks]).ravel(), 2 * offsets[:-1], np.diff(offsets))
    borders = 2 * offsets[shop.job_offsets] + shop.job_offsets
    values = np.insert(operations, borders[:-1], np.diff(shop.job_offsets))
    mean_choices = f"{len(ticks) / shop.n_operations:.2f}".rstrip("0").rstrip(".")
    rows = format_rows(values, borders + np.arange(shop.n_jobs + 1))
    return f"{shop.n_jobs} {shop.n_machines} {mean_choices}\n{rows}"


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="fjs",
            summary="FJSPLIB: flexible job shops, with a choice of machines (from 1) for each operation",
            detect=detect,
            read=read,
            write=write,
            extensions=[".fjs", ".fjsp"],
            holds=["unused machines", "choice"],
        )
    ]
