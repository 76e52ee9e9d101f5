"""Adds a workbook's further sheets to its shop: jobs, machines, changeovers, downtime and campaigns."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from noidle_core import Campaign, Changeover, Downtime, Hours, InputError, Instance, Wait

from ...names import suggestion
from ..body import Body
from ..draft import Draft, Step
from ..facts import read_facts
from ..route_text import alternatives
from ..sheet_kinds import MATRIX
from ..times import Times
from ..vocabulary import DASHES, is_number
from .settings import is_yes


class Rules:
    def __init__(self, draft: Draft, times: Times) -> None:
        self.draft, self.times = draft, times
        self.records: dict[str, list[Any]] = defaultdict(list)
        self._origins: dict[int, tuple[Body, int]] = {}

    def add(self, kind: str, body: Body) -> None:
        readers = {
            "jobs": self._jobs,
            "machines": self._machines,
            "changeovers": self._changeovers,
            MATRIX: self._matrix,
            "downtime": self._downtime,
            "campaigns": self._campaigns,
        }
        readers[kind](body)
        body.report(kind)

    def shop(self, name: str, permutation: bool) -> Instance:
        draft, calendar = self.draft, self.times.calendar
        rules: dict[str, Any] = {**draft.facts, **self.records, "permutation": permutation or None}
        try:
            return Instance.from_jobs(
                draft.routes,
                machines=draft.machines,
                name=name,
                start=calendar.start,
                unit=calendar.unit,
                **rules,
            )
        except InputError as error:
            if origin := self._origins.get(id(error.subject)):
                raise origin[0].error(str(error), origin[1]) from None
            raise

    def _record(
        self, kind: str, body: Body, index: int, make: Callable[..., object], *values: object
    ) -> None:
        try:
            self.records[kind].append(record := make(*values))
        except InputError as error:
            raise body.error(str(error), index) from None
        self._origins[id(record)] = body, index

    def _cells(self, body: Body, role: str) -> list[str]:
        if role not in body.roles:
            return [""] * len(body.rows)
        return ["" if cell in DASHES else cell for cell in body.use(body.roles[role], role)]

    def _named_machines(self, cells: Sequence[str]) -> list[list[str]]:
        """An empty cell stands for all. The routes' machine 1 has become M1."""
        known = set(self.draft.machines)
        spelled = {
            cell: [
                f"M{name}" if name not in known and f"M{name}" in known else name
                for name in alternatives(cell)
            ]
            for cell in set(cells)
        }
        return [spelled[cell] if cell else self.draft.machines for cell in cells]

    def _jobs(self, body: Body) -> None:
        jobs, routes = body.names(body.roles["job"], "job"), self.draft.routes
        if routes.keys().isdisjoint(jobs):
            body.warn("none of its jobs has operations, so it is ignored")
            return
        for index, job in enumerate(jobs):
            if job not in routes:
                advice = suggestion(job, routes) or "add them, or delete this row"
                raise body.error(f'job "{job}" has no operations; {advice}', index, body.roles["job"])
        for role, values in read_facts(body, jobs, self.times).items():
            known = self.draft.facts.setdefault(role, {})
            for job, value in values.items():
                if known.setdefault(job, value) != value:
                    message = f'another sheet gives job "{job}" another {role}; keep one'
                    raise body.error(message, jobs.index(job), body.roles[role])

    def _machines(self, body: Body) -> None:
        draft = self.draft
        rows = self._named_machines(body.names(body.roles["machine"], "machine"))
        listed = list(dict.fromkeys(name for names in rows for name in names))
        groups = self._use_groups(listed)
        listed = [member for name in listed for member in groups.get(name, [name])]
        if set(listed).isdisjoint(draft.machines):
            body.warn("none of its machines has operations, so it is ignored")
            return
        if others := sorted(set(draft.machines).difference(listed)):
            advice = suggestion(others[0], set(listed).difference(draft.machines))
            remark = ", so it may stand idle" * ("no-idle" in body.roles)
            body.warn(f'the machine "{others[0]}" is not listed{remark}' + f"; {advice}" * bool(advice))
        draft.machines = list(dict.fromkeys([*listed, *draft.machines]))
        if (column := body.roles.get("no-idle")) is not None:
            body.use(column, "no-idle")
            chosen = (
                names for row, names in zip(body.rows, rows, strict=True) if is_yes(body.grid, row, column)
            )
            self.records["no_idle"] = [name for names in chosen for name in names]
        if (column := body.roles.get("hours")) is not None and (
            column in body.given or _has_hours(body, column)
        ):
            for index, hours in enumerate(self._cells(body, "hours")):
                for name in rows[index] if hours else ():
                    self._record("downtime", body, index, Hours, name, hours)

    def _use_groups(self, listed: Sequence[str]) -> dict[str, list[str]]:
        """Beside oven.1 and oven.2, `oven` is either in a route, and both in this sheet. Gives the latter groups."""
        draft, known = self.draft, set(listed)
        either = {name: members for name, members in _groups(listed).items() if name not in known}
        if either := {name: either[name] for name in draft.machines if name in either}:
            draft.routes = {
                job: [_spread(step, either) for step in route] for job, route in draft.routes.items()
            }
            draft.machines = [member for name in draft.machines for member in either.get(name, [name])]
        used = set(draft.machines)
        both = _groups(draft.machines).items()
        return {name: members for name, members in both if name not in used and known.isdisjoint(members)}

    def _changeovers(self, body: Body) -> None:
        machines = self._named_machines(self._cells(body, "machine"))
        durations = self.times.needed(body, body.roles["duration"], "changeover")
        families = (
            body.use(body.roles[role], role) if role in body.roles else [""] * len(body.rows)
            for role in ("from", "to")
        )
        for index, (before, after) in enumerate(zip(*families, strict=True)):
            pair = (
                (None, None)
                if {before, after} <= {*DASHES, "*"} and not self._is_family(before)
                else (before or None, after or None)
            )
            for machine in machines[index]:
                self._record("changeovers", body, index, Changeover, machine, durations[index], *pair)

    def _is_family(self, name: str) -> bool:
        return bool(name) and (
            name in self.draft.routes or name in self.draft.facts.get("family", {}).values()
        )

    def _matrix(self, body: Body) -> None:
        machines = self._named_machines(self._cells(body, "machine"))
        befores = body.names(body.roles["from"], "family")
        columns = [column for column in body.free() if column > body.roles["from"] and body.heading(column)]
        for column, durations in zip(columns, self.times.durations(body, columns, "changeover"), strict=True):
            for index, time in enumerate(durations):
                for machine in machines[index] if time is not None else ():
                    self._record(
                        "changeovers",
                        body,
                        index,
                        Changeover,
                        machine,
                        time,
                        befores[index],
                        body.heading(column),
                    )

    def _downtime(self, body: Body) -> None:
        roles, times, nothing = body.roles, self.times, [None] * len(body.rows)
        machines = self._named_machines(body.names(roles["machine"], "machine"))
        starts, ends = (
            times.moments(body, roles[role], role, end_of_day=role == "end") for role in ("start", "end")
        )
        periods = (
            times.durations(body, [roles["every"]], "period", in_brackets=False)[0]
            if "every" in roles
            else nothing
        )
        counts = times.factors(body, roles["times"], "count") if "times" in roles else nothing
        for index, values in enumerate(zip(starts, ends, periods, counts, strict=True)):
            for role, value in zip(("start", "end"), values, strict=False):
                if value is None:
                    raise body.error(f"the {role} is missing", index, roles[role])
            if not isinstance(values[-1], int | None):
                raise body.error("the count must be a whole number", index, roles["times"])
            for machine in machines[index]:
                self._record("downtime", body, index, Downtime, machine, *values)

    def _campaigns(self, body: Body) -> None:
        """A row for each job of a named campaign, or a row for each campaign that lists its jobs."""
        jobs, hosts = body.names(body.roles["job"], "job"), self._cells(body, "machine")
        members = [[job] if job in self.draft.routes else re.split(r"\s*[,;]\s*|\s+", job) for job in jobs]
        if "campaign" not in body.roles and all(len(names) == 1 for names in members) and len(jobs) > 1:
            raise body.header_error(
                'no column is called "campaign"; add one, or list a campaign\'s jobs in one cell'
            )
        labels = self._cells(body, "campaign") if "campaign" in body.roles else [*map(str, body.rows)]
        places = body.numbers(body.roles["step"], "position") if "step" in body.roles else body.rows
        campaigns: dict[str, list[int]] = defaultdict(list)
        label = ""
        for index, own in enumerate(labels):
            campaigns[label := own or label].append(index)
        for rows in campaigns.values():
            named = [index for index in rows if hosts[index]]
            for index in named or rows:
                if not named or hosts[index] != hosts[named[0]]:
                    raise body.error(
                        "a campaign needs one machine, or one choice such as a|b",
                        index,
                        body.roles["machine"],
                    )
            order = [job for index in sorted(rows, key=places.__getitem__) for job in members[index]]
            self._record("campaigns", body, rows[0], Campaign, alternatives(hosts[named[0]]), order)


def _has_hours(body: Body, column: int) -> bool:
    """A plain number there is a capacity."""
    cells = body.values(column)
    return not cells or any(
        not is_number(cell) and re.search(r"(?i):|\d ?[ap]m|mon|sat|daily", cell) for cell in cells
    )


def _groups(machines: Sequence[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in machines:
        if found := re.fullmatch(r"(.+)\.\d+", name):
            groups[found[1]].append(name)
    return groups


def _spread(step: Step, groups: dict[str, list[str]]) -> Step:
    if isinstance(step, Wait):
        return step
    options = step.items() if isinstance(step, dict) else [step]
    return {member: time for name, time in options for member in groups.get(name, [name])}
