"""Reads instances: finds the format from the content, and never guesses between two meanings."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePath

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
    quoted,
    unknown_name,
    warn,
)
from noidle_core.files.disk import PathLike, read_bytes
from noidle_core.files.source import Source
from noidle_core.hooks.format import Format
from noidle_core.hooks.registry import Registry, checked_registry, look_up
from noidle_core.schema.instance import Instance

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def read(
    path: PathLike,
    format: str | None = None,
    *,
    instance: str | None = None,
    encoding: str | None = None,
    registry: Registry | None = None,
) -> Instance:
    """The instance in a file; `instance` names one of several. "-" is standard input."""
    source = open_source(path, encoding)
    return pick(source, read_source(source, format, registry), instance)


def read_all(
    path: PathLike,
    format: str | None = None,
    *,
    encoding: str | None = None,
    registry: Registry | None = None,
) -> list[Instance]:
    """Every instance in a file, each with a name of its own."""
    return read_source(open_source(path, encoding), format, registry)


def parse(
    text: str, format: str | None = None, *, instance: str | None = None, registry: Registry | None = None
) -> Instance:
    """The instance in a string, in the notation or any other text format."""
    if not isinstance(text, str | bytes):
        raise ArgumentTypeError(f"{complaint('text', 'str or bytes', text)}; for a file, use read()")
    source = Source(text)
    return pick(source, read_source(source, format, registry), instance)


def open_source(path: PathLike, encoding: str | None = None) -> Source:
    path = checked_path(path)
    return Source(read_bytes(path), "<stdin>" if path == "-" else str(path), encoding)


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
    from_decoding = source._warnings[:]
    readings: dict[str, tuple[list[Instance], list[str]]] = {}
    errors: list[NoidleError] = []
    with _without_garbage_collection():
        named = format and [look_up(registry, registry.formats, "format", format)]
        for candidate in named or _most_confident(source, registry):
            source._warnings = from_decoding[:]
            try:
                readings[candidate.name] = _read_as(candidate, source), source._warnings
            except NoidleError as error:
                errors.append(error)
    if not readings:
        raise errors[0]
    shops, warnings = next(iter(readings.values()))
    if any(others != shops for others, _ in readings.values()):
        raise source.error(f"fits {' and '.join(readings)}, with different meanings; say which with --from")
    for message in [*(str(error) for error in errors if isinstance(error, PluginError)), *warnings]:
        warn(message)
    return _named(shops, source)


def _most_confident(source: Source, registry: Registry) -> list[Format]:
    """The extension only decides whose error is shown when nobody can read the file."""
    formats = sorted(
        (candidate for candidate in registry.formats.values() if candidate.read),
        key=lambda candidate: PurePath(source.name).suffix.lower() not in candidate.extensions,
    )
    confidence = {candidate: _confidence(candidate, source) for candidate in formats}
    if (highest := max(confidence.values(), default=0)) > 0:
        return [candidate for candidate in formats if confidence[candidate] == highest]
    if source.data.startswith(_OLD_WORKBOOK):
        raise source.error("is an old or encrypted Office file; save it as .xlsx or .csv")
    if source.text and formats and PurePath(source.name).suffix.lower() in formats[0].extensions:
        return formats[:1]
    kind = "is in no known format" if source.text else "holds NUL bytes, as a binary or a damaged file does"
    raise source.error(f"{kind}; --from takes {listed(sorted(registry.formats), most=30)}")


def _confidence(candidate: Format, source: Source) -> float:
    try:
        return min(1.0, float(candidate.detect(source) or 0)) if candidate.detect else 0
    except PLUGIN_FAILURES as error:
        if not is_about_content(error):
            problem = describe_exception(error)
            warn(f"format {quoted(candidate.name)} failed in detect and is left out: {problem}", error)
        return 0


def _read_as(format: Format, source: Source) -> list[Instance]:
    if format.read is None:
        raise InputError(f"format {quoted(format.name)} can only write")
    try:
        found = format.read(source)
        shops = list(found) if isinstance(found, Iterable) else [found]
        if not all(isinstance(shop, Instance) for shop in shops):
            raise PluginError("it must return an Instance, or several")
    except PLUGIN_FAILURES as error:
        if is_about_content(error):
            raise error if str(error).startswith(f"{source.name}:") else source.error(str(error)) from None
        problem = describe_exception(error)
        raise PluginError(
            f"{source.name}: format {quoted(format.name)} failed to read it: {problem}"
        ) from error
    if not shops:
        raise source.error("holds no instance")
    return shops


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


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """A reader makes millions of objects and no cycles; collecting meanwhile can double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
