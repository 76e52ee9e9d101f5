"""What a solver declares, and what it answers."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import attrs
from attrs import validators
from numpy.typing import ArrayLike

from noidle_core.errors import InputError, quoted, unknown_name
from noidle_core.instance import Instance
from noidle_core.objective import Objective
from noidle_core.timing import Sequences

if TYPE_CHECKING:
    from noidle_core.context import Context

Guarantee: TypeAlias = Literal["polynomial", "exact", "heuristic"]
OptionValue: TypeAlias = bool | int | float | str

_SWITCH_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@attrs.frozen(kw_only=True, eq=False)
class Answer:
    """What a solver has found. Every part is optional, and all times are ticks.

    starts: a start time for each operation, by its index.
    sequences: instead of `starts`, each machine's operations (or their indices) in order, as a list or by
        machine name. The core finds their best timing; if there is none, the answer has no schedule.
    status: "optimal" or "infeasible", if that is proved.
    lower_bound: a makespan that an optimal schedule is proved to reach at least.
    reason: for the user, why the status holds or why there is no schedule.
    """

    starts: ArrayLike | None = None
    sequences: Sequences | None = None
    status: str | None = None
    lower_bound: int | None = None
    reason: str = attrs.field(default="", validator=validators.instance_of(str))


def check_name(_owner: object, _field: object, name: Any) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w-]*", name):
        raise InputError(f"a name must be one word of letters, digits, - and _, not {name!r}")


def _check_guarantee(_owner: object, _field: object, guarantee: object) -> None:
    if guarantee not in get_args(Guarantee):
        raise InputError(unknown_name("guarantee", str(guarantee), get_args(Guarantee)))


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Solver:
    """An algorithm, as a plugin offers it. docs/plugin-reference.md describes each field.

    guarantee: "polynomial" (exact in polynomial time), "exact" or "heuristic".
    applies: `(shop, objective) -> (yes or no, reason)`.
    solve: `(shop, context) -> Answer`, or None when there is nothing more to tell.
    rank: higher goes first, among the polynomial solvers and among the rest.
    options: the solver's own settings, with their defaults.
    share: `(shop, objective) -> weight` in the split of time and workers; 1 by default.
    trusted: whether its claims end a solve at once, without a short cross-check by the other solvers.
    """

    name: str = attrs.field(validator=check_name)
    summary: str = attrs.field(validator=validators.instance_of(str))
    guarantee: Guarantee = attrs.field(validator=_check_guarantee)
    applies: Callable[[Instance, Objective], tuple[bool, str]] = attrs.field(
        validator=validators.is_callable()
    )
    solve: Callable[[Instance, "Context"], Answer | None] = attrs.field(validator=validators.is_callable())
    rank: int = attrs.field(default=0, validator=validators.instance_of(int))
    options: Mapping[str, OptionValue] = attrs.field(
        factory=dict,
        validator=validators.deep_mapping(
            check_name, validators.instance_of(get_args(OptionValue)), validators.instance_of(dict)
        ),
    )
    share: Callable[[Instance, Objective], float] | None = attrs.field(
        default=None, validator=validators.optional(validators.is_callable())
    )
    trusted: bool = False

    def __repr__(self) -> str:
        return f"<Solver {self.name} ({self.guarantee}): {self.summary}>"


def option_value(solver: Solver, option: str, value: Any) -> OptionValue:
    """A value for one of the solver's options, as the type of its default. Text is converted."""
    if option not in solver.options:
        raise InputError(f"solver {quoted(solver.name)}: {unknown_name('option', option, solver.options)}")
    kind = type(solver.options[option])
    try:
        if isinstance(value, str):
            return _SWITCH_WORDS[value.lower()] if kind is bool else kind(value)
        if isinstance(value, bool) == (kind is bool) and kind(value) == value:
            return kind(value)
    except (KeyError, TypeError, ValueError, OverflowError):
        pass
    expected = {bool: "true or false", int: "a whole number", float: "a number"}.get(kind, "text")
    raise InputError(f"option {solver.name}.{option} takes {expected}, not {value!r}")
