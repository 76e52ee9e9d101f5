"""What a solver answers."""

from collections.abc import Iterable, Sequence

import attrs
from numpy.typing import ArrayLike

from noidle_core.analysis.timing.sequences import Sequences
from noidle_core.basics.arguments import TEXT, Kind, of_type, several
from noidle_core.basics.pickles import GrowingRecord

SEQUENCES = several("each machine's operations in order, as a list or by machine name")
# A bound of 0.0 or the like says nothing, so its type does not matter.
_BOUND = Kind("a whole number of ticks", lambda bound: hasattr(bound, "__index__") or not bound)


@attrs.frozen(kw_only=True, eq=False)
class Answer(GrowingRecord):
    """What a solver has found. Every part is optional, and all times are ticks.

    starts: a start time for each operation, by its index.
    machines: with `starts`, each operation's machine by its index. It is needed where there is a choice.
    resources: with `starts`, a list of resources' indices for each operation, in the order of its needs. It is
        needed where a need has a choice.
    sequences: instead of `starts`, each machine's operations (or their indices) in order, as a list or by
        machine name. A list among them is one load. The core finds their best timing; if there is none, the
        answer has no schedule.
    status: "optimal" or "infeasible", if that is proved.
    lower_bound: a makespan that an optimal schedule is proved to reach at least.
    bound: the same for the levels of the objective, or for its first few.
    reason: for the user, why the status holds or why there is no schedule.
    """

    starts: ArrayLike | None = None
    sequences: Sequences | None = attrs.field(default=None, validator=SEQUENCES.or_none)
    status: str | None = attrs.field(default=None, validator=TEXT.or_none)
    lower_bound: int | None = attrs.field(default=None, validator=_BOUND)
    machines: ArrayLike | None = None
    resources: Iterable[Iterable[int]] | None = None
    bound: Sequence[int] | None = attrs.field(
        default=None, validator=of_type("a list with a whole number for each level", list, tuple).or_none
    )
    reason: str = attrs.field(default="", validator=TEXT)
