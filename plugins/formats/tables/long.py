"""A table with a row for each operation."""

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from ..names import lookalikes
from .body import Body, Routes
from .headings import SURE_STEPS, is_number, plain


def read_long(body: Body) -> tuple[Routes, list[str]]:
    table, columns = body.table, dict(body.header.columns)
    _check_columns(body)
    by_job, first_rows = _grouped(body)
    if clash := lookalikes(first_rows):
        raise table.error(f"{clash[1]}; spell them alike", first_rows[clash[0]], columns["machine"])
    durations = body.numbers(columns["duration"], "duration")
    if steps := _steps(body, by_job):
        for rows in by_job.values():
            rows.sort(key=steps.__getitem__)
    else:
        columns.pop("step", None)
    body.report_ignored(
        columns.values(), "" if steps else "; each job's operations run in the order of the rows"
    )
    routes = {
        job: [(table.cell(row, columns["machine"]), durations[row]) for row in rows]
        for job, rows in by_job.items()
    }
    machines = list(first_rows)
    if all(re.fullmatch(r"M?[0-9]{1,9}", machine) for machine in machines):
        machines.sort(key=lambda machine: int(machine.lstrip("M")))
    return routes, machines


def _check_columns(body: Body) -> None:
    headings = [heading.casefold() for heading in body.headings]
    for role in ("job", "machine", "duration", "step"):
        column = body.header.columns.get(role)
        if column is None and role != "step":
            hint = "; this looks like a saved schedule" if {"start", "end"} <= {*headings} else ""
            raise body.header_error(f'no column is called "{role}"{hint}')
        if column is not None and headings.count(headings[column]) > 1:
            raise body.header_error(
                f"two columns are the {role}; give each operation a row of its own", column
            )


def _grouped(body: Body) -> tuple[dict[str, list[int]], dict[str, int]]:
    """The rows of each job, and the first row of each machine."""
    columns = body.header.columns
    jobs, machines = body.column(columns["job"]), body.column(columns["machine"])
    by_job: dict[str, list[int]] = defaultdict(list)
    first_rows: dict[str, int] = {}
    job = ""
    for row, named, machine in zip(body.rows, jobs, machines, strict=True):
        job = named or job
        if not job or not machine:
            missing = "machine" if job else "job"
            raise body.table.error(f"the {missing} is missing", row, columns[missing])
        by_job[job].append(row)
        first_rows.setdefault(machine, row)
    if blanks := jobs.count(""):
        body.source.warn(f"rows without a job ({blanks} in all) are read as part of the job above")
    return by_job, first_rows


def _steps(body: Body, by_job: dict[str, list[int]]) -> Mapping[int, int | Decimal]:
    """Each row's step, or nothing: a column such as "operation" may hold descriptions instead."""
    if (column := body.header.columns.get("step")) is None:
        return {}
    heading, cells = plain(body.heading(column)), body.column(column)
    steps: Mapping[int, int | Decimal]
    label = re.match(r"[^\W\d]+[ _-]?", cells[0])
    if label and all(re.fullmatch(rf"{re.escape(label[0])}[0-9]{{1,9}}", cell) for cell in set(cells)):
        steps = {
            row: int(cell[label.end() :]) for row, cell in zip(body.rows, cells, strict=True)
        }  # Op10, Op20
    elif any(cells) and (heading in SURE_STEPS or any(map(is_number, cells))):
        steps = body.numbers(column, "step")
    else:
        return {}
    for job, rows in by_job.items():
        seen: dict[int | Decimal, int] = {}
        for row in rows:
            if seen.setdefault(steps[row], row) != row:
                if heading == "order":  # the customer's
                    return {}
                raise body.table.error(f'job "{job}" has step {steps[row]} twice; keep one', row, column)
    return steps
