"""Turns the parser's statements into an instance, and checks what a grammar cannot."""

import re
from decimal import Decimal
from itertools import chain, cycle, islice, repeat
from typing import cast

from lark import Token, UnexpectedInput

from noidle_core import InputError, Instance, Source

from ..names import lookalikes, suggestion
from .diagnosis import diagnose
from .grammar import Piece, Statement, parser, piece_pattern, unquoted

Runs = list[tuple[int | Decimal, int]]  # each duration, and how often it repeats
Route = list[tuple[str, int | Decimal]]

_RUN = re.compile(r"([0-9.]+(?:[eE][-+]?[0-9]+)?)(?:\s*[*×]\s*([0-9]+))?")


def read(source: Source) -> Instance:
    try:
        statements = cast(list[Statement], parser().parse(source.text))
    except UnexpectedInput as error:
        raise diagnose(source, error) from None
    return _Reader(source, statements).instance()


class _Reader:
    """A large file repeats the same few steps, so each distinct one is worked out once."""

    def __init__(self, source: Source, statements: list[Statement]) -> None:
        self.source = source
        self.job_lines = [tokens[0] for kind, tokens in statements if kind == "jobs"]
        self.declarations: dict[str, list[Token]] = {}
        for kind, tokens in statements:
            if kind != "jobs" and self.declarations.setdefault(kind, tokens) is not tokens:
                raise self._error(tokens[0], f"there is already a line for {kind}; keep one")
        if not self.job_lines:
            raise source.error("holds no jobs; a job is a line such as  rye: mixer(3) oven(7)")
        self.pieces: list[Piece] = [*chain.from_iterable(map(piece_pattern().findall, self.job_lines))]
        steps = dict.fromkeys(piece for piece in self.pieces if piece[2])
        self.runs = {step: self._runs(step) for step in steps}

    def instance(self) -> Instance:
        machines = self._machines()
        self._check_size()
        operations = {step: self._operations(step, machines) for step in self.runs}
        routes: dict[str, Route] = {}
        route: Route = []
        for place, piece in enumerate(self.pieces):
            written, copies, bracket, _ = piece
            if bracket:
                route += operations[piece]
            elif written:
                name, route = unquoted(written), []
                for job in (f"{name}.{copy + 1}" for copy in range(int(copies))) if copies else (name,):
                    if routes.setdefault(job, route) is not route:
                        advice = "rename one, or make copies as in  roll * 2: ..."
                        raise self._piece_error(place, f'there is already a job "{job}"; {advice}')
        title = unquoted(self.declarations["instance"][0]) if "instance" in self.declarations else ""
        return Instance.from_jobs(routes, machines=machines, no_idle=self._no_idle(machines), name=title)

    def _runs(self, step: Piece) -> Runs:
        *_, bracket, inside = step
        try:
            if bracket == "(":
                return [(self.source.duration(inside), 1)]
            if re.search(r"\d,\d", inside) and re.search(r"\d,?\s+\d", inside):
                raise InputError(
                    "a comma between digits is ambiguous here; write 2.5 for a decimal, or 2 5 for two"
                )
            return [
                (self.source.duration(text), _count(times or "1")) for text, times in _RUN.findall(inside)
            ]
        except InputError as error:
            raise self._piece_error(self.pieces.index(step), str(error), group=4) from None

    def _check_size(self) -> None:
        """Before any copies or runs are made."""
        sizes = {step: sum(count for _, count in runs) for step, runs in self.runs.items()}
        total, copies, label = 0, 1, 0
        try:
            for place, piece in enumerate(self.pieces):
                if piece[2]:
                    total += copies * sizes[piece]
                    self.source.check_size(total)
                elif piece[0]:
                    label = place
                    copies = _count(piece[1]) if piece[1] else 1
        except InputError as error:
            raise self._piece_error(label, str(error)) from None

    def _machines(self) -> list[str]:
        first_use: dict[str, Piece] = {}
        for step in self.runs:
            first_use.setdefault(unquoted(step[0]), step)
        if "machines" not in self.declarations:
            if clash := lookalikes(first_use):
                advice = "spell them alike, or declare both in a machines line"
                raise self._piece_error(self.pieces.index(first_use[clash[0]]), f"{clash[1]}; {advice}")
            implied = any(step[2] == "[" and unquoted(step[0]) in ("M1", "M2") for step in self.runs)
            return list(dict.fromkeys([*(("M1", "M2") if implied else ()), *first_use]))
        declared: dict[str, Token] = {}
        for token in self.declarations["machines"]:
            if declared.setdefault(unquoted(token), token) is not token:
                raise self._error(token, f'the machine "{unquoted(token)}" is declared twice; keep one')
        for machine, step in first_use.items():
            if machine not in declared:
                advice = suggestion(machine, declared) or "add it to the machines line"
                raise self._piece_error(self.pieces.index(step), f'unknown machine "{machine}"; {advice}')
        return list(declared)

    def _operations(self, step: Piece, machines: list[str]) -> Route:
        machine = unquoted(step[0])
        if step[2] == "(":
            return [(machine, self.runs[step][0][0])]
        if len(machines) != 2:
            advice = (
                "declare both in a machines line" if len(machines) < 2 else f"write each out, as {step[0]}(3)"
            )
            problem = f"[...] alternates between exactly two machines, and this shop has {len(machines)}"
            raise self._piece_error(self.pieces.index(step), f"{problem}; {advice}")
        durations = chain.from_iterable(repeat(*run) for run in self.runs[step])
        return list(zip(cycle([machine, machines[1 - machines.index(machine)]]), durations))

    def _no_idle(self, machines: list[str]) -> str | list[str]:
        tokens = self.declarations.get("no-idle")
        if tokens is None:
            return "all"
        if len(tokens) == 1 and tokens[0].lower() in ("all", "none"):
            return tokens[0].lower()
        known = set(machines)
        for token in tokens:
            if (machine := unquoted(token)) not in known:
                advice = suggestion(machine, machines) or "write all, none, or names of machines"
                raise self._error(token, f'unknown machine "{machine}"; {advice}')
        return [unquoted(token) for token in tokens]

    def _error(self, token: Token, message: str) -> InputError:
        return self.source.error_at(token.start_pos or 0, message, len(token))

    def _piece_error(self, place: int, message: str, group: int = 1) -> InputError:
        """An error that marks the name (group 1) or the durations (4) of `pieces[place]`."""
        matches = ((token, found) for token in self.job_lines for found in piece_pattern().finditer(token))
        token, found = next(islice(matches, place, None))
        return self.source.error_at((token.start_pos or 0) + found.start(group), message, len(found[group]))


def _count(digits: str) -> int:
    if len(digits) > 30:
        raise InputError("the count is far past the limit on operations")
    if not int(digits):
        raise InputError("a count must be at least 1; to leave this out, delete it")
    return int(digits)
