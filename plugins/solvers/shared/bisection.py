"""Binary search that plain Python and kernels can both run."""

from collections.abc import Iterator
from typing import Any, Protocol


class Column(Protocol):
    """Whole numbers. Python reads a list several times faster, and a kernel needs an array."""

    def __getitem__(self, place: int, /) -> int: ...
    def __setitem__(self, place: int, value: int, /) -> None: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __len__(self) -> int: ...


def first_above(values: Column, low: int, end: int, limit: int) -> int:
    """The first place from `low` whose value is above the limit, or else `end`. The values are sorted."""
    while low < end:
        middle = (low + end) // 2
        if values[middle] > limit:
            end = middle
        else:
            low = middle + 1
    return low
