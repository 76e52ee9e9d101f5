"""Exhaustive search for tiny plants: every choice of machines, every order on them, and each timed exactly.

It reads the shop only as users see it, and shares no code with the solvers, the timing or the verifier.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, pairwise, permutations, product

from noidle_core.basics.times import Time
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import Objective
from noidle_core.schema.views import Job
from noidle_core.testing.differences import Arc, cheapest_times

_FINE = 10**9  # every time is a whole number of these parts
_WHOLE = _FINE**3  # and every cost, being a time by a weight by a factor
_LEVEL = 10**90  # beyond any value, so that one sum ranks all levels

Sum = list[tuple[int, int, Fraction]]  # of weight × (time[second] - time[first])


def optimum(shop: Instance, objective: Objective) -> tuple[Fraction, ...] | None:
    """The best value of each level in the user's unit, or None if there is no schedule."""
    jobs, best = list(shop.jobs), None
    steps = [step for job in jobs for step in job.operations]
    casts = [
        (
            [
                step.index
                for name in cast.jobs
                for step in steps
                if step.job == name and dict(step.choices).keys() & cast.machines
            ],
            cast.machines,
        )
        for cast in shop.campaigns
    ]
    for chosen in product(*(step.choices for step in steps)):
        if not all(
            any({chosen[each][0] for each in members} == {host} for host in hosts) for members, hosts in casts
        ):
            continue
        working = (
            [step for step, (on, length) in enumerate(chosen) if on == machine and length]
            for machine in shop.machines
        )
        for orders in product(*map(permutations, working)):
            if "permutation" not in shop.rules or _has_one_order(
                jobs, [[steps[each].job for each in order] for order in orders]
            ):
                layout = _Layout(shop, jobs, objective, chosen, orders, [members for members, _ in casts])
                best = layout.improve(best, layout.arcs, frozenset())
    return best


def _has_one_order(jobs: list[Job], orders: list[list[str]]) -> bool:
    return any(
        all(order == [name for name in common if name in order] for order in orders)
        for common in permutations(job.name for job in jobs)
    )


def _fine(time: Time) -> int:
    return int(Fraction(time) * _FINE)


class _Layout:
    """Node `i` is the start of operation `i`. Further nodes are made as they are needed."""

    def __init__(
        self,
        shop: Instance,
        jobs: list[Job],
        objective: Objective,
        chosen: tuple[tuple[str, Time], ...],
        orders: tuple[tuple[int, ...], ...],
        casts: list[list[int]],
    ) -> None:
        self.shop, self.objective, self.chosen = shop, objective, chosen
        self.lengths, self.nodes = [_fine(length) for _, length in chosen], count(len(chosen))
        self.zero, self.finish, self.worst = next(self.nodes), next(self.nodes), next(self.nodes)
        self.arcs: list[Arc] = [(self.zero, self.worst, 0)]
        self.sums: dict[str, Sum] = {
            "makespan": [(self.zero, self.finish, Fraction(1))],
            "max-tardiness": [(self.zero, self.worst, Fraction(1))],
        }
        self.dated: list[tuple[int, int, Fraction]] = []  # a job's end, its due date and its weight
        self.changing = 0
        for job in jobs:
            self._add_job(job)
        families = [job.family for job in jobs for _ in job.operations]
        for machine, order in zip(shop.machines, orders, strict=True):
            for one, other in pairwise(order):
                together = any(one in cast and other in cast for cast in casts)
                self._add_neighbours(
                    machine,
                    one,
                    other,
                    0 if together else self._changeover(machine, families[one], families[other]),
                )
        for one, other in (pair for cast in casts for pair in pairwise(cast)):
            self.arcs += [(one, other, self.lengths[one]), (other, one, -self.lengths[one])]
        # Far past any sensible schedule; it only ends the search under downtime that never ends.
        rounds = math.lcm(*(_fine(span.every) for span in shop.downtime if span.every and span.times is None))
        dates = [_fine(span.end + (span.every or 0) * (span.times or 0)) for span in shop.downtime]
        self.far = (
            max(dates, default=0) + sum(abs(lag) for _, _, lag in self.arcs) + rounds * (len(chosen) + 2)
        )

    def _after(self, node: int, lag: int) -> int:
        later = next(self.nodes)
        self.arcs += [(node, later, lag), (later, node, -lag)]
        return later

    def _pay(self, term: str, first: int, second: int, weight: Time = 1) -> None:
        self.sums.setdefault(term, []).append((first, second, Fraction(weight)))

    def _add_job(self, job: Job) -> None:
        released = self._after(self.zero, _fine(job.release))
        self.arcs.append((released, job.operations[0].index, 0))
        for step in job.operations[:-1]:
            ready = self._after(
                step.index, self.lengths[step.index] + _fine(step.wait.least if step.wait else 0)
            )
            self.arcs.append((ready, step.index + 1, 0))
            self._pay("waiting", ready, step.index + 1)
            if step.wait and step.wait.most is not None:
                self.arcs.append(
                    (step.index + 1, step.index, -self.lengths[step.index] - _fine(step.wait.most))
                )
        end = self._after(job.operations[-1].index, self.lengths[job.operations[-1].index])
        self.arcs.append((end, self.finish, 0))
        self._pay("flow-time", released, end, job.weight)
        if job.deadline is not None:
            self.arcs.append((end, self.zero, -_fine(job.deadline)))
        if job.due is not None:
            due, later = self._after(self.zero, _fine(job.due)), next(self.nodes)
            self.arcs += [(due, later, 0), (end, later, 0), (end, self.worst, -_fine(job.due))]
            self._pay("tardiness", due, later, job.weight)
            self._pay("earliness", end, later, job.weight)
            self.dated.append((end, _fine(job.due), Fraction(job.weight)))

    def _changeover(self, machine: str, one: str, other: str) -> int:
        times = {
            (each.from_family, each.to_family): each.duration
            for each in self.shop.changeovers
            if each.machine == machine
        }
        return _fine(times.get((one, other), 0 if one == other else times.get((None, None), 0)))

    def _add_neighbours(self, machine: str, one: int, other: int, changeover: int) -> None:
        ready = self._after(one, self.lengths[one] + changeover)
        self.arcs.append((ready, other, 0))
        self.changing += changeover
        if machine in self.shop.no_idle:
            self._pay("idle", ready, other)
            self.arcs += [] if "idle" in self.objective.terms else [(other, ready, 0)]

    def improve(
        self, best: tuple[Fraction, ...] | None, arcs: list[Arc], late: frozenset[int]
    ) -> tuple[Fraction, ...] | None:
        """The better of `best` and the best timing under these arcs, with these jobs' ends counted as late."""
        if (times := cheapest_times(self._costs(), arcs)) is None:
            return best
        times = [time - times[self.zero] for time in times]
        value = self._value(times, late)
        if best is not None and value >= best:
            return best
        for operation, down, up in self._clashes(times):
            best = self.improve(best, [*arcs, (operation, self.zero, self.lengths[operation] - down)], late)
            return best if up > self.far else self.improve(best, [*arcs, (self.zero, operation, up)], late)
        for end, due, _ in self.dated if "late-jobs" in self.objective.terms else ():
            if times[end] > due and end not in late:
                return self.improve(
                    self.improve(best, [*arcs, (end, self.zero, -due)], late), arcs, late | {end}
                )
        return value

    def _costs(self) -> list[int]:
        costs = [0] * (1 + max(max(arc[:2]) for arc in self.arcs))
        for rank, level in enumerate(reversed(self.objective.levels)):
            for term, factor in level.items():
                for first, second, weight in self.sums.get(term, ()):
                    cost = int(Fraction(factor) * weight * _WHOLE) * _LEVEL**rank
                    costs[first], costs[second] = costs[first] - cost, costs[second] + cost
        return costs

    def _value(self, times: list[int], late: frozenset[int]) -> tuple[Fraction, ...]:
        terms = {
            term: sum(weight * (times[second] - times[first]) for first, second, weight in parts)
            / Fraction(_FINE)
            for term, parts in self.sums.items()
        }
        terms["late-jobs"] = sum((weight for end, _, weight in self.dated if end in late), Fraction(0))
        terms["changeovers"] = Fraction(self.changing, _FINE)
        return tuple(
            sum((Fraction(factor) * terms.get(term, 0) for term, factor in level.items()), Fraction(0))
            for level in self.objective.levels
        )

    def _clashes(self, times: list[int]) -> Iterator[tuple[int, int, int]]:
        for span, (operation, (machine, length)) in product(self.shop.downtime, enumerate(self.chosen)):
            if span.machine == machine and length:
                down, up, period = _fine(span.start), _fine(span.end), _fine(span.every or 0)
                skipped = max(0, (times[operation] - up) // period + 1) if period else 0
                down, up = down + skipped * period, up + skipped * period
                is_there = span.times is None or skipped < span.times
                if is_there and down < times[operation] + self.lengths[operation] and times[operation] < up:
                    yield operation, down, up
