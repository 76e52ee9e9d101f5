"""The options of every command that reads instances, and how they lead to a shop."""

import functools
import inspect
import os
import re
from collections.abc import Callable
from typing import Annotated, Any

import attrs
from typer import Option

from noidle_core.basics.errors import InputError, quoted
from noidle_core.cli.arguments import NoIdle, with_no_idle
from noidle_core.cli.patterns import one_file
from noidle_core.converting.reading import open_source, pick, read_members, read_source, with_hints
from noidle_core.files.hints import HintArguments, Hints
from noidle_core.files.source import Source
from noidle_core.hooks.registry import Registry
from noidle_core.schema.instance import Instance
from noidle_core.schema.relaxing import relax


@attrs.frozen(kw_only=True)
class Loader:
    """Each field is an option. A command gets them all by taking a `loader`."""

    no_idle: NoIdle = None
    permutation: Annotated[
        bool, Option("--permutation", help="Keep one job order on all machines of a flow shop.")
    ] = False
    relax: Annotated[
        list[str] | None,
        Option(metavar="RULE", help="Leave out a rule that --diagnose has named; repeatable."),
    ] = None
    start: Annotated[
        str | None, Option(metavar="DATE", help='The date and time of time 0, as "2027-01-04 06:00".')
    ] = None
    unit: Annotated[
        str | None,
        Option("--unit", metavar="UNIT", help="What times count: seconds, minutes, hours or days."),
    ] = None
    dates: Annotated[
        str | None, Option(metavar="day-first|month-first", help="How to read a date such as 03/04/2027.")
    ] = None
    format: Annotated[
        str | None, Option("--from", metavar="FORMAT", help="The format, instead of detecting it.")
    ] = None
    member: Annotated[
        str | None, Option("--instance", metavar="NAME", help="Which instance of a collection.")
    ] = None
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The code page of a file that is not Unicode.")
    ] = None
    column: Annotated[
        list[str] | None,
        Option(metavar="HEADING=ROLE", help="What a table's column holds, such as job or due; repeatable."),
    ] = None
    ignore_column: Annotated[
        list[str] | None, Option(metavar="HEADING", help="Leave out a table's column; repeatable.")
    ] = None
    transpose: Annotated[
        bool, Option("--transpose", help="Read the rows of a table or matrix as its columns.")
    ] = False
    routes: Annotated[
        str | None, Option(metavar="FILE", help="A table with the machines for a table of times.")
    ] = None

    @property
    def hints(self) -> HintArguments:
        for pair in self.column or ():
            if "=" not in pair:
                raise InputError(f"--column takes HEADING=ROLE, not {quoted(pair)}")
        return HintArguments(
            columns=dict(pair.rsplit("=", 1) for pair in self.column or ()),
            ignore_columns=self.ignore_column,
            transpose=self.transpose,
            routes=self.routes and one_file(self.routes),
            start=self.start,
            unit=self.unit,
            dates=self.dates,
        )

    def source(self, file: str) -> Source:
        hints = Hints.of(self.hints)
        if re.search(r":[^/\\]*[(\[][^/\\]*$", file, re.DOTALL) and not os.path.exists(file):
            return with_hints(Source(file), hints)
        return open_source(file, self.encoding, hints)

    def shop(self, file: str, registry: Registry) -> Instance:
        source = self.source(one_file(file))
        return self._changed(pick(source, read_source(source, self.format, registry), self.member))

    def shops(self, source: Source, registry: Registry) -> list[Instance]:
        return [*map(self._changed, read_members(source, self.format, self.member, registry))]

    def _changed(self, shop: Instance) -> Instance:
        shop = with_no_idle(shop, self.no_idle)
        shop = shop.replace(permutation=True) if self.permutation else shop
        return relax(shop, self.relax) if self.relax else shop


def with_loader_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it, with an argument for each field in the place of its `loader`."""
    signature, fields = inspect.signature(command), attrs.fields(Loader)
    if "loader" not in signature.parameters:
        return command
    options = [
        inspect.Parameter(
            each.name, inspect.Parameter.KEYWORD_ONLY, default=each.default, annotation=each.type
        )
        for each in fields
    ]
    parameters = [
        each for own in signature.parameters.values() for each in (options if own.name == "loader" else [own])
    ]

    @functools.wraps(command)
    def spread(**values: Any) -> None:
        loader = Loader(**{each.name: values.pop(each.name) for each in fields})
        command(**values, loader=loader)

    spread.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    spread.__annotations__ = {each.name: each.annotation for each in parameters}
    return spread
