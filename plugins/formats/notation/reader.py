"""Turns the parser's statements into an instance, and points each contradiction to its line."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, cast

from lark import Token, UnexpectedInput

from noidle_core import Campaign, Changeover, Downtime, Hours, InputError, Instance, Source

from ..names import lookalikes, suggestion
from .diagnosis import diagnose
from .grammar import PairLine, Statement, has_keywords, name_pattern, pair_lines, parser, unquoted
from .job_lines import JobLines, count_of
from .times import bare, calendar_of, span_of

_REPEATABLE = ("jobs", "changeover", "down", "hours", "campaign")


def read(source: Source) -> Instance:
    keywords = has_keywords(source.text)
    try:
        statements = cast(list[Statement], parser(keywords).parse(source.text))
    except UnexpectedInput as error:
        raise diagnose(source, error) from None
    return _Reader(source, statements, keywords).instance()


class _Reader:
    def __init__(self, source: Source, statements: list[Statement], keywords: bool) -> None:
        self.source, self.keywords = source, keywords
        self.lines: dict[str, list[Sequence[Token]]] = {kind: [] for kind in _REPEATABLE}
        self.declarations: dict[str, Sequence[Token]] = {}
        for kind, tokens in statements:
            if kind == "pairs":
                self.lines["changeover"] += pair_lines(tokens[0], keywords)
            elif kind in self.lines:
                self.lines[kind].append(tokens)
            elif self.declarations.setdefault(kind, tokens) is not tokens:
                raise self._error(tokens[0], f"there is already a line for {kind}; keep one")
        if not self.lines["jobs"]:
            raise source.error("holds no jobs; a job is a line such as  rye: mixer(3) oven(7)")
        self.calendar = calendar_of(source, self.declarations)
        self.jobs = JobLines(source, self.calendar, [tokens[0] for tokens in self.lines["jobs"]], keywords)
        # A matrix of changeovers repeats the same few texts.
        self._changeover_time = functools.cache(functools.partial(self.calendar.duration, what="changeover"))
        self._names = functools.cache(functools.partial(_names_in, keywords=keywords))
        self.groups: dict[str, list[str]] = {}
        self.origins: dict[object, Sequence[Token]] = {
            "permutation": self.declarations.get("permutation", [])
        }

    def instance(self) -> Instance:
        machines = self._machines()
        self.jobs.build(machines, self.groups)
        title = unquoted(self.declarations["instance"][0]) if "instance" in self.declarations else ""
        rules = self._rules()
        if tokens := self.declarations.get("no-idle"):
            rules["no_idle"] = self._no_idle(tokens, machines)
        try:
            return Instance.from_jobs(self.jobs.routes, machines=machines, name=title, **rules)
        except InputError as error:
            if isinstance(error.subject, tuple):
                raise self.jobs.error(self.jobs.places[error.subject], str(error), group=2) from None
            if tokens := self.origins.get(error.subject):
                named = (token for token in tokens if f'"{unquoted(token)}"' in str(error))
                raise self._error(next(named, tokens[0]), str(error)) from None
            raise

    def _rules(self) -> dict[str, Any]:
        rules: dict[str, Any] = dict(self.jobs.traits, start=self.calendar.start, unit=self.calendar.unit)
        if self.lines["changeover"]:
            labels = {job: label for label, copies in self.jobs.copies.items() for job in copies}
            rules["family"] = labels | rules["family"]
        rules["changeovers"] = self._records("changeover", self._changeovers)
        rules["downtime"] = self._records("down", self._downtime) + self._records("hours", self._hours)
        rules["campaigns"] = self._records("campaign", self._campaigns)
        rules["permutation"] = "permutation" in self.declarations
        if tokens := self.declarations.get("wait"):
            rules["wait"] = self._made(self.jobs.wait, tokens)
        return {name: rule for name, rule in rules.items() if rule}

    def _records(self, kind: str, make: Callable[[Sequence[Token]], list[object]]) -> list[object]:
        records = []
        for tokens in self.lines[kind]:
            made = self._made(make, tokens)
            self.origins |= dict.fromkeys(made, tokens)
            records += made
        return records

    def _made(self, make: Callable[[Sequence[Token]], Any], tokens: Sequence[Token]) -> Any:
        try:
            return make(tokens)
        except InputError as error:
            first = next((token for token in tokens if token.type in ("TIME", "LENGTH", "WEEK")), tokens[0])
            raise self._error(first, str(error), (tokens[-1].end_pos or 0) - (first.start_pos or 0)) from None

    def _changeovers(self, tokens: Sequence[Token]) -> list[object]:
        machines, duration, *families = tokens.texts if isinstance(tokens, PairLine) else tokens
        time, pair = self._changeover_time(duration), [*map(unquoted, families)]
        return [Changeover(machine, time, *pair) for machine in self._names(machines)]

    def _downtime(self, tokens: Sequence[Token]) -> list[object]:
        span = span_of(self.calendar, tokens[1], tokens[2])
        every = self.calendar.duration(tokens[3], "downtime's period") if tokens[3:] else None
        times = count_of(tokens[4]) if tokens[4:] else None
        return [Downtime(machine, *span, every, times) for machine in self._names(tokens[0])]

    def _hours(self, tokens: Sequence[Token]) -> list[object]:
        return [Hours(machine, bare(tokens[1])) for machine in self._names(tokens[0])]

    def _campaigns(self, tokens: Sequence[Token]) -> list[object]:
        """A label with copies stands for all of them."""
        copies, names = self.jobs.copies, [*map(unquoted, tokens[1:])]
        jobs = [
            job
            for name in names
            for job in ([name] if name in self.jobs.routes else copies.get(name, [name]))
        ]
        return [Campaign(self._names(tokens[0]), jobs)]

    def _machines(self) -> list[str]:
        first_use = self.jobs.first_uses()
        if "machines" not in self.declarations:
            if clash := lookalikes(first_use):
                advice = "spell them alike, or declare both in a machines line"
                raise self.jobs.error(self.jobs.pieces.index(first_use[clash[0]]), f"{clash[1]}; {advice}")
            implied = any(step[1][-1] == "]" and unquoted(step[0]) in ("M1", "M2") for step in self.jobs.runs)
            return list(dict.fromkeys([*(("M1", "M2") if implied else ()), *first_use]))
        known = self._declared()
        for machine, step in first_use.items():
            if machine not in known:
                advice = suggestion(machine, known) or "add it to the machines line"
                raise self.jobs.error(self.jobs.pieces.index(step), f'unknown machine "{machine}"; {advice}')
        return [name for name in known if name not in self.groups]

    def _declared(self) -> dict[str, Token]:
        """The machines, and the names of their groups."""
        tokens = self.declarations["machines"]
        known: dict[str, Token] = {}
        for token, after in zip(tokens, [*tokens[1:], None], strict=True):
            if token.type == "COUNT":
                continue
            name = unquoted(token)
            if after is not None and after.type == "COUNT":
                size = self._made(
                    lambda counts: self._group_size(counts[0], len(known) - len(self.groups)), [after]
                )
                self.groups[name] = [f"{name}.{number}" for number in range(1, size + 1)]
            for each in (name, *self.groups.get(name, ())):
                if known.setdefault(each, token) is not token:
                    raise self._error(token, f'the machine "{each}" is declared twice; keep one')
        return known

    def _group_size(self, digits: str, machines: int) -> int:
        self.source.check_size(machines=machines + count_of(digits))
        return int(digits)

    def _no_idle(self, tokens: Sequence[Token], machines: list[str]) -> str | list[str]:
        if len(tokens) == 1 and tokens[0].lower() in ("all", "none"):
            return tokens[0].lower()
        known = {*machines, *self.groups}
        for token in tokens:
            if (machine := unquoted(token)) not in known:
                advice = (
                    suggestion(machine, [*self.groups, *machines]) or "write all, none, or names of machines"
                )
                raise self._error(token, f'unknown machine "{machine}"; {advice}')
        return [unquoted(token) for token in tokens]

    def _error(self, token: Token, message: str, width: int = 0) -> InputError:
        return self.source.error_at(token.start_pos or 0, message, width or len(token))


def _names_in(choice: str, keywords: bool) -> list[str]:
    return [unquoted(found[0]) for found in name_pattern(keywords).finditer(choice)]
