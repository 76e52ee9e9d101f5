"""A table with a row for each job and a column for each machine."""

import re
from collections.abc import Mapping, Sequence

from ..body import Body
from ..draft import Draft, Step
from ..given import flag, ignoring
from ..route_text import RouteReader
from ..times import Time, Times, is_date
from ..vocabulary import (
    ROLES,
    STAGES,
    counts_up,
    is_machine_heading,
    is_number,
    key,
    numbered,
    series,
    words,
)
from .job_rows import draft_of, job_names, open_columns
from .quantities import scaled, scaling

_STEPS = {*ROLES["step"], *ROLES["duration"], *words("o, t, oper, process")} - {*STAGES, *words("p, pj, pij")}
_OUTLIER = 10

Columns = Mapping[int, Sequence[Time | None]]


def read_wide(body: Body, times: Times) -> Draft:
    candidates = open_columns(body)
    route, orders = _route_column(body, candidates)
    machines = machine_columns(body, [column for column in candidates if column != route])
    durations = read_durations(body, machines, times)
    if route is None:
        _warn_of_other_readings(body, machines, durations)
        names = [*machines.values()]
        steps: list[list[Step]] = [
            [(name, time) for name, time in zip(names, row, strict=True) if time is not None]
            for row in zip(*durations.values(), strict=True)
        ] or [[] for _ in body.rows]
    else:
        by_name = {name: durations[column] for column, name in machines.items()}
        steps = [[*routed(body, index, order, by_name, route)] for index, order in enumerate(orders)]
    draft = draft_of(body, steps, times, [*machines.values()])
    body.report("a row for each job, a column for each machine")
    return draft


def machine_columns(body: Body, candidates: Sequence[int]) -> dict[int, str]:
    """A machine may head several columns, for several visits."""
    machines: dict[int, str] = {}
    for column in candidates:
        heading, cells = body.heading(column), body.values(column)
        has_digits = any(cell[0].isdigit() or cell[0] in "=#.-" for cell in cells)
        if not body.headings:
            machines[column] = f"M{len(machines) + 1}"
        elif has_digits and not heading and column > body.roles.get("job", 0):
            raise body.header_error("this column has durations but no machine's name", column)
        elif column in body.given:
            machines[column] = heading
        elif column in body.grid.hidden_columns and has_digits:
            body.advice[column] = (
                f'"{heading}" is hidden; if it is a machine, give {flag(heading, "machine")}'
            )
        elif is_machine_heading(heading) and (has_digits or not cells):
            machines[column] = heading
        elif has_digits and heading and column not in body.advice:
            role = "quantity" if column == body.roles.get("quantity") else "machine"
            condition = "the times are for one unit" if role == "quantity" else f'"{heading}" is a machine'
            body.advice[column] = f"if {condition}, give {flag(heading, role)}"
    return machines


def read_durations(body: Body, machines: Mapping[int, str], times: Times) -> Columns:
    columns = [*machines]
    for column in columns:
        cells = body.values(column)
        if cells and all(is_date(cell) and not is_number(cell) for cell in cells):
            advice = flag(body.heading(column), "due")
            raise body.header_error(f"this column holds dates; say what they are, as with {advice}", column)
        body.use(column, "durations on this machine")
    times.take_unit(body, columns, in_brackets=True)
    durations = times.durations(body, columns)
    counts, setups = scaling(body, times, body.given.get(body.roles.get("quantity", -1)) == "quantity")
    if counts or setups:
        durations = [
            [time and scaled(body, index, time, counts, setups) for index, time in enumerate(own)]
            for own in durations
        ]
    return dict(zip(columns, durations, strict=True))


def routed(
    body: Body,
    index: int,
    order: Sequence[str],
    durations: Mapping[str, Sequence[Time | None]],
    column: int | None,
) -> list[tuple[str, Time]]:
    """A row's times in the order of its route. A machine that comes twice takes its time twice."""
    steps = []
    for machine in order:
        if (time := durations[machine][index]) is None:
            raise body.error(f'the route has "{machine}", but the row has no duration for it', index, column)
        steps.append((machine, time))
    for machine in sorted(durations.keys() - set(order)):
        if durations[machine][index]:
            raise body.error(
                f'the row has a duration on "{machine}", but its route leaves that out', index, column
            )
    return steps


def by_number(machines: Sequence[str], cells: set[str]) -> dict[str, str]:
    """What a route may call each machine: its name, its own number, or its place from 1 or from 0."""
    numbers = [numbered(name)[1] for name in machines]
    has_zero = any(re.search(r"(?<!\w)0(?!\w)", cell) for cell in cells)
    if None in numbers or len(set(numbers)) < len(numbers) or (has_zero and 0 not in numbers):
        numbers = [*range(not has_zero, len(machines) + (not has_zero))]
    aliases = {
        f"{prefix}{number}": name
        for number, name in zip(numbers, machines, strict=True)
        for prefix in ("", "M")
    }
    return (
        aliases
        | {re.sub(r"\s*[(\[].*", "", name) or name: name for name in machines}
        | {name: name for name in machines}
    )


def _route_column(body: Body, candidates: Sequence[int]) -> tuple[int | None, list[list[str]]]:
    """The column whose cells list the other columns' machines, whatever its heading."""
    headed = {column for column in candidates if _is_headed_as_route(body, column)}
    texts = [
        column
        for column in candidates
        if column in headed or (body.values(column) and not body.is_numeric(column))
    ]
    columns = [
        column for column in candidates if column not in texts and is_machine_heading(body.heading(column))
    ]
    machines = [*map(body.heading, columns)]
    for column in texts[:20] if machines and len(set(machines)) == len(machines) else ():
        aliases = by_number(machines, cells := body.values(column))
        reader = RouteReader(aliases)
        orders = {cell: [aliases[name] for name in reader.names_in(cell)] for cell in cells}
        # Without the heading, a list must be long enough to be no coincidence.
        least = 2 if column in headed else max(2, min(3, len(machines)))
        lists = sum(
            len(order) >= least and (column in headed or not is_number(cell))
            for cell, order in orders.items()
        )
        if column in body.given or lists > (
            0 if column in headed or all(orders.values()) else len(cells) / 2
        ):
            for index, (job, cell) in enumerate(zip(job_names(body), body.use(column, "route"), strict=True)):
                if job and not orders.get(cell):
                    problem = f'the route "{cell}" is not a list of the machines {", ".join(machines[:30])}'
                    raise body.error(problem, index, column)
            return column, [orders.get(cell, machines) for cell in body.column(column)]
    return None, []


def _is_headed_as_route(body: Body, column: int) -> bool:
    if column in body.given or column == body.roles.get("route"):
        return column == body.roles.get("route")
    is_order = key(body.heading(column)) in ("sequence", "order")
    return is_order and any(re.search(r"\d\D+\d", cell[:50]) for cell in body.values(column))


def is_by_step(body: Body, columns: Sequence[int]) -> bool:
    """Whether the headings count the steps of a job, as Op1 and Op2 do, and name no machines."""
    roles = {body.given.get(column) for column in columns}
    if roles & {"duration", "machine"}:
        return "duration" in roles
    stem = series(map(body.heading, columns))
    if stem == "" and "job" in body.roles:
        stem = re.split(r"[/\\]", body.heading(body.roles["job"]))[-1]
        return key(stem) in _STEPS - {*ROLES["job"]}
    return stem is not None and key(stem) in _STEPS


def lists_routes(body: Body, columns: Sequence[int]) -> bool:
    """Whether each row has the numbers from 1 or from 0 in some order."""
    wanted = [{str(number + first) for number in range(len(columns))} for first in (0, 1)]
    return len(columns) > 1 and all(
        set(row) in wanted for row in zip(*map(body.column, columns), strict=True)
    )


def _warn_of_other_readings(body: Body, machines: Mapping[int, str], durations: Columns) -> None:
    columns = [*machines]
    name = body.grid.source.name
    if len(body.rows) > 1 and len(columns) > 2 - is_by_step(body, columns) and lists_routes(body, columns):
        body.warn(
            "the numbers are read as durations, but each row is an order of machine numbers; "
            f"if these are routes, read the table of times with --routes {name}"
        )
    elif not body.headings:
        body.warn(
            "it has no header, and is read as a flow shop with a row for each job; if the rows are machines, "
            "give --transpose, and if the routes are in another file, --routes FILE"
        )
    elif is_by_step(body, columns):
        body.warn(
            "the times are by step, and are read as a flow shop with a machine for each step; "
            "if the routes are in another file, give it with --routes FILE"
        )
    for column in columns[:1] + columns[1:][-1:] if len(columns) > 2 and body.headings else ():
        if column not in body.given and (doubt := _doubt(body, column, durations)):
            body.warn(
                f'"{machines[column]}" is read as a machine, but {doubt}; '
                f"if it is none, give {ignoring(machines[column])}"
            )


def _doubt(body: Body, column: int, durations: Columns) -> str:
    """Why the first or the last column of numbers may be something else."""
    own = [time or 0 for time in durations[column]]
    others = [other for other in durations if other != column]
    rows = list(zip(*(durations[other] for other in others), strict=True))
    if len(own) > 1 and all(time == sum(filter(None, row)) for time, row in zip(own, rows, strict=True)):
        return "it is the sum of the others"
    if len(own) > 3 and counts_up(body.column(column)):
        return "it counts the rows"
    stem = series(map(body.heading, others))
    if (
        stem is not None
        and numbered(body.heading(column))[1] is None
        and all(numbered(body.heading(other))[0] == stem for other in others)
    ):
        return "it is not numbered like the others"
    longest = max((time or 0 for row in rows for time in row), default=0)
    is_large = column < others[0] and len(own) > 1 and min(own) >= _OUTLIER * longest > 0
    return (
        "its numbers are far larger than the others"
        if is_large and numbered(body.heading(column))[1] is None
        else ""
    )
