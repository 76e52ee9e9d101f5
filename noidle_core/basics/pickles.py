"""Lets a record gain fields without losing its older pickles."""

from typing import TYPE_CHECKING

import attrs


class GrowingRecord:
    """A field that a pickle did not have takes its default."""

    __slots__ = ()

    if not TYPE_CHECKING:  # or the type checker would accept any attribute

        def __getattr__(self, name: str) -> object:
            field = attrs.fields_dict(type(self)).get(name)
            if field is None or field.default is attrs.NOTHING:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return field.default.factory(self) if isinstance(field.default, attrs.Factory) else field.default
