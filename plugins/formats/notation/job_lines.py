"""Turns the job lines into routes, and checks what a grammar cannot."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import chain, cycle, islice, repeat, takewhile
from typing import Any

from lark import Token

from noidle_core import Calendar, InputError, Need, Pin, Source, Wait

from .grammar import MARKS, TRAITS, Piece, amount_and_rest, names_in, piece_pattern, unquoted
from .times import bare

Runs = list[tuple[int | Decimal, int]]  # each duration, and how often it repeats
Groups = Mapping[str, list[str]]  # the machines that a name stands for, where that is not itself

_RUN = re.compile(r"([0-9.:]+(?:[eE][-+]?[0-9]+)?)(?:\s*[*×]\s*([0-9]+))?")


class JobLines:
    """A large file repeats the same few steps, so each distinct one is worked out once."""

    def __init__(self, source: Source, calendar: Calendar, tokens: list[Token], keywords: bool) -> None:
        self.source, self.calendar, self.tokens = source, calendar, tokens
        self.pattern = piece_pattern(keywords)
        self.pieces: list[Piece] = [*chain.from_iterable(map(self.pattern.findall, tokens))]
        steps = dict.fromkeys(piece for piece in self.pieces if piece[0] and piece[1][-1] != ":")
        self.runs = {step: self._runs(step) for step in steps if step[1].lstrip()[0] in "([|"}
        self.routes: dict[str, list[Any]] = {}
        self.copies: dict[str, list[str]] = {}  # by label
        self.traits: dict[str, dict[str, Any]] = {trait: {} for trait in TRAITS}
        self.keywords = keywords
        self.places: dict[object, int] = {}  # of each job's traits, and of needs and pins

    def first_uses(self) -> dict[str, Piece]:
        uses: dict[str, Piece] = {}
        for step in self.runs:
            uses.setdefault(unquoted(step[0]), step)
        return uses

    def build(self, machines: list[str], groups: Groups) -> None:
        self._check_size(groups)
        whole = {step: self._operations(step, machines, groups) for step in self.runs if step[1][-1] != "|"}
        route: list[Any] = []
        jobs: list[str] = []
        choice: list[int] = []  # the places of its pieces so far
        label = 0
        for place, piece in enumerate(self.pieces):
            if not choice and (operations := whole.get(piece)):
                route += operations
            elif piece in self.runs:
                choice.append(place)
                if piece in whole:
                    route.append(self._choice(choice, groups))
                    choice = []
            elif choice:
                break
            elif piece[1][-1:] == ":":
                if jobs and not (route and type(route[-1]) is tuple):
                    self._check_end(route, label, place)
                label, route = place, []
                jobs = self._begin_jobs(place, route)
            elif piece[0]:
                self._add_keyword(place, route, jobs)
        if choice:
            raise self.error(choice[-1], 'expected another machine after "|", as in  oven|kiln(7)', group=2)
        self._check_end(route, label, len(self.pieces))

    def _begin_jobs(self, place: int, route: list[Any]) -> list[str]:
        written, rest = self.pieces[place]
        jobs = [name := unquoted(written)]
        if len(rest) > 1 and (digits := re.sub(r"\D", "", rest)):
            jobs = self.copies[name] = [f"{name}.{copy + 1}" for copy in range(int(digits))]
        for job in jobs:
            if self.routes.setdefault(job, route) is not route:
                advice = "rename one, or make copies as in  roll * 2: ..."
                raise self.error(place, f'there is already a job "{job}"; {advice}')
        return jobs

    def _check_end(self, route: list[Any], label: int, end: int) -> None:
        if not route:
            raise self.error(label, "the job has no operations; add some, such as  mixer(3) oven(7)")
        if isinstance(_last_step(route), Wait):
            last = max(place for place in range(label, end) if self.pieces[place][0].lower() == "wait")
            raise self.error(last, "a wait needs an operation after it; delete it, or add one")

    def _add_keyword(self, place: int, route: list[Any], jobs: list[str]) -> None:
        keyword, value = self.pieces[place][0].lower(), self.pieces[place][1].strip()
        if keyword in MARKS:
            self._add_mark(place, route, keyword, value)
            return
        if keyword == "wait" and (not route or isinstance(_last_step(route), Wait)):
            raise self.error(
                place, "a wait needs an operation before it; to start later, give the job a release"
            )
        if jobs[0] in self.traits.get(keyword, ()):
            raise self.error(place, f"this job already has its {keyword}; keep one")
        try:
            if keyword == "wait":
                route.append(self.wait(re.split(r"(?i)\s+to\s+", value)))
                return
            self.traits[keyword] |= dict.fromkeys(jobs, self._trait(keyword, value))
            self.places[keyword, jobs[0]] = place
        except InputError as error:
            raise self.error(place, str(error), group=2) from None

    def _add_mark(self, place: int, route: list[Any], keyword: str, value: str) -> None:
        if not route:
            raise self.error(place, f"{keyword} follows its operation; move it after one")
        step = next(self.pieces[each] for each in reversed(range(place)) if self.pieces[each] in self.runs)
        if step[1][-1] == "]":
            raise self.error(place, f"{keyword} cannot follow [...]; write each operation out")
        marks = takewhile(lambda each: isinstance(each, Need | Pin | Wait), reversed(route))
        if keyword != "with" and any(isinstance(each, Pin) for each in marks):
            raise self.error(place, "this operation already has a pin; keep one")
        try:
            if keyword == "with":
                amount, names = amount_and_rest(value)
                route.append(Need(names_in(names, self.keywords), amount or 1))
            else:
                read = (
                    self.calendar.release if keyword == "from" else partial(self.calendar.moment, what="pin")
                )
                time = read(bare(value))
                if time < 0:
                    raise InputError(
                        f"the pin at {self.calendar.text(time)} lies before {self.calendar.text(0)}"
                    )
                route.append(Pin(earliest=time) if keyword == "from" else Pin(time))
        except InputError as error:
            raise self.error(place, str(error), group=2) from None
        self.places.setdefault(route[-1], place)

    def wait(self, times: Sequence[str]) -> Wait:
        return Wait(*(self.calendar.duration(time, "wait") for time in times))

    def _trait(self, keyword: str, value: str) -> object:
        if keyword == "family":
            return unquoted(value)
        if keyword in ("weight", "size"):
            return value
        if keyword == "release":
            return self.calendar.release(bare(value))
        return self.calendar.moment(bare(value), "due date" if keyword == "due" else keyword, end_of_day=True)

    def _choice(self, places: list[int], groups: Groups) -> dict[str, int | Decimal]:
        """A machine without a duration takes the next one."""
        options: dict[str, int | Decimal] = {}
        duration: int | Decimal = 0
        for place in reversed(places):
            piece = self.pieces[place]
            if piece[1].lstrip()[0] == "[":
                raise self.error(place, "[...] cannot be part of a choice; write each operation out")
            duration = self.runs[piece][0][0] if self.runs[piece] else duration
            for machine in groups.get(name := unquoted(piece[0]), [name]):
                if machine in options:
                    raise self.error(place, f'this choice has "{machine}" twice; keep one')
                options[machine] = duration
        return options

    def _runs(self, step: Piece) -> Runs:
        bracketed = step[1].strip().rstrip("|").rstrip()
        inside = bracketed[1:-1]
        try:
            if not bracketed.startswith("["):
                return [(self.calendar.duration(inside), 1)] if bracketed else []
            if re.search(r"\d,\d", inside) and re.search(r"\d,?\s+\d", inside):
                raise InputError(
                    "a comma between digits is ambiguous here; write 2.5 for a decimal, or 2 5 for two"
                )
            return [
                (self.calendar.duration(text), count_of(times or "1")) for text, times in _RUN.findall(inside)
            ]
        except InputError as error:
            raise self.error(self.pieces.index(step), str(error), group=2) from None

    def _check_size(self, groups: Groups) -> None:
        """Before any copies or runs are made. Each option of a choice counts."""
        sizes = {
            step: max(1, sum(count for _, count in runs)) * len(groups.get(unquoted(step[0]), [step]))
            for step, runs in self.runs.items()
        }
        total, copies, label = 0, 1, 0
        try:
            for place, piece in enumerate(self.pieces):
                if size := sizes.get(piece):
                    total += copies * size
                elif piece[1][-1:] == ":":
                    self.source.check_size(total)
                    label, digits = place, len(piece[1]) > 1 and re.sub(r"\D", "", piece[1])
                    copies = count_of(digits) if digits else 1
                    self.source.check_size(total + copies)
            self.source.check_size(total)
        except InputError as error:
            raise self.error(label, str(error)) from None

    def _operations(self, step: Piece, machines: list[str], groups: Groups) -> list[Any]:
        machine = unquoted(step[0])
        if step[1][-1] == ")":
            duration = self.runs[step][0][0]
            return [dict.fromkeys(groups[machine], duration) if machine in groups else (machine, duration)]
        if len(machines) != 2 or machine in groups:
            advice = (
                "declare both in a machines line" if len(machines) < 2 else f"write each out, as {step[0]}(3)"
            )
            problem = f"[...] alternates between exactly two machines, and this shop has {len(machines)}"
            problem = "[...] starts on one machine, not on a group" if machine in groups else problem
            raise self.error(self.pieces.index(step), f"{problem}; {advice}")
        durations = chain.from_iterable(repeat(*run) for run in self.runs[step])
        return list(zip(cycle([machine, machines[1 - machines.index(machine)]]), durations))

    def error(self, place: int, message: str, group: int = 1) -> InputError:
        """An error that marks the name (group 1) or the value (2) of `pieces[place]`."""
        matches = ((token, found) for token in self.tokens for found in self.pattern.finditer(token))
        token, found = next(islice(matches, place, None))
        marked = (
            found[1] if group == 1 else found[2].strip().strip("([").rstrip("|").rstrip().rstrip(")]") or "|"
        )
        return self.source.error_at(
            (token.start_pos or 0) + token.index(marked, found.start(group)), message, len(marked)
        )


def _last_step(route: list[Any]) -> object:
    return next(step for step in reversed(route) if not isinstance(step, Need | Pin))


def count_of(digits: str) -> int:
    if len(digits) > 30:
        raise InputError("the count is far past the limit on operations")
    if not int(digits):
        raise InputError("a count must be at least 1; to leave this out, delete it")
    return int(digits)
