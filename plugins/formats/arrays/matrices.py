"""A matrix of durations with one of machines, which is a job shop, or without, which is a flow shop."""

import re
from itertools import chain
from typing import Any

from noidle_core import InputError, Instance, Source

from . import routes as pair_lists
from .depth import is_list
from .flow_reading import (
    DURATION_FIRST,
    MACHINE_FIRST,
    NO_PAIRS,
    assume_pairs,
    choosing,
    has_job_rows,
    is_told,
    report,
    said_of_pairs,
)
from .steps import Steps, are_dense, shop_of
from .variables import Variable, Variables

_WANTED = (
    'a list for each job of (machine, duration) pairs or of records with "machine" and "duration", '
    "or a matrix of durations and one of machines"
)


def read(file: Variables) -> Instance:
    _fold_flat_arrays(file)
    routes, times = _choose(file)
    durations = _rows(file, times)
    if routes is None and file.source.routes:
        file.unused.append(routes := _from_file(file.source.routes))
    if routes is None and _are_pairs(file, times, durations):
        times.value = [[*zip(row[::2], row[1::2], strict=True)] for row in durations]
        return pair_lists.read(file, times)
    file.use(times, "the durations")
    if routes is None:
        return _flow_shop(file, times, durations)
    file.use(routes, "the machines")
    machines = _rows(file, routes)
    if [*map(len, machines)] != [*map(len, durations)]:
        raise file.error(routes, f"its shape differs from that of {times.title}")
    if (routes.axes, times.axes) == (("job", "step"), ("job", "machine")):
        file.source.assume(
            f"{times.title} is in route order, although its columns are called machines",
            "if it is not, put it in that order; then index it like the machines",
        )
    if not has_job_rows(file.source, _routes_are_rows(file, routes, machines)):
        machines, durations = _columns(machines), _columns(_rectangular(file, times, durations))
        file.source.note("a column is a job")
    _forget_counts_if_transposed(file)
    return shop_of(
        file, Steps([*map(len, machines)], [*chain(*machines)], [*chain(*durations)]), routes, times
    )


def _from_file(routes: Source) -> Variable:
    """The matrix that the user gave with --routes."""
    rows = []
    for number, line in enumerate(routes.text.split("\n"), 1):
        cells = re.findall(r"[^\s,;]+", line)
        if not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells):
            raise routes.error("expected only the numbers of a job's machines, without headings", number)
        if cells:
            rows.append([*map(int, cells)])
    return Variable(routes.name, rows)


def _routes_are_rows(file: Variables, routes: Variable, rows: list[Any]) -> bool:
    told = _rows_are_jobs(file, routes, rows)
    columns = _columns(rows)
    if told is False or (told and _is_evident(routes, rows)) or not columns:
        return told is not False
    if all(len({*map(str, row)}) == len(row) for row in rows):
        return True
    row = "step" if told is None and _are_routes(columns) else "job"
    if not is_told(file.source):
        file.source.assume(
            f"{'a row' if row == 'job' else 'a column'} is a job (a row repeats a machine)",
            choosing(row, "step"),
        )
    return row == "job"


def _is_evident(matrix: Variable, rows: list[Any]) -> bool:
    """Whether the file says which way round the matrix is, if it has counts. Those cannot tell for a square."""
    return _is_by_job(matrix) or len(rows) != len(rows[0])


def _is_by_job(matrix: Variable) -> bool:
    return matrix.axes[:1] == ("job",) or bool(re.match(r"(?i)job_?(?:task|op|step)", matrix.name))


def _are_pairs(file: Variables, matrix: Variable, rows: list[Any]) -> bool:
    """Whether machines and durations take turns along each row, as in the OR-Library."""
    if any(len(row) % 2 for row in rows):
        return False
    if said := said_of_pairs(file.source, MACHINE_FIRST, DURATION_FIRST, NO_PAIRS):
        return said != NO_PAIRS
    jobs, machines = file.job_count or file.letter("n"), file.machine_count or file.letter("m")
    if machines == len(rows[0]) or (machines, jobs) == (len(rows), len(rows[0])):
        return False
    sides = [[row[side::2] for row in rows] for side in (0, 1)]
    if jobs in (None, len(rows)) and machines and any(_are_among(side, machines) for side in sides):
        file.machine_count = machines
        if len(rows[0]) == 2 * machines and (jobs or machines != len(rows)):
            return True
    elif matrix.role == "durations" or len(rows[0]) < 4 or not any(map(_are_routes, sides)):
        return False
    assume_pairs(file.source)
    return True


def _are_among(rows: list[Any], count: int) -> bool:
    machines = [*chain(*rows)]
    if {*map(type, machines)} != {int}:
        return False
    return any(first <= min(machines) and max(machines) < first + count for first in (0, 1))


def _flow_shop(file: Variables, times: Variable, rows: list[Any]) -> Instance:
    _rectangular(file, times, rows)
    told = _rows_are_jobs(file, times, rows)
    rows_are_jobs = has_job_rows(file.source, told is not False)
    row = "job" if rows_are_jobs else "machine"
    is_open = told is None or not _is_evident(times, rows)
    option = choosing(row) if is_open else f"if so, give --rows {row}s"
    option += "; if the jobs have routes of their own, give them with --routes FILE"
    rows = rows if rows_are_jobs else _columns(rows)
    _forget_counts_if_transposed(file)
    jobs, machines = len(rows), len(rows[0])
    if file.machine_count not in (None, machines):
        raise file.error(
            times, f"expected durations on {file.machine_count:,} machines, but found {machines:,}"
        )
    shop = shop_of(file, Steps([machines] * jobs, [*range(machines)] * jobs, [*chain(*rows)]), times, times)
    report(file.source, jobs, machines, row=row, doubt="the file has no routes", option=option)
    return shop


def _forget_counts_if_transposed(file: Variables) -> None:
    """The user knows better than counts that only fit the other way round."""
    if file.source.transpose and file.job_count != file.machine_count:
        file.job_count = file.machine_count = file.job_names = file.machine_names = None


def _fold_flat_arrays(file: Variables) -> None:
    jobs, machines = file.job_count or 0, file.machine_count or 0
    for variable in file.unused:
        if variable.depth == 1 and variable.role in ("durations", "machines"):
            values = variable.value
            if len(values) == jobs * machines and min(jobs, machines) > 1:
                variable.value = [
                    values[first : first + machines] for first in range(0, len(values), machines)
                ]


def _choose(file: Variables) -> tuple[Variable | None, Variable]:
    """The machines and the durations: by their names, or else by which of them looks like routes."""
    matrices = [variable for variable in file.unused if variable.depth == 2]
    routes, times = ([each for each in matrices if each.role == role] for role in ("machines", "durations"))
    others = [each for each in matrices if each.role in ("", "jobs")]
    if not routes and len(times) + len(others) > 1:
        routes = [
            each for each in others if _are_routes(rows := _rows(file, each)) or _are_routes(_columns(rows))
        ]
    times = times or [each for each in others if each not in routes]
    for found, meaning in ((routes, "machines"), (times, "durations")):
        if len(found) > 1:
            problem = f"both this and {found[0].title} may be the {meaning}"
            raise file.error(found[1], f'{problem}; name one matrix "durations" and the other "machines"')
    if routes and not times:
        raise file.error(routes[0], "these machines have no matrix of durations; is the file cut off?")
    if not times:
        raise InputError(f"holds no shop; expected {_WANTED}")
    return (routes[0] if routes else None), times[0]


def _rows(file: Variables, matrix: Variable) -> list[Any]:
    for number, row in enumerate(matrix.value, 1):
        if not is_list(row) or not row:
            raise file.error(matrix, f"row {number} must be a list of numbers")
    return list(matrix.value)


def _rectangular(file: Variables, matrix: Variable, rows: list[Any]) -> list[Any]:
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise file.error(
                matrix, f"row {number} has {len(row):,} numbers, and the first has {len(rows[0]):,}"
            )
    return rows


def _columns(rows: list[Any]) -> list[Any]:
    """Nothing, if the rows differ in length."""
    return [*zip(*rows, strict=True)] if len({*map(len, rows)}) == 1 else []


def _are_routes(rows: list[Any]) -> bool:
    """Whether no row names a machine twice, and the machines count without a gap."""
    machines = [*chain(*rows)]
    return (
        are_dense(machines)
        and len({*machines}) < len(machines)
        and all(len({*row}) == len(row) for row in rows)
    )


def _rows_are_jobs(file: Variables, matrix: Variable, rows: list[Any]) -> bool | None:
    """What the index sets or the counts say, if anything. A lone `n` or `m` may be anything, so both must fit."""
    shape = len(rows), len(rows[0])
    if _is_by_job(matrix) and file.job_count in (None, shape[0]):
        return True
    if file.job_count is not None:
        return file.job_count == shape[0] or file.job_count != shape[1]
    n, m = map(file.letter, "nm")
    if shape in ((n, m), (m, n)):
        return bool(n == shape[0])
    return file.machine_count == shape[1] if file.machine_count in shape else None
