"""One file for each rule. The decoder knows no rule by name, only these hooks.

A rule defines those that it needs. Each takes the tables, the state, its own arguments and the value so far, and
gives the new value. An operation and a machine are given by their indices.

    ready(operation, start)                    the earliest start that its job allows
    lag(machine, before, after, ticks)         the time between two neighbours on a machine
    fit(machine, length, start)                the first start from then at which the machine can do so much work
    booked(operation, None)                    the operation has its start, in the order of its machine
    stage_done(stage, None)                    all operations of a stage have theirs
    least_end(operation, end)                  how late it must end, given those after it
    latest_start(operation, start)             how late it may start, given those before it
    settle(operation, start)                   the last start up to then at which its machine can run it
    broken(ticks)                              by how much the whole timetable breaks the rule; it may set terms
    is_at_fault(operation, False)              whether a move should look near this operation

Releases are a first operation's least wait, and deadlines are measured with the terms. A campaign changes the order
of decoding itself, so its hooks are in `campaigns` and that order is in `blocks`.
"""

from collections.abc import Callable
from typing import Any

from ...shared.compiled import chained
from ...shared.compiled.types import Count, Index, Real, Ticks
from ..state import State
from ..tables import Tables
from . import borders, campaigns, changeovers, deadlines, downtime, no_idle, permutation, waits

_RULES = (waits, deadlines, changeovers, downtime, no_idle, campaigns, permutation, borders)


def _hook(name: str) -> Any:
    return chained([getattr(rule, name) for rule in _RULES if hasattr(rule, name)])


ready: Callable[[Tables, State, Index, Ticks], Ticks] = _hook("ready")
lag: Callable[[Tables, State, Index, Index, Index, Ticks], Ticks] = _hook("lag")
fit: Callable[[Tables, State, Index, Ticks, Ticks], Ticks] = _hook("fit")
booked: Callable[[Tables, State, Index, None], None] = _hook("booked")
stage_done: Callable[[Tables, State, Count, None], None] = _hook("stage_done")
least_end: Callable[[Tables, State, Index, Ticks], Ticks] = _hook("least_end")
latest_start: Callable[[Tables, State, Index, Ticks], Ticks] = _hook("latest_start")
settle: Callable[[Tables, State, Index, Ticks], Ticks] = _hook("settle")
broken: Callable[[Tables, State, Real], Real] = _hook("broken")
is_at_fault: Callable[[Tables, State, Index, bool], bool] = _hook("is_at_fault")
