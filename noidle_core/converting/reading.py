"""Reads instances: finds the format from the content, and never guesses between two meanings."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import Unpack

import attrs

from noidle_core.basics.arguments import (
    TEXT,
    ArgumentTypeError,
    check,
    checked_path,
    complaint,
    is_about_content,
)
from noidle_core.basics.errors import (
    PLUGIN_FAILURES,
    InputError,
    NoidleError,
    PluginError,
    describe_exception,
    listed,
    printable,
    quoted,
    unknown_name,
    warn,
)
from noidle_core.basics.garbage import without_garbage_collection
from noidle_core.converting.detection import most_confident, refusal
from noidle_core.files.disk import PathLike, read_bytes
from noidle_core.files.frames import are_frames, as_workbook
from noidle_core.files.hints import NO_HINTS, HintArguments, Hints
from noidle_core.files.source import Source
from noidle_core.hooks.format import Format
from noidle_core.hooks.registry import Registry, checked_registry, look_up
from noidle_core.schema.instance import Instance, describe
from noidle_core.schema.reshaping import without_finished

_FLAGS = {
    "columns": "--column",
    "ignore_columns": "--ignore-column",
    "transpose": "--transpose",
    "routes": "--routes",
    "machine_columns": "--machine-columns",
    "column_units": "--column-unit",
    "rows": "--rows",
    "sheets": "--sheet",
}
_MOST_ASSUMPTIONS = 8


def read(
    path: PathLike,
    format: str | None = None,
    *,
    instance: str | None = None,
    encoding: str | None = None,
    registry: Registry | None = None,
    **hints: Unpack[HintArguments],
) -> Instance:
    """The instance in a file; `instance` names one of several. "-" is standard input.

    A pandas or Polars data frame may stand for the path, and so may a mapping from sheets' titles to such.
    The further arguments say what a file cannot tell:

    columns: the roles of a table's columns by their headings, as {"Zadanie": "job"}.
    ignore_columns: the headings of columns to leave out.
    machine_columns: the headings of the columns that are machines; no other column is one.
    column_units: what a column's plain numbers count, by heading: a unit, or "dates" as in 20270104.
    rows: what a job's rows on like machines are: "steps" of its route, "choices" of one step, or "copies" of the job.
        For a bare matrix: "jobs" or "machines".
    sheets: what a workbook's sheets hold, by title, as {"Shifts": "hours"}; "ignore" leaves one out.
    transpose: whether to read the rows as columns.
    routes: a second file, with the routings for the orders in this one, or the machines for its times.
    start, unit: the date and time of time 0, and "seconds", "minutes", "hours" or "days".
    dates: "day-first", "month-first" or "year-first", for dates such as 03/04/2027.
    """
    source = open_source(path, encoding, Hints.of(hints))
    return pick(source, read_source(source, format, registry), instance)


def read_all(
    path: PathLike,
    format: str | None = None,
    *,
    encoding: str | None = None,
    registry: Registry | None = None,
    **hints: Unpack[HintArguments],
) -> list[Instance]:
    """Every instance in a file, each with a name of its own. The further arguments are those of `read`."""
    return read_source(open_source(path, encoding, Hints.of(hints)), format, registry)


def parse(
    text: str,
    format: str | None = None,
    *,
    instance: str | None = None,
    registry: Registry | None = None,
    **hints: Unpack[HintArguments],
) -> Instance:
    """The instance in a string, in the notation or any other text format. See `read` for the further arguments."""
    if not isinstance(text, str | bytes):
        raise ArgumentTypeError(f"{complaint('text', 'str or bytes', text)}; for a file, use read()")
    source = with_hints(Source(text), Hints.of(hints))
    return pick(source, read_source(source, format, registry), instance)


def inspect(
    path: PathLike,
    format: str | None = None,
    *,
    encoding: str | None = None,
    registry: Registry | None = None,
    **hints: Unpack[HintArguments],
) -> str:
    """How `read` takes a file: the format, the sheets, the layout and each column's role. The text is for people."""
    source = open_source(path, encoding, Hints.of(hints))
    return account(source, read_source(source, format, registry))


def account(source: Source, shops: list[Instance]) -> str:
    """What the reader has noted, and the shops that came of it."""
    results = [f"{shop.name or 'instance'}: {describe(shop)}" for shop in shops]
    return "\n".join(map(printable, [*source._notes, *results]))


def open_source(path: PathLike, encoding: str | None = None, hints: Hints = NO_HINTS) -> Source:
    if are_frames(path):
        return with_hints(Source(as_workbook(path), "<data frame>"), hints, encoding)
    path = checked_path(path)
    source = Source(read_bytes(path), "<stdin>" if path == "-" else str(path), encoding)
    return with_hints(source, hints, encoding)


def with_hints(source: Source, hints: Hints, encoding: str | None = None) -> Source:
    source._hints = hints
    if hints.routes is not None:
        source._routes = open_source(hints.routes, encoding, attrs.evolve(hints, routes=None))
    return source


def pick(source: Source, shops: list[Instance], name: str | None) -> Instance:
    check(TEXT.or_none, instance=name)
    by_name = {shop.name: shop for shop in shops}
    if name is None and len(shops) == 1:
        return shops[0]
    if name is None:
        raise source.error(
            f"holds {len(shops)} instances; pick one with --instance: {listed(by_name, most=200)}"
        )
    if name not in by_name:
        raise source.error(unknown_name("instance", name, by_name))
    return by_name[name]


def read_members(source: Source, format: str | None, name: str | None, registry: Registry) -> list[Instance]:
    """All instances, or only the named one."""
    shops = read_source(source, format, registry)
    return shops if name is None else [pick(source, shops, name)]


def read_source(source: Source, format: str | None, registry: Registry | None) -> list[Instance]:
    registry = checked_registry(registry)
    if not source.data.strip() or source.text.isspace():
        raise source.error("is empty")
    from_decoding = [*source._warnings, *(source._routes._warnings if source._routes else ())]
    readings: dict[str, tuple[list[Instance], list[str], list[str]]] = {}
    errors: list[NoidleError] = []
    with without_garbage_collection():
        named = format and [look_up(registry, registry.formats, "format", format)]
        candidates, confidence = (named, 1.0) if named else most_confident(source, registry)
        for candidate in candidates:
            source._warnings, source._notes = from_decoding[:], [f"format: {candidate.name}"]
            source._assumptions = ()
            if source._routes:
                source._routes._warnings, source._routes._notes = source._warnings, source._notes
                source._routes._assumptions = ()
            try:
                readings[candidate.name] = _read_as(candidate, source), source._warnings, source._notes
            except NoidleError as error:
                errors.append(error)
    if not readings:
        raise refusal(source, candidates[0], confidence, errors[0], registry)
    shops, warnings, source._notes = next(iter(readings.values()))
    if any(others != shops for others, *_ in readings.values()):
        raise source.error(f"fits {' and '.join(readings)}, with different meanings; say which with --from")
    for message in [*(str(error) for error in errors if isinstance(error, PluginError)), *warnings]:
        warn(message)
    return _named([_on_the_clock(shop, source) for shop in shops], source)


def _read_as(format: Format, source: Source) -> list[Instance]:
    if format.read is None:
        raise InputError(f"format {quoted(format.name)} can only write")
    source._heeded = frozenset()
    try:
        found = format.read(source)
        shops = list(found) if isinstance(found, Iterable) else [found]
        if not all(isinstance(shop, Instance) for shop in shops):
            raise PluginError("it must return an Instance, or several")
        shops = [without_finished(shop, source.warn) for shop in shops]
    except PLUGIN_FAILURES as error:
        if is_about_content(error):
            places = tuple(f"{each.name}:" for each in (source, source._routes) if each)
            raise error if str(error).startswith(places) else source.error(str(error)) from None
        problem = describe_exception(error)
        raise PluginError(
            f"{source.name}: format {quoted(format.name)} failed to read it: {problem}"
        ) from error
    if not shops:
        raise source.error("holds no instance")
    for each in filter(None, (source, source._routes)):
        _tell_assumptions(each)
    for hint, flag in _FLAGS.items():
        if hint not in source._heeded and (
            source._routes if hint == "routes" else getattr(source._hints, hint)
        ):
            source.warn(f"{flag} does not apply to this {format.name} file, and is ignored")
    return shops


def _tell_assumptions(source: Source) -> None:
    assumptions = [*map(printable, dict.fromkeys(source._assumptions))]
    for each in assumptions:
        source.note(f"assumed: {each}")
    if len(assumptions) > _MOST_ASSUMPTIONS:
        assumptions[_MOST_ASSUMPTIONS - 1 :] = ["more, which noidle inspect lists"]
    if assumptions:
        source.warn("assumed:" + "".join(("\n  " if assumptions[1:] else " ") + each for each in assumptions))


def _on_the_clock(shop: Instance, source: Source) -> Instance:
    """The start and the unit that the user gave go before the file's own."""
    start, unit = source.calendar.start or shop.start, source.calendar.unit or shop.unit
    try:
        return shop if (start, unit) == (shop.start, shop.unit) else shop.replace(start=start, unit=unit)
    except InputError as error:
        raise source.error(str(error)) from None


def _named(shops: list[Instance], source: Source) -> list[Instance]:
    """Instances without a name are called after their file, and repeated names get a number."""
    stem = "" if source.name in ("<text>", "<stdin>") else PurePath(source.name).stem
    named: dict[str, Instance] = {}
    for number, shop in enumerate(shops, 1):
        name = shop.name or (stem if len(shops) == 1 else f"{stem or 'instance'}-{number}")
        while name in named:
            name = f"{name}-{number}"
        named[name] = shop if name == shop.name else shop.replace(name=name)
    return list(named.values())
