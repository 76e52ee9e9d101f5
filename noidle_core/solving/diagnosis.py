"""Finds what to relax in a shop that has no schedule, by solving it with fewer rules.

A conflict shrinks from all rules while it stays infeasible, and a release set shrinks from all rules while the
rest stays feasible. A question that a short solve leaves open is asked again later, with more time.
"""

from collections.abc import Callable

from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import Objective, forbids_idle
from noidle_core.schema.relaxing import named_rules, without_rules
from noidle_core.schema.result import Diagnosis
from noidle_core.solving import tuning

Probe = Callable[[Instance, float], bool | None]  # whether a shop has a schedule, if so many seconds tell
Names = list[str]


class Shrinking:
    """A set of rules that keeps a property as it shrinks. It is minimal once no single rule can be spared."""

    def __init__(self, names: Names, holds: Callable[[Names, float], bool | None], is_monotone: bool) -> None:
        self.names, self.holds, self.is_monotone = names, holds, is_monotone
        self.needed: set[str] = set()

    @property
    def is_minimal(self) -> bool:
        return self.needed.issuperset(self.names)

    def shrink(self, seconds: float, is_time_up: Callable[[], bool]) -> None:
        """By halves, so that a few rules among thousands take few solves."""
        waiting = [[name for name in self.names if name not in self.needed]]
        while waiting and not is_time_up():
            if not (part := waiting.pop()):
                continue
            spared = set(part)
            answer = self.holds(rest := [name for name in self.names if name not in spared], seconds)
            if answer:
                self.names, self.needed = rest, self.needed if self.is_monotone else set()
            elif len(part) > 1:
                waiting += [part[len(part) // 2 :], part[: len(part) // 2]]
            elif answer is not None:
                self.needed.add(part[0])


class Diagnosing:
    """`result` is sound at any moment, also after Ctrl-C."""

    def __init__(
        self, shop: Instance, objective: Objective, probe: Probe, seconds_left: Callable[[], float]
    ) -> None:
        self.shop, self.probe, self.seconds_left = (
            shop if forbids_idle(objective) else shop.replace(no_idle="none"),
            probe,
            seconds_left,
        )
        self.rules, self.known = named_rules(self.shop), dict[frozenset[str], bool]()
        # A campaign also spares changeovers, so giving one up can make things worse.
        is_monotone = not {"campaign", "changeover"} <= set(shop.rules)
        self.conflict = Shrinking(list(self.rules)[::-1], self._conflicts, is_monotone)
        self.release = Shrinking(list(self.rules), self._releases, is_monotone)
        self.has_release = False

    @property
    def result(self) -> Diagnosis:
        return Diagnosis(
            conflict=tuple(self.conflict.names[::-1]),
            conflict_is_minimal=self.conflict.is_minimal,
            release=tuple(self.release.names) if self.has_release else None,
            release_is_minimal=self.has_release and self.release.is_minimal,
        )

    def run(self) -> None:
        self.has_release = bool(self._releases(self.release.names, self.seconds_left() / 2))
        self.conflict.shrink(0, lambda: not self.seconds_left())  # the core's own proofs cost next to nothing
        seconds = tuning.FIRST_PROBE_SECONDS
        while self.seconds_left() and not (
            self.conflict.is_minimal and (self.release.is_minimal or not self.has_release)
        ):
            self.release.shrink(seconds, lambda: not self.seconds_left() or not self.has_release)
            self.conflict.shrink(seconds, lambda: not self.seconds_left())
            seconds *= tuning.PROBE_GROWTH

    def _conflicts(self, kept: Names, seconds: float) -> bool | None:
        answer = self._releases(list(self.rules.keys() - kept), seconds)
        return None if answer is None else not answer

    def _releases(self, gone: Names, seconds: float) -> bool | None:
        if (key := frozenset(gone)) not in self.known:
            relaxed = without_rules(self.shop, map(self.rules.__getitem__, gone))
            answer = False if not gone else self.probe(relaxed, min(seconds, self.seconds_left()))
            if answer is None:
                return None
            self.known[key] = answer
        return self.known[key]
