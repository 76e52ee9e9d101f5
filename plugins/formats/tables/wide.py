"""A table with a row for each job and a column for each machine."""

import re
from collections import defaultdict

from ..names import lookalikes
from .body import Body, Route, Routes
from .headings import is_machine_heading, is_number, plain

_NO_VISIT = ("", "-", "–", "—")


def read_wide(body: Body) -> tuple[Routes, list[str]]:
    table, job_column = body.table, body.header.columns["job"]
    machines = _machine_columns(body, job_column)
    _check_layout(body, job_column, machines)
    body.report_ignored([job_column, *machines])
    places = [
        (row, column) for row in body.rows for column in machines if table.cell(row, column) not in _NO_VISIT
    ]
    steps = defaultdict(list)
    for (row, column), duration in zip(places, table.numbers(places, "duration"), strict=True):
        steps[row].append((machines[column], duration))
    routes: Routes = {}
    for row, name in zip(body.rows, body.column(job_column), strict=True):
        if not name and routes and row == body.rows[-1] and _is_sum(steps[row], routes):
            body.source.warn("the last row holds the totals, and is ignored")
        elif not name:
            raise table.error("the job's name is missing", row, job_column)
        elif name in routes or not steps[row]:
            problem = "appears twice" if name in routes else "has no durations"
            raise table.error(f'job "{name}" {problem}', row, job_column)
        else:
            routes[name] = steps[row]
    return routes, list(dict.fromkeys(machines.values()))


def _is_sum(steps: Route, routes: Routes) -> bool:
    return sum(time for _, time in steps) == sum(time for route in routes.values() for _, time in route)


def _machine_columns(body: Body, job_column: int) -> dict[int, str]:
    """A machine may head several columns, for several visits."""
    machines = {}
    for column in sorted({*range(body.width)} - {job_column}):
        heading, cells = body.heading(column), set(body.column(column)).difference(_NO_VISIT)
        has_digits = any(cell[0].isdigit() or cell[0] in "=#.-" for cell in cells)
        if has_digits and not heading and column > job_column:
            raise body.header_error("this column has durations but no machine's name", column)
        if is_machine_heading(heading) and (has_digits or not cells):
            machines[column] = heading
    if clash := lookalikes(machines.values()):
        raise body.header_error(f"{clash[1]}; spell them alike", body.headings.index(clash[0]))
    return machines


def _check_layout(body: Body, job_column: int, machines: dict[int, str]) -> None:
    """Other tables of numbers look much the same, and would read as a different shop."""
    if re.fullmatch(r"machines?|resources?|stations?", plain(body.heading(job_column))):
        raise body.header_error(
            "the rows are machines here; transpose the table, so that they are jobs", job_column
        )
    if (
        body.header.confidence < 0.9
        and body.heading(job_column)
        and all(map(is_number, body.column(job_column)))
    ):
        message = 'is this a machine, or does it number the jobs? Start the table with a column called "job"'
        raise body.header_error(message, job_column)
    units = set()
    for column, heading in machines.items():
        if re.fullmatch(r"(?:time|duration|dur) ?\d+", plain(heading)):
            raise body.header_error(
                "this is a duration, not a machine; give each operation a row of its own", column
            )
        if unit := re.search(
            r"(?i)[(\[](?:(h)(?:rs?|ours?)?|(m)in\w*|(s)(?:ec\w*)?|(d)(?:ays?)?)[)\]]", heading
        ):
            units.add(unit.lastindex)
        if len(units) > 1:
            raise body.header_error("the columns are in different units; convert them to one", column)
