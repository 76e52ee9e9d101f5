"""What a file format declares."""

from collections.abc import Callable, Collection, Iterable
from datetime import date

import attrs

from noidle_core.basics.arguments import TEXT, function_field
from noidle_core.basics.pickles import GrowingRecord
from noidle_core.files.source import Source
from noidle_core.hooks.solver import TEXTS, among, check_name
from noidle_core.schema.instance import Instance
from noidle_core.schema.rules.plant import RULES

FEATURES = (
    *("job names", "machine names", "no-idle set", "decimals", "unused machines"),
    *("due dates", "weights", "families", "sizes", "start and unit"),
    *RULES,
)


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Format(GrowingRecord):
    """A file format, as a plugin offers it. docs/plugin-reference.md describes each field.

    detect: `(source) -> confidence` from 0 (not this format) to 1 (or True). The most confident formats read.
    read: `(source) -> Instance`, or several of them.
    write: `(shop) -> str or bytes`. It raises InputError for a shop that the format would turn into another.
    extensions: the file endings that select it for writing, such as ".fjs".
    suffix: the ending of the files that `convert` names itself, if not the first of those.
    template: `(monday) -> str or bytes`, a small working file for that week, for `noidle template`.
    holds: which of FEATURES it can store; the core warns of, or refuses, the loss of the others.
    """

    name: str = attrs.field(validator=check_name)
    summary: str = attrs.field(validator=TEXT)
    detect: Callable[[Source], float] | None = attrs.field(default=None, validator=function_field)
    read: Callable[[Source], Instance | Iterable[Instance]] | None = attrs.field(
        default=None, validator=function_field
    )
    write: Callable[[Instance], str | bytes] | None = attrs.field(default=None, validator=function_field)
    extensions: Collection[str] = attrs.field(default=(), validator=TEXTS)
    suffix: str = attrs.field(default="", validator=TEXT)
    template: Callable[[date], str | bytes] | None = attrs.field(default=None, validator=function_field)
    holds: Collection[str] = attrs.field(default=(), validator=among("feature", FEATURES))

    def __repr__(self) -> str:
        return f"<Format {self.name}: {self.summary}>"
