"""A table with a row for each operation, or for each machine that an operation may run on."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

from noidle_core import InputError, Wait

from ...names import lookalikes
from ..body import Body
from ..draft import Draft, Step, in_order
from ..facts import read_facts
from ..given import flag
from ..route_text import alternatives
from ..times import Time, Times
from ..vocabulary import JOBS, is_number, key, plain, series
from .long_roles import complete
from .quantities import operation_times

_CHOICE_HEADING = re.compile(
    r"\b(?:eligible|possible|alternative|allowed|capable|candidate|options?|choices?)\b"
)
_SURE_STEPS = ("step", "sequence", "seq", "position", "pos")


def read_long(body: Body, times: Times) -> Draft:
    complete(body)
    jobs = jobs_of_rows(body)
    options, machines = _options(body, times)
    by_job: dict[str, list[int]] = defaultdict(list)
    for index, job in enumerate(jobs):
        by_job[job].append(index)
    steps = steps_of_rows(body, by_job)
    for rows in by_job.values() if steps else ():
        rows.sort(key=steps.__getitem__)
    waits = _waits(body, times)
    if has_choices := bool(steps) and _has_same_step(by_job, steps):
        _check_for_several_jobs(body, jobs, steps)
    if waits or has_choices:
        routes = {job: _route(body, job, rows, steps, options, waits) for job, rows in by_job.items()}
        _drop_last_waits(body, routes)
    else:
        routes = {job: [options[row] for row in rows] for job, rows in by_job.items()}
    facts = read_facts(body, jobs, times)
    body.report(
        "a row for each operation", "" if steps else "; each job's operations run in the order of the rows"
    )
    return Draft(routes, machines, facts)


def jobs_of_rows(body: Body) -> list[str]:
    column = body.roles["job"]
    jobs = body.use(column, "job")[:]
    if not jobs[0]:
        raise body.error("the job is missing", 0, column)
    if blanks := jobs.count(""):
        body.warn(f"rows without a job ({blanks} in all) are read as part of the job above")
        for index, job in enumerate(jobs):
            jobs[index] = job or jobs[index - 1]
    return jobs


def _options(body: Body, times: Times) -> tuple[list[Step], list[str]]:
    """Each row's machine and duration, or its choice of them, and all machines."""
    column = body.roles["machine"]
    cells = body.names(column, "machine")
    marks = "[,;/]" if _CHOICE_HEADING.search(plain(body.heading(column))) else "[|]"
    choices = {cell: alternatives(re.sub(marks, "|", cell)) for cell in dict.fromkeys(cells)}
    machines = in_order(machine for names in choices.values() for machine in names)
    if clash := lookalikes(machine for names in choices.values() for machine in names):
        index = next(index for index, cell in enumerate(cells) if clash[0] in choices[cell])
        raise body.error(f"{clash[1]}; spell them alike", index, column)
    _warn_of_lists(body, machines)
    timed = body.roles.get("duration")
    if timed is not None and any("|" in cell for cell in body.values(timed)):
        times.take_unit(body, [timed], in_brackets=False)
        texts = enumerate(body.use(timed, "duration"))
        return [
            _with_own_times(body, times, index, choices[cells[index]], text) for index, text in texts
        ], machines
    pairs = zip(cells, operation_times(body, times), strict=True)
    if all(names == [cell] for cell, names in choices.items()):
        return list(pairs), machines
    return [dict.fromkeys(choices[cell], duration) for cell, duration in pairs], machines


def _with_own_times(body: Body, times: Times, index: int, machines: list[str], text: str) -> Step:
    column = body.roles["duration"]
    durations = [times.in_text(body, part, index, column) for part in text.split("|")]
    if len(durations) not in (1, len(machines)):
        raise body.error(f"there are {len(durations)} durations for {len(machines)} machines", index, column)
    return dict(zip(machines, durations * len(machines), strict=False))


def _warn_of_lists(body: Body, machines: Sequence[str]) -> None:
    lists = {name: [part.strip() for part in re.split(r"[,;/+&]| or ", name)] for name in machines}
    counts = Counter(part for parts in lists.values() for part in parts)
    for name, parts in lists.items():
        if len(parts) > 1 and (" or " in name or series(parts) or any(counts[part] > 1 for part in parts)):
            choice = "|".join(parts)
            body.warn(f'"{name}" is read as the name of one machine; for a choice, write {choice}')
            return


def steps_of_rows(body: Body, by_job: dict[str, list[int]]) -> Sequence[Time]:
    """Each row's step, or nothing: a column such as "operation" may hold descriptions instead."""
    if (column := body.roles.get("step")) is None:
        return []
    heading, cells, role = plain(body.heading(column)), body.column(column), body.used.get(column, "step")
    steps: Sequence[Time]
    label = re.match(r"[^\W\d]+[ _-]?", cells[0])
    if label and all(re.fullmatch(rf"{re.escape(label[0])}[0-9]{{1,9}}", cell) for cell in set(cells)):
        steps = [int(cell[label.end() :]) for cell in body.use(column, "step")]  # Op10, Op20
    elif any(cells) and (heading in _SURE_STEPS or column in body.given or any(map(is_number, set(cells)))):
        steps = body.numbers(column, "step")
    else:
        return []
    body.used[column] = role
    is_customers = heading == "order" and column not in body.given
    if is_customers and _has_same_step(by_job, steps):
        del body.used[column]
        return []
    return steps


def _has_same_step(by_job: dict[str, list[int]], steps: Sequence[Time]) -> bool:
    return any(len({steps[row] for row in rows}) < len(rows) for rows in by_job.values())


def _check_for_several_jobs(body: Body, jobs: Sequence[str], steps: Sequence[Time]) -> None:
    """Two products of one order also share their steps, and are no choice."""
    for column in body.free():
        if key(body.heading(column)) in JOBS:
            seen: dict[tuple[str, Time], str] = {}
            for index, (job, step, cell) in enumerate(zip(jobs, steps, body.column(column), strict=True)):
                if cell and seen.setdefault((job, step), cell) != cell:
                    message = (
                        f'job "{job}" has step {step} twice; if the jobs are in {body.label(column)}, give '
                    )
                    raise body.error(message + flag(body.heading(column), "job"), index, body.roles["step"])


def _waits(body: Body, times: Times) -> dict[int, Wait]:
    """The wait after each row that has one."""
    bounds: list[Sequence[Time | None]] = []
    for role in ("wait", "max-wait"):
        column = body.roles.get(role)
        if column is not None and (column in body.given or any(map(is_number, body.values(column)))):
            bounds += times.durations(body, [column], role.replace("max-", "longest "))
        else:
            bounds.append([None] * len(body.rows))
            if column is not None and not body.values(column):
                body.use(column, role)
    waits = {}
    for index, (least, most) in enumerate(zip(*bounds, strict=True)):
        if least or most is not None:
            try:
                waits[index] = Wait(least or 0, most)
            except InputError as error:
                raise body.error(str(error), index, body.roles["max-wait"]) from None
    return waits


def _route(
    body: Body,
    job: str,
    rows: list[int],
    steps: Sequence[Time],
    options: Sequence[Step],
    waits: dict[int, Wait],
) -> list[Step]:
    """Rows with the same step are one operation's choices."""
    route: list[Step] = []
    for step, group in groupby(rows, steps.__getitem__ if steps else None):
        choice: dict[str, Time] = {}
        wait = None
        for row in group:
            option = options[row]
            assert not isinstance(option, Wait)
            more = option if isinstance(option, dict) else dict([option])
            if twice := more.keys() & choice.keys():
                message = f'job "{job}" has step {step} twice on "{min(twice)}"; keep one'
                raise body.error(message, row, body.roles["step"])
            if wait and waits.get(row, wait) != wait:
                raise body.error(f'step {step} of job "{job}" has two different waits; keep one', row)
            choice |= more
            wait = waits.get(row, wait)
        route += [choice, wait] if wait else [choice]
    return route


def _drop_last_waits(body: Body, routes: dict[str, list[Step]]) -> None:
    jobs = [job for job, route in routes.items() if isinstance(route[-1], Wait)]
    for job in jobs:
        del routes[job][-1]
    if jobs:
        body.warn(
            f'a wait lies before the next operation, so that in a last row is ignored, as in job "{jobs[0]}"'
        )
