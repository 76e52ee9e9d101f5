"""Splits a job's time in the plant into work and waits, each with what the plan shows at that time.

A wait goes to the first cause that holds then, in the order of `_waits`. No cause is said to be unavoidable.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from noidle_core.analysis.explaining.obstacles import Gaps, Obstacles, Span
from noidle_core.basics.errors import listed
from noidle_core.basics.time_words import length_words, moment_words
from noidle_core.basics.times import from_ticks
from noidle_core.schema.occupation import time_between
from noidle_core.schema.rules.part import NEVER
from noidle_core.schema.schedule import Schedule, load_leaders

_MOST_NAMES = 3


class Cause(NamedTuple):
    """`holder` is the machine or resource that the time went to."""

    operation: int
    kind: str
    spans: list[tuple[int, int]]
    text: tuple[str, str]  # before the length, and after it
    holder: str = ""

    @property
    def ticks(self) -> int:
        return sum(end - start for start, end in self.spans)


class Chains:
    def __init__(self, plan: Schedule) -> None:
        self.plan, self.shop, self.plant, self.obstacles = (
            plan,
            plan.instance,
            plan.instance.plant,
            Obstacles(plan),
        )
        self.starts, self.ends, self.machines = (
            each.tolist() for each in (plan.starts, plan.ends, plan.machine_indices)
        )
        self.offsets, self.is_fact = self.shop.job_offsets.tolist(), self.plant.facts.mask(len(plan))
        self.needs = self.plant.resources.needs(plan.machine_indices, plan.ticks > 0)
        self._own: dict[int, list[Cause]] = {}

    def entry(self, job: int) -> int:
        """Its release, unless it has begun before that."""
        return int(
            min(self.plant.releases.ticks[job], *self.starts[self.offsets[job] : self.offsets[job + 1]])
        )

    def of(self, job: int) -> list[Cause]:
        """In order of time. While a job waits for one that it is linked to, that one's causes stand for it."""
        first, last, causes = self.entry(job), self.ends[self.offsets[job + 1] - 1], list[Cause]()
        while last > first:
            link = self._binding_link(job)
            since = self.entry(job) if link is None else self._end_of(int(self.plant.links.befores[link]))
            causes += _clipped(self._of_job(job), max(first, since), last)
            last = min(last, since)
            if link is None:
                text = "waited ", f" for the release of {self.shop.job_names[job]}"
                causes += _clipped([Cause(self.offsets[job], "release", [(first, last)], text)], first, last)
                break
            job = int(self.plant.links.befores[link])
        return sorted(causes, key=lambda cause: cause.spans[0])

    def _end_of(self, job: int) -> int:
        return int(self.ends[self.offsets[job + 1] - 1])

    def _binding_link(self, job: int) -> int | None:
        links = self.plant.links
        rows = range(*np.searchsorted(links.afters, [job, job + 1]))
        readies = {row: self._end_of(links.befores[row]) + links.least[row] for row in rows}
        link = max(readies, key=readies.__getitem__, default=None)
        is_binding = link is not None and readies[link] > self.entry(job)
        return (
            link
            if link is not None
            and is_binding
            and self._end_of(links.befores[link]) <= self.starts[self.offsets[job]]
            else None
        )

    def _readiness(self, operation: int) -> tuple[int, int]:
        """When the work before it ends, and when the least wait after that does."""
        job = int(self.shop.job_indices[operation])
        if operation > self.offsets[job]:
            end = max(self.ends[self.offsets[job] : operation])
            return end, self.ends[operation - 1] + int(self.plant.waits.least[operation - 1])
        if (link := self._binding_link(job)) is None:
            return self.entry(job), self.entry(job)
        end = self._end_of(int(self.plant.links.befores[link]))
        return end, end + int(self.plant.links.least[link])

    def _of_job(self, job: int) -> list[Cause]:
        if job not in self._own:
            self._own[job] = [
                cause
                for operation in range(self.offsets[job], self.offsets[job + 1])
                for cause in (*self._waits(operation), *self._work(operation))
                if cause.spans
            ]
        return self._own[job]

    def _work(self, operation: int) -> Iterator[Cause]:
        machine, name = self.machines[operation], self.shop.machines[self.machines[operation]]
        gaps = Gaps(max(self.starts[operation], self._readiness(operation)[0]), self.ends[operation])
        if machine in self.plant.pauses.machines:
            yield from self._rests(operation, gaps, "pause", "paused ")
        mates = [each for each in self._loads.get(int(self._leaders[operation]), ()) if each != operation]
        company = f", in a load with {self._jobs(mates)}" if mates else ""
        yield Cause(operation, "work", gaps.left, ("worked ", f" on {name}{company}"))

    def _waits(self, operation: int) -> Iterator[Cause]:
        (free, ready), machine = self._readiness(operation), self.machines[operation]
        gaps, name = Gaps(free, self.starts[operation]), self.shop.machines[machine]

        def cause(kind: str, spans: Iterable[Span[Any]], after: str, holder: str = "") -> Cause:
            return Cause(operation, kind, [span[:2] for span in spans], ("waited ", after), holder)

        yield cause("wait", gaps.take([Span(free, ready, 0)]), ", the least wait after the work before")
        # What was in the way then no longer holds it, and a new order was not even there.
        for now in () if self.is_fact[operation] else self.plant.facts.now.tolist():
            past = [span[:2] for span in gaps.take([Span(free, now, 0)])]
            yield Cause(operation, "past", past, ("had not begun in the ", " until the week was replanned"))
        if pin := self._pins.get(operation):
            yield cause("pin", gaps.take([Span(free, pin, 0)]), f" for its pin at {self._moment(pin)}")
        if self.plan.ticks[operation] and gaps.left:
            yield from self._rests(operation, gaps, "downtime", "waited ")
            busy = gaps.take(self.obstacles.work[machine])
            ahead = [each for span in busy for each in self._loads.get(span.tag, [span.tag])]
            yield cause("machine", busy, f" for {name} behind {self._jobs(ahead)}", name)
            changing = gaps.take(self.obstacles.changeovers[machine])
            yield cause("changeover", changing, f" for changeovers on {name}", name)
            stops = [span.start for span in (*busy, *changing)]
            for shortage in self._shortages(operation, gaps):
                stops += [start for start, _ in shortage.spans]
                yield shortage
            short = gaps.take(self._too_short(operation, gaps, stops))
            yield cause("gap", short, f" while {name} was free, but never for long enough", name)
        yield from self._held_back(operation, gaps)

    def _rests(self, operation: int, gaps: Gaps, kind: str, verb: str) -> Iterator[Cause]:
        machine = self.machines[operation]
        rests = gaps.take(self.obstacles.rests[machine]) + gaps.take(self.obstacles.downtime[machine])
        for tag in dict.fromkeys(span.tag for span in rests):
            spans, name = [span[:2] for span in rests if span.tag == tag], self.shop.machines[machine]
            what = f"downtime of {name}" if tag == "downtime" else tag
            plural = {
                "the night": "the nights",
                "a break": "breaks",
                "the weekend": "the weekends",
                "a day off": "days off",
            }
            what = plural.get(what, what) if len(spans) > 1 else what
            yield Cause(operation, kind, sorted(spans), (verb, f" for {what}"), name * (tag == "downtime"))

    def _shortages(self, operation: int, gaps: Gaps) -> Iterator[Cause]:
        resources = self.plant.resources
        for need in dict.fromkeys(each for each in self.needs[operation].tolist() if each >= 0):
            if gaps.left:
                found = gaps.take([*self.obstacles.shortages(need, gaps.left[0][0], gaps.left[-1][1])])
                names = " or ".join(resources.names[each] for each in resources.options[need])
                taken = resources.names[
                    self.plan.resource_indices[operation][self.needs[operation] == need][0]
                ]
                for is_away, state in ((False, "none was free"), (True, "none was there")):
                    state = (
                        state.replace("none", "too little")
                        if resources.amounts[need] != 10**resources.decimals
                        else state
                    )
                    spans = [span[:2] for span in found if span.tag == is_away]
                    yield Cause(operation, "resource", spans, ("waited ", f" for {names}: {state}"), taken)

    def _too_short(self, operation: int, gaps: Gaps, stops: list[int]) -> list[Span[int]]:
        """The gaps from which the operation would run into the next obstacle."""
        machine = self.machines[operation]
        if machine not in self.plant.pauses.machines:
            stops = stops + [end for _, end in gaps.left if end < self.starts[operation]]
        if not (stops := sorted(stops)) or not (ahead := [gap for gap in gaps.left if gap[1] <= stops[-1]]):
            return []
        starts, ends = np.array(ahead).T
        nexts = np.array(stops)[np.searchsorted(stops, ends)]
        rooms = time_between(self.shop, np.full(len(ahead), machine), starts, nexts)
        return [Span(*gap, 0) for gap in compress(ahead, rooms < self.plan.ticks[operation])]

    def _held_back(self, operation: int, gaps: Gaps) -> Iterator[Cause]:
        if not gaps.left:
            return
        machine, start = self.machines[operation], self.starts[operation]
        name, first = self.shop.machines[machine], gaps.left[0][0]

        def until(time: int, kind: str, before: str, after: str, holder: str = "") -> Cause:
            spans = [span[:2] for span in gaps.take([Span(first, time, 0)])]
            return Cause(operation, kind, spans, (before, after), holder)

        if self.is_fact[operation]:
            yield until(start, "past", "waited ", " before it began; the plan does not tell why")
        if mates := self._loads.get(int(self._leaders[operation])):
            last = max(mates, key=lambda each: self._readiness(each)[1])
            yield until(
                self._readiness(last)[1],
                "load",
                "waited ",
                f" for {self._jobs([last])} to join its load on {name}",
                name,
            )
        if (opening := self._tight_openings.get(machine)) is not None:
            yield until(opening, "no-idle", "held back ", f" so that {name} does not run empty", name)
        if any(
            operation in members and self._is_tight(members) for members in self.plant.campaigns.operations
        ):
            yield until(start, "campaign", "held back ", f" so that its campaign on {name} has no gap", name)
        if self._is_pulled(operation):
            yield until(start, "longest-wait", "held back ", " so that the wait after it is not too long")
        if self._old_starts.get(operation) == start:
            yield until(start, "drift", "waited ", " for its time in the old plan")
        yield until(start, "plan", "waited ", f" by the plan's choice, though {name} was free")

    def _is_tight(self, operations: Sequence[int]) -> bool:
        """Whether one of them starts as soon as its job is ready, so that they could not all be earlier."""
        return any(self._readiness(each)[1] >= self.starts[each] for each in operations)

    def _is_pulled(self, operation: int) -> bool:
        job, links = self.shop.job_indices[operation], self.plant.links
        if operation + 1 < self.offsets[job + 1]:
            return bool(self.starts[operation + 1] - self.ends[operation] >= self.plant.waits.most[operation])
        rows = np.flatnonzero((links.befores == job) & (links.most != NEVER))
        waits = self.plan.starts[self.shop.job_offsets[links.afters[rows]]] - self.ends[operation]
        return bool((waits >= links.most[rows]).any())

    @cached_property
    def _tight_openings(self) -> dict[int, int]:
        """For each no-idle machine that could not open sooner without a gap: when it opens."""
        openings = {}
        for machine in np.flatnonzero(self.shop.no_idle_mask).tolist():
            work = [span for span in self.obstacles.work[machine] if not self.is_fact[span.tag]]
            if self._is_tight([each for span in work for each in self._loads.get(span.tag, [span.tag])]):
                openings[machine] = work[0].start
        return openings

    @cached_property
    def _leaders(self) -> list[int]:
        leaders: list[int] = load_leaders(self.plan).tolist()
        return leaders

    @cached_property
    def _loads(self) -> dict[int, list[int]]:
        """Those of several operations, by their first."""
        loads: dict[int, list[int]] = {}
        for operation, leader in enumerate(self._leaders):
            if operation != leader:
                loads.setdefault(leader, [leader]).append(operation)
        return loads

    @cached_property
    def _pins(self) -> dict[int, int]:
        pins = self.plant.pins
        rows = zip(pins.operations.tolist(), pins.earliest.tolist(), strict=True)
        return {operation: time for operation, time in rows if time <= self.starts[operation]}

    @cached_property
    def _old_starts(self) -> dict[int, int]:
        old = self.plant.baseline
        is_priced = "drift" in self.plan.objective.terms
        return dict(zip(old.operations.tolist(), old.starts.tolist(), strict=True)) if is_priced else {}

    def _jobs(self, operations: list[int]) -> str:
        names = [
            *dict.fromkeys(self.shop.job_names[job] for job in self.shop.job_indices[operations].tolist())
        ]
        more = len(names) - _MOST_NAMES
        return listed(names) if more < 2 else f"{listed(names[:_MOST_NAMES])} and {more:,} more"

    def _moment(self, ticks: int) -> str:
        return moment_words(self.shop.calendar, from_ticks(ticks, self.shop.decimals))

    def words(self, cause: Cause) -> str:
        return length_words(self.shop.calendar, from_ticks(cause.ticks, self.shop.decimals)).join(cause.text)


def _clipped(causes: Iterable[Cause], first: int, last: int) -> Iterator[Cause]:
    for cause in causes:
        if first <= min(cause.spans)[0] and max(cause.spans)[1] <= last > first:
            yield cause
            continue
        spans = [(max(start, first), min(end, last)) for start, end in cause.spans]
        if spans := [(start, end) for start, end in spans if start < end]:
            yield cause._replace(spans=spans)
