"""What a solver or the core says is proved, and how a verified schedule can show it to be false."""

from collections.abc import Sequence

import attrs

from noidle_core.basics.times import Time

# Who is credited when no solver is. The spaces keep these apart from solvers' names.
CORE = "the core"
INITIAL = "the initial schedule"
WINDOW_TEST = "the window test"


@attrs.frozen
class Claim:
    """That there is no schedule, that none beats a score, or that an optimal one reaches some figures."""

    source: str
    trusted: bool
    reason: str = ""
    infeasible: bool = False
    best_score: tuple[Time, ...] | None = None
    makespan: int = 0
    levels: tuple[int, ...] = ()  # bounds on the objective's first levels
    # Where idle time comes first, a bound on no-idle schedules holds only once one is known to exist.
    only_without_idle: bool = False

    def bound_on(self, level: int, is_makespan: bool) -> int:
        return max(self.levels[level] if level < len(self.levels) else 0, self.makespan * is_makespan)


def refuted_level(claimed: Sequence[int], known: Sequence[int], score: Sequence[Time]) -> int | None:
    """The level at which a schedule is below a claimed bound, while it is optimal on all earlier ones."""
    for level, (own, others, value) in enumerate(zip(claimed, known, score, strict=True)):
        if value < own:
            return level
        if value > max(own, others):
            break
    return None
