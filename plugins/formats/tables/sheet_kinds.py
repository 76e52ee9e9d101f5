"""Tells what one of a workbook's further sheets holds, by its title and its headings."""

from collections.abc import Callable, Mapping, Sequence

from .vocabulary import ROLES, key, roles_among, series, words

_FROM, _TO = "from, von, desde, de", "to, bis, nach, hasta, until"
_ANY_MACHINE = ROLES["machine"] | dict.fromkeys(words("name, id"), 1000)

_COLUMNS = {
    "machines": {
        "machine": _ANY_MACHINE,
        "no-idle": words("no idle, continuous, must not idle"),
        "hours": words("hours, weekly hours, working hours, work hours, opening hours, shift, calendar"),
    },
    "changeovers": {
        "machine": ROLES["machine"],
        "from": words(f"from family, from product, from job, previous, before, {_FROM}"),
        "to": words(f"to family, to product, to job, next, after, {_TO}"),
        "duration": words("changeover, changeover time") | ROLES["setup"] | ROLES["duration"],
    },
    "downtime": {
        "machine": ROLES["machine"],
        "start": words(f"start, start time, start date, begin, down from, beginn, inicio, début, {_FROM}"),
        "end": words(f"end, end time, end date, finish, down to, ende, fin, {_TO}"),
        "every": words("every, period, repeat every, interval"),
        "times": words("times, count, repeats, repetitions, occurrences"),
    },
    "campaigns": {
        "campaign": words("campaign, cast"),
        "machine": ROLES["machine"] | words("caster"),
        "job": ROLES["job"] | words("charge, heat"),
        "step": words("position, pos, sequence, seq, step"),
    },
}
_TITLES = {
    "machines": ROLES["machine"] | words("maschinen, machine list"),
    "changeovers": words(
        "changeover, changeover time, changeover matrix, setup, setup time, setup matrix, rüstzeiten"
    ),
    "downtime": words("downtime, down, maintenance, break, outage, unavailability, stillstand, wartung"),
    "campaigns": words("campaign, cast"),
}

RULE_ROLES = [role for columns in _COLUMNS.values() for role in columns]
MATRIX = "a matrix of changeovers"


def kind_of(
    title: str, rows: Sequence[Sequence[str]], given: Callable[[Sequence[str]], Mapping[int, str]]
) -> tuple[str, int, dict[str, int]] | None:
    """The kind, the header's row and each role's column; None for a sheet of jobs or of something else."""
    titled = next((kind for kind, titles in _TITLES.items() if key(title) in titles), None)
    for row, cells in enumerate(rows[:10]):
        general = roles_among(cells, ROLES, given(cells))
        has_jobs = "job" in general and key(cells[general["job"]]) not in _ANY_MACHINE
        for kind in sorted(_COLUMNS, key=lambda kind: kind != titled):
            roles = roles_among(cells, _COLUMNS[kind], given(cells))
            if kind == "campaigns":
                fits = roles.keys() >= {"machine", "job"} and "duration" not in general
                fits &= kind == titled or "campaign" in roles
            else:
                fits = not has_jobs and _fits(kind, kind == titled, roles, rows[row : row + 2])
            if fits:
                return kind, row, roles
        if titled == "changeovers" and (matrix := _matrix(rows[row:], general)):
            return MATRIX, row, matrix
        if has_jobs and sum(map(bool, cells)) > 1:
            return None
    return None


def _fits(kind: str, is_titled: bool, roles: Mapping[str, int], rows: Sequence[Sequence[str]]) -> bool:
    if kind == "changeovers":
        return roles.keys() >= {"from", "to", "duration"} or (
            is_titled and roles.keys() >= {"machine", "duration"}
        )
    if kind == "downtime":
        return roles.keys() >= {"machine", "start", "end"} and (
            is_titled or sum(map(bool, rows[0])) <= len(roles) + 1
        )
    if "machine" not in roles or series(rows[0][roles["machine"] + 1 :]) is not None:
        return False
    is_title = sum(map(bool, rows[0])) == 1 and sum(map(bool, rows[-1])) > 1
    return "no-idle" in roles or (is_titled and not is_title)


def _matrix(rows: Sequence[Sequence[str]], general: Mapping[str, int]) -> dict[str, int]:
    """The same families down the side and along the top, perhaps after a column of machines."""
    machine = {"machine": general["machine"]} if "machine" in general else {}
    for column in range(min(len(rows[0]), 4)):
        down = {cells[column] for cells in rows[1:] if column < len(cells)} - {""}
        if len(down) > 1 and down == set(rows[0][column + 1 :]) - {""}:
            return {"from": column} | {role: place for role, place in machine.items() if place < column}
    return {}
