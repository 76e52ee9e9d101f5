"""Picks the layout, adds the jobs' dates, and accounts for every array that is left."""

from collections.abc import Iterable
from typing import Any

from noidle_core import InputError, Instance, Source

from . import flexible, matrices, routes
from .depth import is_list
from .roles import DATES
from .variables import Variable, Variables


def read(source: Source, variables: Iterable[Variable]) -> list[Instance]:
    """Several lists of routes are a collection."""
    file = Variables(source, variables)
    lists = [variable for variable in file.unused if routes.holds_routes(variable)]
    if len(lists) > 1:
        file.job_count = file.machine_count = file.job_names = file.machine_names = None
        shops = [routes.read(file, variable).replace(name=variable.name) for variable in lists]
    else:
        shop = routes.read(file, lists[0]) if lists else flexible.read(file) or matrices.read(file)
        shops = [_with_dates(file, shop)]
    _report_the_rest(file)
    return shops


def read_document(source: Source, document: dict[str, Any]) -> Instance:
    shop, *others = read(source, (Variable(key, value) for key, value in document.items()))
    if others:
        raise InputError("holds several lists of routes; put each into an object of its own")
    return shop


def _with_dates(file: Variables, shop: Instance) -> Instance:
    for kind in DATES:
        found = [each for each in file.unused if each.role == kind and _is_flat(each.value)]
        if len(found) == 1 and len(found[0].value) == shop.n_jobs:
            dates: dict[str, Any] = {kind: found[0].value}
            try:
                shop = shop.replace(**dates)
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
        if not _has_numbers(variable.value):
            continue
        if is_array and role in ("rule", "release", "deadline"):
            wanted = (
                "noidle reads no such array"
                if role == "rule"
                else "expected one list, with a date for each job"
            )
            raise file.error(variable, f"{wanted}; remove it, convert the rest to .noidle and add it there")
        if is_array or role in ("rule", *DATES):
            file.source.warn(f"{variable.title} is ignored")


def _has_numbers(value: Any) -> bool:
    if isinstance(value, list | tuple | dict):
        return any(map(_has_numbers, value.values() if isinstance(value, dict) else value))
    return bool(value) and not isinstance(value, str)
