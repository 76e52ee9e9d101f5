"""Tells whether the rows of a wide table are its jobs or its machines."""

import re
from collections.abc import Sequence

from ..given import IGNORE, LISTED, Given, flag
from ..grid import Grid, Transposed
from ..headings import MOST_TITLE_ROWS, NO_ROW, Header, find_header, roles_in
from ..vocabulary import JOBS, MACHINES, ROLES, STAGES, is_machine_heading, key, series

_SURE = 2
_SAMPLE = 200


def oriented(grid: Grid, given: Given) -> tuple[Grid, Header] | None:
    """The table with a row for each job or operation, and its header."""
    header = find_header(grid.rows, given)
    is_wide = header and header.is_wide and header.row != NO_ROW
    signs = _signs_of_machine_rows(grid, header, given) if header and is_wide else 0
    if grid.source.transpose and signs != 1:
        sizes = [sum(map(bool, cells)) for cells in grid.rows[:MOST_TITLE_ROWS]]
        least = max(sizes) // 2 + 1  # a title fills fewer cells
        grid = Transposed(grid, next(row for row, size in enumerate(sizes) if size >= least))
        header = find_header(grid.rows, given)
    elif header and signs:
        if signs == 1 and not grid.source.transpose:
            as_jobs = flag(grid.cell(header.row, header.columns["job"]), "job")
            grid.assume("each row is a machine", "--transpose", f"if the rows are jobs, give {as_jobs}")
        grid = Transposed(grid, header.row, _remarks(grid, header, given))
        corner = header.columns["job"]
        row = next((row for row in range(len(grid.rows)) if grid.place(row, 0)[1] == corner), 0)
        columns = roles_in(grid.rows[row], given.among(grid.rows[row]) | {0: "job"})
        header = Header(row, columns | {"job": 0}, is_wide=True, confidence=0.9)
    return None if header is None else (grid, header)


def _remarks(grid: Grid, header: Header, given: Given) -> set[int]:
    """The columns that are no jobs, since they hold only text or the user says so."""
    cells, rows = grid.rows[header.row], grid.rows[header.row + 1 :]
    given.meet(cells)
    ignored = {column for column, role in given.among(cells).items() if role == IGNORE}
    timed = {column for row in rows for column, cell in enumerate(row) if re.match(r"[\d=#.]", cell)}
    ignored.discard(header.columns["job"])
    texts = {column for column, cell in enumerate(cells) if cell} - timed - ignored - {header.columns["job"]}
    if texts:
        grid.warn("ignored columns: " + ", ".join(f'"{cells[column]}"' for column in sorted(texts)[:30]))
    return texts | ignored


def _signs_of_machine_rows(grid: Grid, header: Header, given: Given) -> int:
    """0 if the rows are jobs, 1 if they seem to be machines, and 2 if they surely are."""
    first, cells = header.columns["job"], grid.rows[header.row]
    if {"job", "machine", LISTED} & {*given.among(cells).values()} or {"start", "end"} <= {*map(key, cells)}:
        return 0
    corner = grid.cell(header.row, first)
    headings = [cell for cell in cells[first + 1 :][:_SAMPLE] if is_machine_heading(cell)]
    labels = [grid.cell(row, first) for row in range(header.row + 1, len(grid.rows))[:_SAMPLE]]
    down, across = _machine_likeness(labels), -_machine_likeness(headings)
    of_corner = _machine_likeness_of_word(re.split(r"[/\\]", corner)[0])
    if down > 0 and all(cell.isdigit() or len(cell) == 1 for cell in headings):
        across += 1
    if not headings or max(0, of_corner) + down + across < _SURE:
        return 0
    is_sure = not corner or of_corner == _SURE or sum(sign > 0 for sign in (of_corner, down, across)) > 1
    return _SURE if is_sure else 1


def may_be_transposed(headings: Sequence[str], labels: Sequence[str]) -> bool:
    return _machine_likeness(labels[:_SAMPLE]) > 0 or _machine_likeness(headings[:_SAMPLE]) < 0


def _machine_likeness(names: Sequence[str]) -> int:
    """Above 0 for M1, M2 and Machine 1, Machine 2, and below 0 for J1, J2 and Job 1, Job 2."""
    if any(key(name) in ROLES[role] and len(name) > 7 for name in names for role in ("duration", "due")):
        return _SURE * (sum(key(name) in ROLES["due"] for name in names) > 0)
    # Machine A, Machine B count like Machine 1, Machine 2.
    stem = (
        series(re.sub(r"(?<=\w[ _-])[A-Z]$", "1", name) for name in names if is_machine_heading(name)) or ""
    )
    return {"m": 1, "mc": 1, "j": -1}.get(stem, 0) or _machine_likeness_of_word(stem)


def _machine_likeness_of_word(word: str) -> int:
    if key(word) in MACHINES:
        return _SURE
    return 1 if key(word) in STAGES else -_SURE * (key(word) in JOBS)
