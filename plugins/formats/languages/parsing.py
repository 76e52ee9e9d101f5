"""Turns text into Python values. The three grammars give the same names to the same things."""

import functools
import pkgutil
import re
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from noidle_core import Source

from ..arrays.variables import Variable

_NUMBER = re.compile(r"[-+]?[0-9.][-+0-9.eE]*")
_MOST_DIGITS = 18
# The parser holds up to four states for each open bracket.
_MOST_STATES = 256
_COMMA = object()  # the last one in round brackets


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

    array = start

    def group(self, children: list[Any]) -> Any:
        """Python's round brackets make a tuple only with a comma."""
        entries = _entries(children)
        return entries[0] if len(entries) == 1 else [entry for entry in entries if entry is not _COMMA]

    def comma(self, children: list[Any]) -> object:
        return _COMMA

    def assignment(self, children: list[Any]) -> Variable:
        return Variable(str(children[0]), self.group(children[1:]), children[0].start_pos)

    def call(self, children: list[Any]) -> Call:
        return Call(str(children[0]), _entries(children[1:]))

    def member(self, children: list[Any]) -> tuple[str, Any]:
        return str(self.group(children[:1])), self.group(children[1:])

    def mapping(self, members: list[tuple[str, Any]]) -> dict[str, Any]:
        return dict(members)


@functools.cache
def _parser(grammar: str) -> Lark:
    text = pkgutil.get_data("noidle_grammars", f"{grammar}.lark")
    assert text is not None
    return Lark(text.decode(), parser="lalr", transformer=_Values())


def parse(source: Source, grammar: str, example: str, first: int = 0, end: int | None = None) -> list[Any]:
    """The entries of the rule `start`, in the whole text or in a part. `example` is for the error."""
    text = source.text[first:end]
    parser = _parser(grammar).parse_interactive(text)
    try:
        for token in parser.iter_parse():
            if len(parser.parser_state.state_stack) > _MOST_STATES:
                raise source.error_at(first + (token.start_pos or 0), "the brackets are nested too deeply")
        entries: list[Any] = parser.feed_eof()  # type: ignore[no-untyped-call]
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            place = first + len(text.rstrip())
            raise source.error_at(place, "this stops too soon; is the file cut off?") from None
        place = error.pos_in_stream or 0
        word = re.match(r"(?s)\w+|.", text[place : place + 30])
        found = word[0] if word else ""
        raise source.error_at(first + place, f'unexpected "{found}"; {example}', len(found)) from None
    return entries
