"""Turns text into Python values. The two grammars give the same names to the same things."""

import functools
import pkgutil
import re
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from noidle_core import Source

from ..arrays.variables import Variable
from .labels import Label, Labelled

_NUMBER = re.compile(r"[-+]?[0-9.][-+0-9.eE]*")
_MOST_DIGITS = 18
# The parser holds up to four states for each open bracket.
_MOST_STATES = 256


class Call(NamedTuple):
    function: str
    arguments: list[Any]


class Span(NamedTuple):
    """`first..last`, as written. Its ends may be names."""

    first: str
    last: str


def _number(text: str) -> int | float:
    """Within the limits on times, a float's shortest spelling is the number as it was written."""
    if text.isdigit() and len(text) <= _MOST_DIGITS:
        return int(text)
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 10**_MOST_DIGITS else number


def _entries(children: list[Any]) -> list[Any]:
    """A run of numbers or of pairs is one token, and several entries."""
    entries: list[Any] = []
    for child in children:
        if not isinstance(child, Token):
            entries.append(child)
        elif child.type == "NUMBERS":
            entries += map(_number, _NUMBER.findall(child))
        elif child.type == "PAIRS":
            numbers = map(_number, _NUMBER.findall(child))
            entries += zip(numbers, numbers, strict=True)
        elif child.type == "LABEL":
            entries.append(Label.of(child))
        elif child.type == "SPAN":
            entries.append(Span(*child.split("..")))
        elif child.type == "STRING":
            entries.append(re.sub(r"\\([\\'\"])", r"\1", child[1:-1]))
        else:
            entries.append({"none": None, "true": True, "false": False}.get(child.lower(), str(child)))
    return entries


class _Values(Transformer[Token, Any]):
    def start(self, children: list[Any]) -> list[Any]:
        return _entries(children)

    def array(self, children: list[Any]) -> list[Any] | Labelled:
        has_labels = any(isinstance(child, Token) and child.type == "LABEL" for child in children)
        return Labelled(_entries(children)) if has_labels else _entries(children)

    def matrix(self, rows: list[Any]) -> list[Any] | Labelled:
        return Labelled(rows, is_matrix=True) if Labelled in map(type, rows) else rows

    def joined(self, arrays: list[Any]) -> Call:
        return Call("++", arrays)

    def record(self, children: list[Any]) -> Any:
        """With names it is a dictionary, and without them a tuple or a value in brackets."""
        entries = _entries(children)
        labels, values = entries[::2], entries[1::2]
        if (
            {*map(type, labels)} == {Label}
            and len({*labels}) == len(values)
            and Label not in map(type, values)
        ):
            return {str(label.indices[0]): value for label, value in zip(labels, values, strict=True)}
        return entries[0] if len(entries) == 1 else self.array(children)

    def assignment(self, children: list[Any]) -> Variable:
        entries = _entries(children[1:])
        return Variable(str(children[0]), entries[0] if len(entries) == 1 else entries, children[0].start_pos)

    def call(self, children: list[Any]) -> Call:
        return Call(str(children[0]), _entries(children[1:]))


@functools.cache
def _parser(grammar: str) -> Lark:
    text = pkgutil.get_data("noidle_grammars", f"{grammar}.lark")
    assert text is not None
    return Lark(text.decode(), parser="lalr", transformer=_Values())


def parse(source: Source, grammar: str, example: str) -> list[Any]:
    """The entries of the rule `start`. `example` is for the error."""
    text = source.text
    parser = _parser(grammar).parse_interactive(text)
    try:
        for token in parser.iter_parse():
            if len(parser.parser_state.state_stack) > _MOST_STATES:
                raise source.error_at(token.start_pos or 0, "the brackets are nested too deeply")
        entries: list[Any] = parser.feed_eof()  # type: ignore[no-untyped-call]
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            place = len(text.rstrip())
            raise source.error_at(place, "this stops too soon; is the file cut off?") from None
        place = error.pos_in_stream or 0
        word = re.match(r"(?s)\w+|.", text[place : place + 30])
        found = word[0] if word else ""
        raise source.error_at(place, f'unexpected "{found}"; {example}', len(found)) from None
    return entries
