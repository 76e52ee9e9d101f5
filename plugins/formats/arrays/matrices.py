"""A matrix of durations with one of machines, which is a job shop, or without, which is a flow shop."""

from itertools import chain
from typing import Any

from noidle_core import InputError, Instance

from .depth import is_list
from .flow_reading import report
from .steps import Steps, are_dense, shop_of
from .variables import Variable, Variables

_WANTED = "a list of (machine, duration) pairs for each job, or a matrix of durations and one of machines"


def read(file: Variables) -> Instance:
    _fold_flat_arrays(file)
    routes, times = _choose(file)
    file.use(times, "the durations")
    durations = _rows(file, times)
    told = _rows_are_jobs(file, durations)
    if routes is None:
        return _flow_shop(file, times, durations, told)
    file.use(routes, "the machines")
    machines = _rows(file, routes)
    if [*map(len, machines)] != [*map(len, durations)]:
        raise file.error(routes, f"its shape differs from that of {times.title}")
    if told is None and not _are_routes(machines) and _are_routes(_columns(machines)):
        told = False
        if not file.source.transpose:
            file.source.warn(
                "only the columns look like routes, so a column is a job; if not, give --transpose"
            )
    if (told is False) != file.source.transpose:
        machines, durations = _columns(machines), _columns(_rectangular(file, times, durations))
        file.source.note("a column is a job")
    _forget_counts_if_transposed(file)
    return shop_of(
        file, Steps([*map(len, machines)], [*chain(*machines)], [*chain(*durations)]), routes, times
    )


def _flow_shop(file: Variables, times: Variable, rows: list[Any], told: bool | None) -> Instance:
    _rectangular(file, times, rows)
    rows_are_jobs = (told is not False) != file.source.transpose
    rows = rows if rows_are_jobs else _columns(rows)
    _forget_counts_if_transposed(file)
    jobs, machines = len(rows), len(rows[0])
    if file.machine_count not in (None, machines):
        raise file.error(
            times, f"expected durations on {file.machine_count:,} machines, but found {machines:,}"
        )
    shop = shop_of(file, Steps([machines] * jobs, [*range(machines)] * jobs, [*chain(*rows)]), times, times)
    doubt = "the file has durations and no routes"
    report(file.source, jobs, machines, row="job" if rows_are_jobs else "machine", doubt=doubt)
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


def _rows_are_jobs(file: Variables, rows: list[Any]) -> bool | None:
    """What the declared counts say, if anything. A lone `n` or `m` may be anything, so both must fit."""
    shape = len(rows), len(rows[0])
    if file.job_count is not None:
        return file.job_count == shape[0] or file.job_count != shape[1]
    n, m = (getattr(file.named(letter), "value", None) for letter in "nm")
    if shape in ((n, m), (m, n)):
        return bool(n == shape[0])
    return file.machine_count == shape[1] if file.machine_count in shape else None
