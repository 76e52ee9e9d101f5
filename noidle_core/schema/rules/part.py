"""What the arrays of all rules share: they are read-only, comparable, and change their unit together."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, Self

import attrs
import numpy as np

from noidle_core.basics.arguments import check, several, wrong_type
from noidle_core.basics.arrays import Ints, read_only
from noidle_core.basics.errors import InputError
from noidle_core.basics.times import Time, from_ticks, to_ticks

NEVER = 2**60  # no deadline, due date or longest wait. Sums with real times still fit 64 bits.


@attrs.frozen(eq=False, slots=False)
class Part:
    TIMES: ClassVar[tuple[str, ...]] = ()  # the fields that are in ticks

    def __attrs_post_init__(self) -> None:
        for value in self._values():
            if isinstance(value, np.ndarray):
                read_only(value)

    def _values(self) -> tuple[Any, ...]:
        return attrs.astuple(self, recurse=False)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and all(
            np.array_equal(one, two) if isinstance(one, np.ndarray) else one == two
            for field, one, two in zip(attrs.fields(type(self)), self._values(), other._values(), strict=True)
            if field.eq
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()

    def times(self) -> Iterator[Ints]:
        for field in self.TIMES:
            ticks = getattr(self, field)
            yield ticks[ticks != NEVER]

    def rescaled(self, times: int, over: int = 1) -> Self:
        """What would overflow stops just short of NEVER, for the limits to refuse."""
        most = NEVER // times - 1
        changes: dict[str, Any] = {}
        for field in self.TIMES:
            ticks = getattr(self, field)
            changes[field] = np.where(ticks == NEVER, NEVER, np.clip(ticks, -most, most) * times // over)
        return attrs.evolve(self, **changes)

    def renumbered(self, numbers: Ints) -> Self:
        """With machine `m` called `numbers[m]`."""
        return self


def ticks_or_never(columns: Sequence[Sequence[Time | None]]) -> tuple[list[Ints], int]:
    """Equally long columns of times in one unit, and its decimal places."""
    flat = [time for column in columns for time in column]
    ticks, decimals = to_ticks([time or 0 for time in flat])
    ticks[np.array([time is None for time in flat], dtype=bool)] = NEVER
    return np.split(ticks, len(columns)), decimals


def time_or_none(ticks: int, decimals: int) -> Time | None:
    return None if ticks == NEVER else from_ticks(ticks, decimals)


def records_of(kind: type[Any], argument: str, given: Iterable[Any], *others: type[Any]) -> Iterator[Any]:
    check(several(f"a list of {kind.__name__} objects"), **{argument: given})
    for record in given:
        if not isinstance(record, (kind, *others)):
            raise wrong_type(f"each of {argument}", f"a {kind.__name__}", record)
        yield record


def blamed(subject: object, problem: str | InputError) -> InputError:
    """An error whose `subject` lets a reader find the place in its file."""
    error = InputError(str(problem))
    error.subject = subject
    return error


def no_rows() -> Ints:
    return np.zeros(0, dtype=np.int64)
