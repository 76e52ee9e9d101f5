"""Reads the assignments of MiniZinc and OPL, and works out their ranges and the shapes of their arrays."""

import math
import re
from typing import Any

from noidle_core import InputError, Instance, Source

from ..arrays import reader
from ..arrays.flow_reading import is_told
from ..arrays.roles import member_kind, role_of
from ..arrays.routes import holds_routes
from ..arrays.variables import Variable
from .labels import Labelled
from .parsing import Call, Span, parse

_END = re.compile(r"\s*(?:(-?[0-9]{1,18})|([A-Za-z_]\w*))\s*(?:([-+])\s*([0-9]{1,18}))?\s*")


def read(source: Source, grammar: str, example: str) -> list[Instance]:
    variables: list[Variable] = parse(source, grammar, example)
    known: dict[str, Any] = {}
    for variable in variables:
        if variable.name in known:
            raise source.error_at(variable.offset or 0, f"{variable.title} is set twice", len(variable.name))
        known[variable.name] = variable.value
    scope = _Scope(known)
    for variable in variables:
        try:
            written, variable.value = variable.value, scope.evaluated(variable.value)
            variable.axes = scope.axes(written)
            _put_jobs_first(source, variable)
            if (
                isinstance(written, Labelled)
                and variable.axes[:1] in (("",), ("job",))
                and holds_routes(variable)
            ):
                names = scope.ordered(written.members())
                if all(isinstance(name, str) for name in names):
                    variable.value = dict(zip(names, variable.value, strict=True))
        except InputError as error:
            problem = f"{variable.title}: {error}"
            raise source.error_at(variable.offset or 0, problem, len(variable.name)) from None
    return reader.read(source, variables)


def _put_jobs_first(source: Source, variable: Variable) -> None:
    """Turns an array round whose index sets say that its columns are the jobs, unless the user does that."""
    if len(variable.axes) < 2 or variable.role == "rule":
        return
    down, across, *deeper = variable.axes
    if down == "job" or across != "job" or (deeper and not down) or is_told(source):
        return
    if {*map(type, variable.value)} == {list} and len({*map(len, variable.value)}) == 1:
        variable.value = [*map(list, zip(*variable.value, strict=True))]
        variable.axes = ("job", down, *deeper)
        source.note(f"{variable.title}: a column is a job")


def _axis(name: str) -> str:
    """What the members of a set, or the things that a number counts, are by its name."""
    if len(name) == 1:
        return ""  # some models have m jobs on n machines
    for counted in (_counted(name), _counted(f"n_{name}")):
        if counted in ("job count", "machine count"):
            return counted.removesuffix(" count")
    return "step" if re.search(r"(?i)task|step|op(?:s|erations?)?$", name) else ""


def _counted(name: str) -> str:
    """What a name such as `n_tasks` counts, the same for its various spellings."""
    role = {"n": "job count", "m": "machine count"}.get(name) or role_of(name)
    return role if role.endswith("count") else name.lower().replace("_", "").removesuffix("s")


def _is_enumeration(value: Any) -> bool:
    """As anon_enum(5) or Job(1..5)."""
    return isinstance(value, Call) and (
        value.function == "anon_enum" or [*map(type, value.arguments)] == [Span]
    )


class _Scope:
    def __init__(self, known: dict[str, Any]) -> None:
        self.known = known
        numbers = {name: value for name, value in known.items() if type(value) is int and value > 0}
        self.counts = {_counted(name): value for name, value in numbers.items()}
        # For each set of names, the variable that declares it, if any, and its order.
        self.sets: dict[frozenset[Any], tuple[str, list[Any]]] = {}
        for name, value in known.items():
            if isinstance(value, list) and {*map(type, value)} == {str} and len({*value}) == len(value):
                self.sets.setdefault(frozenset(value), (name, value))

    def evaluated(self, value: Any) -> Any:
        if isinstance(value, Span):
            return self._range(value)
        if isinstance(value, Call):
            return self._call(value)
        if isinstance(value, Labelled):
            members = value.members()
            return [self.evaluated(members[index]) for index in self.ordered(members)]
        if isinstance(value, dict):
            return {key: self.evaluated(field) for key, field in value.items()}
        if isinstance(value, list) and {*map(type, value)} & {list, dict, Span, Call, Labelled}:
            return [*map(self.evaluated, value)]
        return value

    def ordered(self, members: dict[Any, Any]) -> list[Any]:
        """Numbers count up. Names come as they are declared, or else as they first appear in the file."""
        if {*map(type, members)} != {int}:
            return self.sets.setdefault(frozenset(members), ("", [*members]))[1]
        if max(members) - min(members) >= len(members):
            raise InputError(f"the indices from {min(members)} to {max(members)} have a gap")
        return sorted(members)

    def axes(self, value: Any) -> tuple[str, ...]:
        """What the index sets or the labels of an array call its dimensions."""
        if isinstance(value, Call) and value.function.startswith("array"):
            return tuple(map(self._axis_of_set, value.arguments[:-1]))
        if not isinstance(value, Labelled) or not (members := value.members()):
            return ()
        index, first = next(iter(members.items()))
        declared, _ = self.sets.get(frozenset(members), ("", []))
        return (_axis(declared) or member_kind(str(index)), *self.axes(first))

    def _axis_of_set(self, index_set: Any) -> str:
        if isinstance(index_set, Span):
            end = _END.fullmatch(index_set.last)
            return _axis(end[2]) if end and end[2] else ""
        return _axis(index_set) if isinstance(index_set, str) else ""

    def _range(self, span: Span) -> range | None:
        """None if an end is set in the model, which we do not see."""
        first, last = map(self._end, span)
        return None if first is None or last is None else range(first, last + 1)

    def _end(self, text: str) -> int | None:
        found = _END.fullmatch(text)
        value = found and (int(found[1]) if found[1] else self.known.get(found[2]))
        if not found or type(value) is not int:
            return None
        return value + (int(found[3] + found[4]) if found[3] else 0)

    def _call(self, call: Call) -> Any:
        if call.function == "++":
            return [entry for array in call.arguments for entry in self.evaluated(array)]
        *index_sets, last = call.arguments
        if _is_enumeration(call):
            size = self.known.get(last) if isinstance(last, str) else last
            return (
                range(1, size + 1) if type(size) is int else self._range(last) if type(last) is Span else None
            )
        values = self.evaluated(last)
        if not re.fullmatch(r"array[1-6]d", call.function) or not isinstance(values, list):
            raise InputError(f"noidle does not work out {call.function}(…); write the values themselves")
        if len(index_sets) < 2:
            return values
        if (
            isinstance(last, Labelled | list)
            and call.function == "array2d"
            and {*map(type, values)} == {list}
        ):
            rows, columns = map(self._size, index_sets[:2])
            if rows in (None, len(values)) and columns == len(values[0]):
                return values  # a matrix that is given other index sets
        for width in reversed(self._shape(index_sets, len(values))[1:]):
            values = [values[first : first + width] for first in range(0, len(values), width)]
        return values

    def _shape(self, index_sets: list[Any], count: int) -> list[int]:
        """One size may be unknown, and follows from the others."""
        sizes = [*map(self._size, index_sets)]
        product = math.prod(size for size in sizes if size is not None)
        if sizes.count(None) > 1:
            raise InputError("the file does not give the sizes of its index sets; write them as in 1..3")
        shape = [count // (product or 1) if size is None else size for size in sizes]
        if math.prod(shape) != count or not count:
            wanted = f"a multiple of {product:,}" if None in sizes else f"{product:,}"
            raise InputError(f"expected {wanted} values, but found {count:,}")
        return shape

    def _size(self, index_set: Any) -> int | None:
        if isinstance(index_set, str) and index_set not in self.known:
            # The model defines it, by custom from the counts in this file.
            return self.counts.get(_counted(f"n_{index_set}"))
        members = self.known[index_set] if isinstance(index_set, str) else index_set
        if isinstance(members, Span) or _is_enumeration(members):
            members = self.evaluated(members)
        return len(members) if isinstance(members, list | range) else None
