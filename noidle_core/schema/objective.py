"""What a solve minimises, and what it can conclude."""

from enum import StrEnum
from typing import Self

from noidle_core.basics.arguments import wrong_type
from noidle_core.basics.errors import InputError, listed, unknown_name


class _Choice(StrEnum):
    @classmethod
    def _missing_(cls, value: object) -> Self:
        if not isinstance(value, str):
            raise wrong_type(cls.__name__.lower(), f"one of {listed(cls)}", value)
        raise InputError(unknown_name(cls.__name__.lower(), value, cls))

    def __repr__(self) -> str:
        return repr(self.value)


class Objective(_Choice):
    """`makespan` forbids idle time on the no-idle machines; the other two count it."""

    MAKESPAN = "makespan"
    MAKESPAN_THEN_IDLE = "makespan-then-idle"
    IDLE_THEN_MAKESPAN = "idle-then-makespan"


class Status(_Choice):
    """`optimal` and `infeasible` are claims of proof; `feasible` and `unknown` claim nothing."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"
