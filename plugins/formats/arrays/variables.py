"""The named values of a file, and which of them a reading has used."""

import re
from collections.abc import Iterable
from typing import Any

import attrs

from noidle_core import InputError, Source

from .depth import depth_of, is_list
from .roles import role_of


@attrs.define(eq=False)
class Variable:
    """`offset` is its place in the text. JSON has none, and its errors get the file's name from their reader.

    `axes` says what the file calls each dimension: "job", "machine", "step" or nothing.
    """

    name: str
    value: Any
    offset: int | None = None
    axes: tuple[str, ...] = ()

    @property
    def role(self) -> str:
        return role_of(self.name)

    @property
    def depth(self) -> int:
        return depth_of(self.value)

    @property
    def title(self) -> str:
        return f'"{self.name[:80]}"' if self.name else "the list"


class Variables:
    def __init__(self, source: Source, variables: Iterable[Variable]) -> None:
        self.source, self.unused = source, list(variables)
        self.job_count, self.job_names = self._members("job")
        self.machine_count, self.machine_names = self._members("machine")

    def named(self, *names: str) -> Variable | None:
        return next((variable for variable in self.unused if variable.name.lower() in names), None)

    def letter(self, name: str) -> int | None:
        """The number `n` or `m`, which may be a count or anything else."""
        variable = self.named(name)
        return variable.value if variable and type(variable.value) is int else None

    def use(self, variable: Variable, meaning: str) -> None:
        self.unused.remove(variable)
        self.source.note(f"{variable.title}: {meaning}")

    def error(self, variable: Variable, message: str) -> InputError:
        message = f"{variable.title}: {message}"
        if variable.offset is None:
            return InputError(message)
        return self.source.error_at(variable.offset, message, len(variable.name))

    def _members(self, kind: str) -> tuple[int | None, list[str] | None]:
        """How many jobs or machines the file declares, and their names if it lists them."""
        counts, names = set(), None
        for variable in [each for each in self.unused if each.role in (f"{kind} count", f"{kind}s")]:
            value = variable.value
            # As "machines" or "all_machine_names", and not "machine_colours".
            noun = re.sub(r"(?i)^all|s?_?(?:names?|ids?|labels?)?$", "", variable.name[:100])
            is_the_set = role_of(f"{noun}count") == f"{kind} count"
            if type(value) is int and (is_the_set or variable.role == f"{kind} count"):
                counts.add(value)
            elif is_the_set and isinstance(value, range):
                counts.add(len(value))
            elif is_the_set and _are_names(value):
                counts.add(len(value))
                names = list(value)
            elif is_the_set and is_list(value) and value and _counts_up(value):
                counts.add(len(value))
            else:
                continue
            self.use(variable, f"the {kind}s")
            if len(counts := {count for count in counts if count > 0}) > 1:
                raise self.error(variable, f"the file has both {min(counts)} and {max(counts)} {kind}s")
        return (counts.pop() if counts else None), names


def _are_names(value: Any) -> bool:
    return is_list(value) and {*map(type, value)} == {str} and len({*value}) == len(value)


def _counts_up(values: list[Any]) -> bool:
    return any(list(values) == [*range(first, first + len(values))] for first in (0, 1))
