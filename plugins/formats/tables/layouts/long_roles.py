"""Completes the roles of a long table's columns from longer headings, and then from the values."""

from collections import defaultdict

from ..body import Body
from ..given import flag, option
from ..vocabulary import (
    MACHINES,
    ROLES,
    STAGES,
    SYMBOLS,
    counts_up,
    is_machine_heading,
    is_number,
    key,
    mentions,
    plain,
    words,
)

_STEP_NUMBERS = words("op, operation, step")


def looks_long(body: Body) -> bool:
    """For a table that its headings alone make wide: whether a column names machines, or jobs come again."""
    if body.has_machine_list:
        return False
    if sorted(role for role in body.given.values() if role in ("machine", "duration")) == [
        "duration",
        "machine",
    ]:
        return True
    job = body.roles["job"]
    others = [column for column in body.free() if column != job]
    texts = [
        column for column in others if body.values(column) and not any(map(is_number, body.values(column)))
    ]
    mentioned = {
        role: [column for column in others if mentions(body.heading(column), role)]
        for role in ("machine", "duration")
    }
    numbers = [
        column for column in others if body.is_numeric(column) and is_machine_heading(body.heading(column))
    ]
    is_headed = "machine" in body.roles and key(body.heading(body.roles["machine"])) in MACHINES
    if is_headed and mentioned["duration"]:
        return True
    names_machines = mentioned["machine"] and {*texts} >= {*mentioned["machine"]}
    if names_machines and (len(numbers) == 1 or len(mentioned["duration"]) == 1):
        return True
    if body.header.confidence < 0.9 and counts_up(body.column(job)) and len(texts) == 2 and len(numbers) == 1:
        return True
    jobs = [name for name in body.column(job) if name]
    has_machines = (
        texts or mentioned["machine"] or any(key(body.heading(column)) in STAGES for column in others)
    )
    return len(set(jobs)) < len(jobs) and bool(has_machines) and 1 <= len(numbers) <= 3


def complete(body: Body) -> None:
    roles, guessed = body.roles, []
    if (
        body.header.is_wide
        and body.header.confidence < 0.9
        and key(body.heading(roles["job"])) not in ROLES["job"]
        and body.given.get(roles["job"]) != "job"
    ):
        del roles["job"]
    if "duration" in roles:
        roles.pop("unit-time", None)
    _mind_order(body)
    _prefer_numbered_steps(body)
    for column in _free(body):
        if role := SYMBOLS.get(key(body.heading(column))):
            roles.setdefault(role, column)
    for role in ("machine", "duration", "job"):
        fitting = _by_heading(body, role) if _lacks(body, role) else []
        if len(fitting) == 1 or (fitting and role == "duration"):
            roles[role] = fitting[0]
            guessed += [role] * (len(fitting) > 1)
    for role in ("job", "machine", "duration"):
        if _lacks(body, role) and (found := _by_values(body, role)) is not None:
            roles[role] = found
            guessed.append(role)
    if guessed and "step" not in roles and "job" in roles:
        steps = [column for column in _free(body)[:20] if _numbers_steps(body, column, roles["job"])]
        if steps:
            roles["step"] = steps[0]
            guessed.append("step")
    if roles.get("step", -1) == roles.get("machine") and not body.is_numeric(roles["step"]):
        del roles["step"]
    _check(body)
    if guessed:
        body.assume(
            ", ".join(f"{body.label(roles[role])} is the {role}" for role in guessed),
            " ".join(flag(body.name(roles[role]), role) for role in guessed),
            "if not, name the right columns that way",
            *(
                [_on_one_machine(body, [roles["machine"]])]
                if "machine" in guessed and _has_one_row_each(body)
                else []
            ),
        )


def _lacks(body: Body, role: str) -> bool:
    return role not in body.roles and not (role == "duration" and "unit-time" in body.roles)


def _free(body: Body) -> list[int]:
    return [column for column in body.free() if column not in (*body.roles.values(), *body.given)]


def _mind_order(body: Body) -> None:
    """Beside a product, "order" may be the customer's order, or that of the steps."""
    job = body.roles.get("job")
    if job is None or job in body.given or plain(body.heading(job)) != "order" or "step" in body.roles:
        return
    for column in _free(body):
        if key(body.heading(column)) in ROLES["job"] and len(body.values(column)) > 1:
            if len(body.values(column)) < len(body.rows) and _numbers_steps(body, job, column):
                body.roles |= {"job": column, "step": job}
            return


def _prefer_numbered_steps(body: Body) -> None:
    """Beside "Op No", a column "Operation" only describes the step."""
    step = body.roles.get("step")
    if step is None or step in body.given or any(map(is_number, body.values(step))):
        return
    for column in _free(body):
        if key(body.heading(column)) in _STEP_NUMBERS and body.is_numeric(column):
            body.roles["step"], body.used[step] = column, "carried"
            return


def _numbers_steps(body: Body, column: int, job: int) -> bool:
    """Whether it counts 1, 2, 3 or 10, 20, 30 in each job."""
    by_job = defaultdict(list)
    for name, cell in zip(body.column(job), body.column(column), strict=True):
        if not cell.isascii() or not cell.isdigit() or len(cell) > 9:
            return False
        by_job[name].append(int(cell))
    ladders = [sorted(steps) for steps in by_job.values()]
    return any(
        all(steps == [*range(first, first + rise * len(steps), rise)] for steps in ladders)
        for first, rise in ((0, 1), (1, 1), (10, 10))
    )


def _by_heading(body: Body, role: str) -> list[int]:
    fitting = [
        column
        for column in _free(body)
        if mentions(body.heading(column), role)
        and (role != "duration" or (body.is_numeric(column) and is_machine_heading(body.heading(column))))
        and (
            role != "duration"
            or not {"start", "end", "finish", "wait", "waiting"} & {*plain(body.heading(column)).split()}
        )
    ]
    if role == "machine" and not fitting:
        stages = [*_free(body), *([body.roles["step"]] if "step" in body.roles else [])]
        fitting = [column for column in stages if key(body.heading(column)) in STAGES]
    return fitting


def _by_values(body: Body, role: str) -> int | None:
    free = [
        column for column in _free(body) if body.values(column) and is_machine_heading(body.heading(column))
    ]
    if role == "job":
        # A column that only numbers the rows is the job where nothing else can be.
        first = [column for column in free if column < body.roles.get("duration", body.width)][:2]
        return next(
            (column for column in first if not counts_up(body.column(column))), first[0] if first else None
        )
    if role == "machine":
        fitting = [column for column in free if not any(map(is_number, body.values(column)))]
        step = body.roles.get("step")
        if (
            not fitting
            and step is not None
            and step not in body.given
            and not any(map(is_number, body.values(step)))
        ):
            fitting = [step]
    elif {"start", "end"} <= {*map(plain, body.headings)}:
        return None
    else:
        fitting = [column for column in free if body.is_numeric(column)]
        fitting = [column for column in fitting if not _is_counter(body, column)]
    return fitting[0] if len(fitting) == 1 else None


def _is_counter(body: Body, column: int) -> bool:
    if any(key(body.heading(column)) in ROLES[role] for role in ("job", "step")):
        return True
    if len(body.values(column)) < 2:
        return False
    counts_rows = len(body.rows) > 3 and counts_up(body.column(column))
    return counts_rows or ("job" in body.roles and _numbers_steps(body, column, body.roles["job"]))


def _has_one_row_each(body: Body) -> bool:
    return len(body.values(body.roles["job"])) == len(body.rows)


def _on_one_machine(body: Body, columns: list[int]) -> str:
    flags = " ".join(option("ignore-column", body.name(column)) for column in columns)
    return f"if all jobs run on one machine, give {flags}"


def _lack(body: Body, role: str) -> str:
    """What to say about a role without a column; nothing where the jobs may share one machine."""
    problem = f'no column is called "{role}"'
    if {"start", "end"} <= {*map(plain, body.headings)}:
        return f"{problem}; this looks like a saved schedule"
    others = [
        column for column in _free(body) if body.values(column) and is_machine_heading(body.heading(column))
    ]
    if role == "duration":
        others = [column for column in others if body.is_numeric(column) and not _is_counter(body, column)]
        if not others:
            return f"no column holds durations: {problem}, and none of {body.labels(body.free())} can be one; add it"
    advice = f"if it is one of {body.labels(others)}" if others else "if one has another heading"
    advice += f", give {flag('HEADING', role)}"
    if role == "machine" and _has_one_row_each(body):
        return f"{problem}; {advice}; {_on_one_machine(body, others)}" if others else ""
    return f"{problem}; {advice}, or else add it"


def _check(body: Body) -> None:
    headings = [heading.casefold() for heading in body.headings]
    for role in ("job", "duration", "machine", "step"):
        column = body.roles.get(role)
        if role != "step" and _lacks(body, role) and (problem := _lack(body, role)):
            raise body.header_error(problem)
        is_twice = [*body.given.values()].count(role) > 1 and role != "job"
        if column is not None and (is_twice or headings.count(body.heading(column).casefold() or " ") > 1):
            raise body.header_error(
                f"two columns are the {role}; give each operation a row of its own", column
            )
