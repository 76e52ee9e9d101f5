"""Wait: the least, and perhaps the most, time from an operation's end to the start of its job's next one."""

from collections.abc import Mapping

import attrs
import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.basics.calendar import Calendar, is_clock_time, time_or_clock
from noidle_core.basics.errors import InputError
from noidle_core.basics.times import Time, time_text
from noidle_core.schema.rules.part import NEVER, Part, ticks_or_never


@attrs.frozen(init=False)
class Wait:
    """Stands in a route between two operations. `Wait(0, 0)` is no-wait. The times may be timedeltas."""

    least: Time
    most: Time | None

    def __init__(self, least: object = 0, most: object = None) -> None:
        shortest, longest = (
            time_or_clock(least, "wait"),
            None if most is None else time_or_clock(most, "wait"),
        )
        if isinstance(longest, Time) and isinstance(shortest, Time) and longest < shortest:
            raise InputError(
                f"the least wait, {time_text(shortest)}, is above the most, {time_text(longest)}; "
                f"did you mean {time_text(longest)} to {time_text(shortest)}?"
            )
        self.__attrs_init__(shortest, longest)


def in_numbers(wait: Wait, calendar: Calendar) -> Wait:
    if not is_clock_time(wait.least) and not is_clock_time(wait.most):
        return wait
    return Wait(*(calendar.duration(time, "wait") for time in (wait.least, wait.most) if time is not None))


@attrs.frozen(eq=False, slots=False)
class Waits(Part):
    """The wait after each operation. After a job's last one it is 0 to `never`."""

    TIMES = ("least", "most")

    least: Ints
    most: Ints

    @staticmethod
    def none(operations: int) -> "Waits":
        return Waits(np.zeros(operations, dtype=np.int64), np.full(operations, NEVER))

    @staticmethod
    def of(after: Mapping[int, Wait], operations: int) -> tuple["Waits", int]:
        columns = [wait.least for wait in after.values()], [wait.most for wait in after.values()]
        ticks, decimals = ticks_or_never(columns)
        least, most = np.zeros(operations, dtype=np.int64), np.full(operations, NEVER)
        least[list(after)], most[list(after)] = ticks
        return Waits(least, most), decimals
