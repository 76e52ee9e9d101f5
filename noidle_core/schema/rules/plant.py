"""All rules of one shop, as arrays in ticks. docs/plugin-reference.md lists them for solvers' authors."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, ClassVar

import attrs
import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.basics.errors import InputError
from noidle_core.basics.limits import MAX_DOWN_SPANS, MAX_TICKS, check_count
from noidle_core.schema.rules.campaigns import Campaigns
from noidle_core.schema.rules.changeovers import Changeovers, Families
from noidle_core.schema.rules.choices import Choices
from noidle_core.schema.rules.dates import Dates, Weights
from noidle_core.schema.rules.downtime import Downtimes
from noidle_core.schema.rules.part import NEVER, Part
from noidle_core.schema.rules.waits import Waits

RULES = ("choice", "release", "deadline", "wait", "changeover", "downtime", "campaign", "permutation")


def rules_text(rules: Sequence[str]) -> str:
    return f"the rule{'s' * (len(rules) > 1)} {', '.join(rules)}"


@attrs.frozen(slots=False, repr=False)
class Plant:
    """Every part is there, also where the shop makes no use of it."""

    never: ClassVar[int] = NEVER

    choices: Choices
    releases: Dates
    deadlines: Dates
    dues: Dates
    weights: Weights
    waits: Waits
    families: Families
    changeovers: Changeovers
    downtime: Downtimes
    campaigns: Campaigns
    permutation: bool

    @staticmethod
    def plain(machine_indices: Ints, ticks: Ints, machines: int, jobs: tuple[str, ...]) -> "Plant":
        nothing, never = np.zeros(0, dtype=np.int64), Dates(np.full(len(jobs), NEVER))
        return Plant(
            Choices(np.arange(len(ticks) + 1), machine_indices, ticks),
            Dates(np.zeros(len(jobs), dtype=np.int64)),
            never,
            never,
            Weights(np.ones(len(jobs), dtype=np.int64)),
            Waits.none(len(ticks)),
            Families(jobs, np.arange(len(jobs))),
            Changeovers(np.zeros(machines, dtype=np.int64), *[nothing] * 4),
            Downtimes(nothing, nothing, nothing, nothing, nothing),
            Campaigns(),
            permutation=False,
        )

    @cached_property
    def rules(self) -> tuple[str, ...]:
        used = (
            self.choices.are_open,
            self.releases.ticks.any(),
            len(self.deadlines.given),
            self.waits.least.any() or (self.waits.most != NEVER).any(),
            self.changeovers.longest.any(),
            len(self.downtime.machines),
            self.campaigns.operations,
            self.permutation,
        )
        return tuple(rule for rule, is_used in zip(RULES, used, strict=True) if is_used)

    def remarks(self, jobs: tuple[str, ...]) -> tuple[str, ...]:
        """What it says about the jobs that binds no schedule."""
        used = {
            "due dates": len(self.dues.given),
            "weights": self.weights.decimals or (self.weights.units != 1).any(),
            "families": self.families.names != jobs,
        }
        return tuple(remark for remark, is_used in used.items() if is_used)

    @property
    def may_have_no_schedule(self) -> bool:
        """Even where machines may idle."""
        is_bound = len(self.deadlines.given) or (self.waits.most != NEVER).any() or self.campaigns.operations
        return bool(is_bound or self.downtime.cycle[1])

    def horizon(self, *, earliness: bool = True) -> int:
        """If there is a schedule, a best one ends by then. docs/bounds.md gives the argument."""
        settled, period = self.downtime.cycle
        dues = self.dues.ticks[self.dues.given] if earliness else self.dues.ticks[:0]
        occupied = self.choices.ticks + self.changeovers.longest[self.choices.machines]
        each = np.maximum.reduceat(occupied, self.choices.offsets[:-1]) + self.waits.least
        last_date = max(settled, int(self.releases.ticks.max()), int(dues.max(initial=0)))
        return last_date + sum(each.tolist()) + period * len(each)

    def check_limits(self) -> None:
        if (
            any(np.abs(ticks).max(initial=0) > MAX_TICKS for ticks in self.times())
            or self.horizon() > MAX_TICKS
        ):
            raise InputError(
                "the latest date and the total of all times, with their decimal places, are past the limit of "
                "15 digits; use a coarser unit or fewer decimals"
            )
        settled, period = self.downtime.cycle
        check_count(self.downtime.count_until(settled + period), MAX_DOWN_SPANS, "spans of downtime")

    def times(self) -> Iterator[Ints]:
        return (ticks for part in self._parts().values() for ticks in part.times())

    def rescaled(self, times: int, over: int = 1) -> "Plant":
        return self if times == over else self._mapped(lambda part: part.rescaled(times, over))

    def renumbered(self, numbers: Ints) -> "Plant":
        return self._mapped(lambda part: part.renumbered(numbers))

    def _parts(self) -> dict[str, Part]:
        return {
            name: part for name, part in attrs.asdict(self, recurse=False).items() if isinstance(part, Part)
        }

    def _mapped(self, change: Callable[[Part], Any]) -> "Plant":
        return attrs.evolve(self, **{name: change(part) for name, part in self._parts().items()})
