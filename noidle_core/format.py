"""What a file format declares."""

from collections.abc import Callable, Collection, Iterable

import attrs
from attrs import validators

from noidle_core.instance import Instance
from noidle_core.solver import check_name
from noidle_core.source import Source

FEATURES = ("job names", "machine names", "no-idle set", "decimals", "unused machines")

_optional_function = validators.optional(validators.is_callable())
_collection = validators.instance_of((tuple, list, set, frozenset))


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Format:
    """A file format, as a plugin offers it. docs/plugin-reference.md describes each field.

    detect: `(source) -> confidence` from 0 (not this format) to 1 (or True). The most confident formats read.
    read: `(source) -> Instance`, or several of them.
    write: `(shop) -> str or bytes`. It raises InputError for a shop that the format would turn into another.
    extensions: the file endings that select it for writing, such as ".fjs".
    suffix: the ending of the files that `convert` names itself, if not the first of those.
    holds: which of FEATURES it can store; the core warns of, or refuses, the loss of the others.
    """

    name: str = attrs.field(validator=check_name)
    summary: str = attrs.field(validator=validators.instance_of(str))
    detect: Callable[[Source], float] | None = attrs.field(default=None, validator=_optional_function)
    read: Callable[[Source], Instance | Iterable[Instance]] | None = attrs.field(
        default=None, validator=_optional_function
    )
    write: Callable[[Instance], str | bytes] | None = attrs.field(default=None, validator=_optional_function)
    extensions: Collection[str] = attrs.field(
        default=(), validator=validators.deep_iterable(validators.instance_of(str), _collection)
    )
    suffix: str = attrs.field(default="", validator=validators.instance_of(str))
    holds: Collection[str] = attrs.field(
        default=(), validator=validators.deep_iterable(validators.in_(FEATURES), _collection)
    )

    def __repr__(self) -> str:
        return f"<Format {self.name}: {self.summary}>"
