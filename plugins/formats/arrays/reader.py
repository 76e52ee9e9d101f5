"""Picks the layout, adds the jobs' dates, and accounts for every array that is left."""

import re
from collections.abc import Iterable
from typing import Any

from noidle_core import InputError, Instance, Source

from . import flexible, matrices, records, routes
from .depth import is_list
from .roles import DATES
from .variables import Variable, Variables

_SWITCH = re.compile(r"(?i)permutation|no_?idle|blocking|preempt")
_WRITTEN_KEYS = {"name", "n_jobs", "n_machines", "machines", "durations"}  # of the format `matrices`


def read(source: Source, variables: Iterable[Variable]) -> list[Instance]:
    """Several lists of routes are a collection."""
    file = Variables(source, variables)
    lists = _lists_of_routes(file)
    if len(lists) > 1:
        file.job_count = file.machine_count = file.job_names = file.machine_names = None
        shops = [routes.read(file, variable).replace(name=variable.name) for variable in lists]
    else:
        shop = routes.read(file, lists[0]) if lists else flexible.read(file) or matrices.read(file)
        shops = [_with_dates(file, shop)]
    _report_the_rest(file)
    return shops


def _lists_of_routes(file: Variables) -> list[Variable]:
    """Beside a shop in plain numbers, records are something else, such as its schedule."""
    lists = [variable for variable in file.unused if routes.holds_routes(variable)]
    plain = [variable for variable in lists if not records.holds_records(variable.value)]
    has_matrices = {"machines", "durations"} <= {each.role for each in file.unused if each.depth == 2}
    return plain if plain or has_matrices else lists


def read_document(source: Source, document: dict[str, Any]) -> Instance:
    axes = ("job", "step") if document.keys() == _WRITTEN_KEYS else ()
    shop, *others = read(source, (Variable(key, value, axes=axes) for key, value in document.items()))
    if others:
        raise InputError("holds several lists of routes; put each into an object of its own")
    return shop


def _with_dates(file: Variables, shop: Instance) -> Instance:
    calendar = file.source.calendar
    for kind in DATES:
        found = [each for each in file.unused if each.role == kind and _is_flat(each.value)]
        if len(found) == 1 and len(found[0].value) == shop.n_jobs:
            dates: dict[str, Any] = {kind: found[0].value}
            try:
                shop = shop.replace(start=calendar.start, unit=calendar.unit, **dates)
            except InputError as error:
                raise file.error(found[0], str(error)) from None
            file.use(found[0], f"each job's {'due date' if kind == 'due' else kind}")
    return shop


def _is_flat(value: Any) -> bool:
    return is_list(value) and not any(map(is_list, value))


def _report_the_rest(file: Variables) -> None:
    """A single number is mostly a size or a bound, and goes without a word unless its name says more."""
    for variable in file.unused:
        role, is_array = variable.role, isinstance(variable.value, list | tuple | dict)
        is_telling = role in ("rule", *DATES) or bool(_SWITCH.search(variable.name))
        has_numbers = _has(variable.value, text=False)
        if not has_numbers and not (is_telling and _has(variable.value, text=True)):
            continue
        if is_array and has_numbers and role in ("rule", "release", "deadline"):
            wanted = (
                "noidle reads no such array"
                if role == "rule"
                else "expected one list, with a date for each job"
            )
            raise file.error(variable, f"{wanted}; remove it, convert the rest to .noidle and add it there")
        if is_array or is_telling:
            file.source.warn(f"{variable.title} is ignored")


def _has(value: Any, text: bool) -> bool:
    """Whether it holds some text, or else something other than text, that is not empty or 0."""
    if isinstance(value, list | tuple | dict):
        return any(_has(part, text) for part in (value.values() if isinstance(value, dict) else value))
    return bool(value) and isinstance(value, str) == text
