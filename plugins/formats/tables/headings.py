"""Finds a table's header among its title rows, and what each heading means."""

import re
from collections.abc import Sequence

import attrs

from noidle_core import Table

# Where a table has several of one list, the earliest counts.
_SYNONYMS = {
    "job": "job, work order, production order, order, product, part, item, lot, batch, article, "
    "sku, task, name, id",
    "machine": "machine, resource, work center, work centre, workcenter, workstation, work station, station, "
    "equipment, processor, line, mach, mc",
    "duration": "duration, processing time, process time, proc time, run time, runtime, operation time, op time, "
    "machining time, cycle time, time, dur, length, minutes, hours, seconds, min, mins, hrs, p, pt",
    "step": "step, sequence, seq, op seq, op sequence, operation seq, operation sequence, routing step, position, "
    "pos, operation, op, stage, order, task, index",
}
SURE_STEPS = ("step", "sequence", "seq", "position", "pos")
_NOT_A_MACHINE = re.compile(
    r"total.*|sum|due.*|deadline.*|release.*|ready( time)?|arrival.*|priority|weight|lead time|pieces|pcs|week|"
    r"(.* )?(quantity|qty|size|date|cost|price)|notes?|comments?|remarks?|description|customer|client|"
    r"no|nr|id|index|row"
)
_SUFFIX = re.compile(
    r"(?<=\w) (?:in )?(?:id|name|no|nr|number|num|code|h|hrs?|hours?|mins?|minutes?|s|secs?|seconds?|days?)$"
)
_MOST_TITLE_ROWS = 50


@attrs.frozen
class Header:
    """`columns` gives the column of each role; a wide table has only "job"."""

    row: int
    columns: dict[str, int]
    is_wide: bool
    confidence: float


def plain(heading: str) -> str:
    """The heading without case, units and the like: Job_ID is job, and Duration (min) is duration."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zD])", " ", re.sub(r"\(.*?\)|\[.*?\]", " ", heading[:200]))
    return _SUFFIX.sub("", " ".join(re.findall(r"[^\W_]+", spaced.casefold())))


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[\d.,:' ]*\d[.,]?(?:[eE][-+]?\d+)?", cell))


def is_machine_heading(heading: str) -> bool:
    return heading not in ("", "#") and not _NOT_A_MACHINE.fullmatch(plain(heading))


def is_units_row(cells: Sequence[str], job_column: int) -> bool:
    """A second line of the header, such as "-, min, min"."""
    return "".join(cells[job_column : job_column + 1]) in ("", "-") and not re.search(r"\d", "".join(cells))


def find_header(table: Table) -> Header | None:
    rows = table.rows[:_MOST_TITLE_ROWS]
    roles = [_roles(row) for row in rows]
    for row, found in enumerate(roles):
        if found.keys() >= {"job", "machine", "duration"}:
            return Header(row, found, is_wide=False, confidence=0.95)
    for row, found in enumerate(roles):
        if _is_wide(rows[row : row + 3], found):
            return Header(row, {"job": found["job"]}, is_wide=True, confidence=0.9)
        if len(found.keys() - {"step"}) == 2:
            return Header(row, found, is_wide=False, confidence=0.9)
    without_numbers = (
        Header(row, {"job": found["job"]}, is_wide=True, confidence=0.3)
        for row, found in enumerate(roles)
        if "job" in found and any(rows[row][found["job"] + 1 :])
    )
    return _unlabelled_wide(rows) or next(without_numbers, None)


def _is_wide(rows: Sequence[Sequence[str]], roles: dict[str, int]) -> bool:
    """Whether the first row is a job column and machines, rather than a title or a long table that lacks a column."""
    cells, filled = rows[0], [column for column, cell in enumerate(rows[0]) if cell]
    if (
        len(filled) < 2
        or "job" not in roles
        or (roles["job"] != filled[0] and plain(cells[roles["job"]]) != "job")
    ):
        return False
    below = rows[2:] if len(rows) > 2 and is_units_row(rows[1], roles["job"]) else rows[1:2]
    if not any(is_number(cell) for row in below for column, cell in enumerate(row) if column != roles["job"]):
        return False
    # A machine may well be called "P" or "Line", but not "Hours".
    has_durations = "duration" in roles and len(plain(cells[roles["duration"]])) > 2
    return not has_durations and not (
        "machine" in roles and plain(cells[roles["machine"]]) in ("machine", "resource")
    )


def _roles(cells: Sequence[str]) -> dict[str, int]:
    # Backwards, so that the first of two equal headings counts.
    columns = {plain(cell).replace(" ", ""): column for column, cell in reversed([*enumerate(cells[:200])])}
    roles: dict[str, int] = {}
    for role, synonyms in _SYNONYMS.items():
        spellings = (word.replace(" ", "") + ending for word in synonyms.split(", ") for ending in ("", "s"))
        free = [
            columns[word] for word in spellings if word in columns and columns[word] not in roles.values()
        ]
        if free:
            roles[role] = free[0]
    return roles


def _unlabelled_wide(rows: Sequence[Sequence[str]]) -> Header | None:
    """Names of machines above the first row that is a job's name and then numbers."""
    for row, cells in enumerate(rows[1:]):
        first, *others = [column for column, cell in enumerate(cells) if cell]
        headings = rows[row][first + 1 :]
        if others and all(is_number(cells[column]) for column in others) and any(headings):
            named = not rows[row][first] or not any(map(is_number, headings))
            return Header(row, {"job": first}, is_wide=True, confidence=0.5) if named else None
    return None
