"""What a user says about a file, where its content cannot tell."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, TypedDict

import attrs

from noidle_core.basics.arguments import (
    ArgumentTypeError,
    Kind,
    check,
    checked_path,
    of_type,
    several,
)
from noidle_core.basics.calendar import Calendar
from noidle_core.basics.errors import unknown_name
from noidle_core.files.disk import PathLike


class HintArguments(TypedDict, total=False):
    """The keyword arguments of every function that reads instances. `read` describes them."""

    columns: Mapping[str, str] | None
    ignore_columns: Iterable[str] | str | None
    transpose: bool
    routes: PathLike | None
    start: str | date | None
    unit: str | None
    dates: str | None


def _roles(columns: Any) -> dict[str, str]:
    takes = 'a mapping from headings to roles, as {"Zadanie": "job"}'
    check(Kind(takes, lambda value: isinstance(value, Mapping)).or_none, columns=columns)
    check(Kind(takes, _is_all_text), columns=[*(columns or {}), *(columns or {}).values()])
    return dict(columns or {})


def _headings(given: Any) -> tuple[str, ...]:
    given = [given] if isinstance(given, str) else [] if given is None else given
    check(several("a list of headings"), ignore_columns=given)
    headings = tuple(given)
    check(Kind("a list of headings", _is_all_text), ignore_columns=headings)
    return headings


def _is_all_text(values: Iterable[object]) -> bool:
    return all(isinstance(value, str) for value in values)


def _path(routes: Any) -> PathLike | None:
    return None if routes is None else checked_path(routes, "routes")


@attrs.frozen(kw_only=True)
class Hints:
    columns: dict[str, str] = attrs.field(default=None, converter=_roles)
    ignore_columns: tuple[str, ...] = attrs.field(default=None, converter=_headings)
    transpose: bool = attrs.field(default=False, validator=of_type("True or False", bool))
    routes: PathLike | None = attrs.field(default=None, converter=_path)
    calendar: Calendar = attrs.field(factory=Calendar)

    @staticmethod
    def of(arguments: HintArguments) -> "Hints":
        if strangers := arguments.keys() - (known := HintArguments.__annotations__).keys():
            raise ArgumentTypeError(unknown_name("argument", min(strangers), known))
        given: dict[str, Any] = dict(arguments)
        calendar = Calendar(*(given.pop(name, None) for name in ("start", "unit", "dates")))
        return Hints(**given, calendar=calendar)


NO_HINTS = Hints()
