"""From the tables of a file to its instances: which sheet holds what, and in which layout."""

import re
from collections.abc import Sequence

from noidle_core import Instance, Source

from ..names import lookalikes
from .body import Body
from .draft import Draft
from .given import Given
from .grid import Grid
from .headings import GUESS, Header
from .layouts import job_rows, joined, listed, pairs
from .layouts.flexible import is_flexible, read_flexible
from .layouts.long import read_long
from .layouts.long_roles import looks_long
from .layouts.wide import read_wide
from .orientation import oriented
from .sheet_kinds import kind_of
from .sheets.rules import Rules
from .sheets.settings import read_settings, settings_in
from .times import Times
from .vocabulary import FACTS, JOBS, is_machine_heading, key, mentions


def read(source: Source) -> list[Instance]:
    given = Given(source)
    given.check_roles()
    grids = _grids(source)
    settings = [grid for grid in grids if len(grids) > 1 and settings_in(grid)][:1]
    calendar, permutation = (
        read_settings(settings[0], source.calendar) if settings else (source.calendar, False)
    )
    further = _further_sheets([grid for grid in grids if grid not in settings], given)
    taken = {*settings, *(body.grid for _, body in further)}
    bodies = _bodies(source, [grid for grid in grids if grid not in taken], given)
    routes = _bodies(source.routes, _grids(source.routes), given) if source.routes else []
    given.check_all_met()
    halves = joined.find_halves(bodies) if not routes else None
    bodies = [body for body in bodies if not halves or body is not halves[0]]
    if len(bodies) > 1 and len(of_jobs := [body for body in bodies if _is_of_jobs(body)]) < len(bodies):
        further[:0] = [("jobs", body) for body in of_jobs]
        bodies = [body for body in bodies if body not in of_jobs]
    bodies = _without_guesses(bodies, halves[1] if halves else None)
    if routes and (
        len(routes) > 1 or not routes[0].header.is_wide or not all(body.header.is_wide for body in bodies)
    ):
        raise source.error(
            "--routes joins one table of routes to a table of times, each with a row for each job"
        )
    for _, body in further if len(bodies) > 1 else ():
        body.warn("the workbook holds several shops, so this sheet is ignored")
    shops = []
    for body in bodies:
        times = Times(calendar, grids)
        own_routes = halves[0] if halves and body is halves[1] else next(iter(routes), None)
        draft = joined.read_joined(own_routes, body, times) if own_routes else _draft(body, times)
        if clash := lookalikes(draft.routes, "jobs"):
            source.warn(f"{clash[1]}, and are read as two")
        rules = Rules(draft, times)
        for kind, sheet in further if len(bodies) == 1 else ():
            rules.add(kind, sheet)
        shops.append(rules.shop(body.grid.title if len(bodies) > 1 else "", permutation))
    return shops


def is_matrix(source: Source) -> bool:
    """Whether it has only numbers with spaces between them."""
    return bool(re.fullmatch(r"[\d\s.]+", source.text))


def _grids(source: Source) -> list[Grid]:
    if not is_matrix(source):
        return [Grid(source, table) for table in source.tables() if table.rows]
    lines = [line.split() for line in source.text.split("\n")]
    first, *rows = [line for line in lines if line] or [[]]
    if len(rows) > 1 and first == [str(len(rows)), str(len(rows[0]))]:
        first.clear()  # it gives the size
    return [
        Grid(source, table)
        for table in Source("\n".join(map(",".join, lines)), source.name).tables()
        if table.rows
    ]


def _further_sheets(grids: Sequence[Grid], given: Given) -> list[tuple[str, Body]]:
    """Those of machines and rules, with the machines first. A workbook's only table is always its shop."""
    kinds = {
        grid: kind
        for grid in grids
        if len(grids) > 1 and (kind := kind_of(grid.title, grid.rows, given.among))
    }
    sheets = [
        (kind, Body(grid, Header(row, roles, is_wide=False, confidence=1), given))
        for grid, (kind, row, roles) in kinds.items()
    ]
    return sorted(sheets, key=lambda sheet: sheet[0] != "machines") if len(kinds) < len(grids) else []


def _bodies(source: Source, grids: Sequence[Grid], given: Given) -> list[Body]:
    tables = {grid: oriented(grid, given) for grid in grids}
    if not any(tables.values()):
        raise source.error(
            "found no header row; name the columns job, machine and duration, or job and then each machine"
        )
    bodies = []
    is_sure = any(table and table[1].confidence > GUESS for table in tables.values())
    for grid, table in tables.items():
        if table is None or (is_sure and table[1].confidence == GUESS and not joined.may_be_half(grid.title)):
            _pass_over(grid)
            continue
        if len(grids) > 1 and _is_schedule(*table):
            _pass_over(grid)
            continue
        bodies.append(body := Body(*table, given))
        body.trim()
        if body.header.is_wide and not looks_long(body):
            job_rows.settle_job_column(body)
            job_rows.read_symbols(body)
    return bodies


def _is_schedule(grid: Grid, header: Header) -> bool:
    return "duration" not in header.columns and {"machine", "start", "end"} <= {
        *map(key, grid.rows[header.row])
    }


def _without_guesses(bodies: list[Body], joined_times: Body | None) -> list[Body]:
    """Beside a sure table, one that has only the shape of a shop is more likely something else."""
    sure = [body for body in bodies if body.header.confidence > GUESS or body is joined_times]
    for body in bodies if sure else ():
        if body not in sure:
            _pass_over(body.grid)
    return sure or bodies


def _pass_over(grid: Grid) -> None:
    grid.source.note(f'sheet "{grid.title}": ignored')
    grid.source.warn(f'the sheet "{grid.title}" holds no table of jobs, and is ignored')


def _is_of_jobs(body: Body) -> bool:
    """Whether it tells of jobs, but has no operations."""
    if not body.header.is_wide or "job" not in body.roles:
        return False
    columns = [column for column in job_rows.open_columns(body) if is_machine_heading(body.heading(column))]
    is_titled = key(body.grid.title) in JOBS or mentions(body.grid.title, "due")
    if is_titled and body.roles.keys() & FACTS and sum(map(body.is_numeric, columns)) < 2:
        return True
    has_digits = any(
        cell[0].isdigit() or cell[0] == "=" for column in columns for cell in body.values(column)
    )
    return not has_digits and not listed.timed_columns(body)


def _draft(body: Body, times: Times) -> Draft:
    is_wide = body.header.is_wide
    if columns := pairs.find_pairs(body):
        return pairs.read_pairs(body, columns, times)
    if is_wide and (route := listed.route_beside_steps(body)):
        return listed.read_beside_steps(body, *route, times)
    if lists := listed.two_lists(body):
        return listed.read_lists(body, lists, times)
    if (
        (is_wide or "duration" not in body.roles)
        and "job" in body.roles
        and (timed := listed.timed_columns(body))
    ):
        return listed.read_timed(body, timed, times)
    if not is_wide or ("job" in body.roles and looks_long(body)):
        return read_long(body, times)
    return read_flexible(body, times) if is_flexible(body) else read_wide(body, times)
