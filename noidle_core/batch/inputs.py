"""From files, folders and collections to the shops of a batch."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import attrs

from noidle_core.basics.errors import NoidleError, warn
from noidle_core.converting.reading import open_source, read_members
from noidle_core.converting.writing import file_suffix
from noidle_core.files.disk import PathLike
from noidle_core.files.hints import Hints
from noidle_core.hooks.registry import Registry
from noidle_core.schema.instance import Instance


@attrs.frozen
class Inputs:
    format: str | None
    member: str | None
    encoding: str | None
    hints: Hints
    registry: Registry
    output: PathLike | None

    def shops(self, given: Iterable[Instance | PathLike]) -> Iterator[tuple[str, Instance | NoidleError]]:
        """Each shop with its file, or the file with its error. No file is read twice."""
        seen = {os.path.realpath(file) for file in (self.output, self.hints.routes) if file}
        for each in given:
            if isinstance(each, Instance):
                yield "", each
                continue
            in_folder = os.path.isdir(each)
            for file in _files_in(each) if in_folder else [os.fspath(each)]:
                if (real := os.path.realpath(file)) not in seen:
                    seen.add(real)
                    yield from ((file, found) for found in self._read(file, in_folder))

    def _read(self, file: str, in_folder: bool) -> Iterable[Instance | NoidleError]:
        try:
            return read_members(
                open_source(file, self.encoding, self.hints), self.format, self.member, self.registry
            )
        except NoidleError as error:
            formats = self.registry.formats.values()
            suffixes = {
                "",
                *map(file_suffix, formats),
                *(suffix for each in formats for suffix in each.extensions),
            }
            suffixes.discard(".py")  # a folder of shops often holds its scripts too
            if not in_folder or Path(file).suffix.lower() in suffixes:
                return [error]
            warn(f"{file}: skipped, as it is no instance file")
            return []


def _files_in(folder: PathLike) -> Iterator[str]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        paths = (os.path.join(parent, name) for name in sorted(files) if not name.startswith("."))
        yield from filter(os.path.isfile, paths)
