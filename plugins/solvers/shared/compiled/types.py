"""Names for what kernels compute with. They are for readers and the type checker; Numba works out its own."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any, ClassVar, Protocol, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

# As a record's field, each is stored as its annotation says.
Ticks = Annotated[int, "i8"]
Count = Annotated[int, "i8"]  # may fall below 0
Index = Annotated[int, "u4"]  # of an operation, a job, a machine or an option
Real = Annotated[float, "f8"]
Flag = Annotated[bool, "?"]

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# For a signed subscript Numba checks whether it counts from the end, which slows the inner loops measurably.
unsigned = cast(Callable[[int], int], np.uint64)
as_index = cast(Callable[[int], int], np.uint32)
signed = cast(Callable[[float], int], np.int64)

_Item = TypeVar("_Item", covariant=True)


class Array(Protocol[_Item]):
    """A NumPy array as a kernel sees it: one subscript for each axis gives an item."""

    @overload
    def __getitem__(self, key: int | tuple[int, int], /) -> _Item: ...
    @overload
    def __getitem__(self, key: slice | Ints | tuple[int | slice | Ints, ...], /) -> Any: ...
    def __setitem__(self, key: Any, value: Any, /) -> None: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __len__(self) -> int: ...
    @property
    def shape(self) -> tuple[int, ...]: ...
    def __array__(self) -> NDArray[Any]: ...


class Records(Protocol[_Item]):
    """The same for a structured array, in which Python also gets a column by its field's name."""

    @overload
    def __getitem__(self, key: int, /) -> _Item: ...
    @overload
    def __getitem__(self, key: slice | str | Ints, /) -> Any: ...
    def __setitem__(self, key: Any, value: Any, /) -> None: ...
    def __iter__(self) -> Iterator[_Item]: ...
    def __len__(self) -> int: ...


class Record:
    """Declares an item of a structured array. A kernel reads `item.field`, and Python `item["field"]`."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        inherited = (
            [(name, cls.dtype[name]) for name in cls.dtype.names or ()] if hasattr(cls, "dtype") else []
        )
        own = [(name, kind.__metadata__[0]) for name, kind in cls.__annotations__.items()]
        cls.dtype = np.dtype(inherited + own, align=True)

    @classmethod
    def zeros(cls, count: int) -> Any:
        return np.zeros(count, dtype=cls.dtype)

    def __getitem__(self, field: str) -> Any: ...
    def __setitem__(self, field: str, value: Any) -> None: ...
