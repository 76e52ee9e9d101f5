"""Finds the values that a Python program spells out, and passes over the rest of it."""

import re
from collections.abc import Iterator

from noidle_core import InputError, Instance, Source

from ..arrays import reader
from ..arrays.roles import DATES, role_of
from ..arrays.variables import Variable
from .parsing import parse

_EXAMPLE = "the file is never run, so spell the list out, as in  jobs_data = [[(0, 5), (1, 7)]]"
_STRING = r"""(?P<quote>'{3}|"{3})(?s:\\.|.)*?(?:(?P=quote)|\Z)|'(?:[^'\\\n]|\\.)*+'?|"(?:[^"\\\n]|\\.)*+"?"""
_FLAT = r"""(?:[(\[][^()\[\]{}#'"\n]*+[)\]][, ]*+)++"""
_PIECE = re.compile(rf"#[^\n]*|{_STRING}|{_FLAT}|\\\n|(?P<open>[(\[{{])|(?P<close>[)\]}}])|(?P<end>[\n;]|\Z)")
_TARGET = r"""(?:\w++\.)*(?P<name>\w++)(?:\[['"](?P<key>\w+)['"]\])?"""
_ASSIGNMENT = re.compile(rf"\s*+(?:{_TARGET}\s*+(?::[^=\n]*+)?=(?!=)\s*+|(?=\[))")
_CHANGE = re.compile(
    rf"\s*+{_TARGET}(?:\[[^\]\n]*+\])*+\s*+(?:\.(?:append|extend|insert|pop|remove)\(|[-+*/]?=(?!=))"
)
_LITERAL = re.compile(r"[\[({0-9]|(?:\w+\.)?(?:as)?array\(")
_NESTED_NUMBERS = re.compile(r"(?:[\[(](?:\s++|#[^\n]*+)*+){2,}+[0-9]")


def read(source: Source) -> list[Instance]:
    variables: list[Variable] = []
    arrays: set[str] = set()
    for first, end in _statements(source.text):
        if variable := _variable(source, first, end):
            variables.append(variable)
            arrays |= {variable.name} if variable.depth else set()
        elif (change := _CHANGE.match(source.text, first, end)) and _name(change) in arrays:
            arrays.remove(_name(change))
            source.warn(f'the program goes on to change "{_name(change)}"; it is read as first written')
    return reader.read(source, variables)


def _statements(text: str) -> Iterator[tuple[int, int]]:
    first = depth = 0
    for piece in _PIECE.finditer(text):
        if piece.lastgroup == "open":
            depth += 1
        elif piece.lastgroup == "close":
            depth = max(0, depth - 1)
        elif piece.lastgroup == "end" and (not depth or piece.start() == len(text)):
            yield first, piece.start()
            first = piece.end()


def _name(target: re.Match[str]) -> str:
    return target["key"] or target["name"] or ""


def _variable(source: Source, first: int, end: int) -> Variable | None:
    """What the statement assigns, if that is spelled out."""
    if not (target := _ASSIGNMENT.match(source.text, first, end)):
        return None
    name, text = _name(target), source.text[target.end() : end]
    if _LITERAL.match(text):
        try:
            # On its own, so that the many statements that are no data cost no search for their line.
            entries = parse(Source(text), "jobs_data", _EXAMPLE)
        except InputError:
            if _NESTED_NUMBERS.match(text) and not re.search(r"\bfor\b", re.sub(r"#.*", "", text)):
                parse(source, "jobs_data", _EXAMPLE, target.end(), end)
        else:
            offset = target.start("key" if target["key"] else "name") if name else target.end()
            return Variable(name, entries[0] if len(entries) == 1 else entries, offset)
    if role_of(name) in DATES and text.startswith("["):
        source.warn(f'"{name}" is ignored, because the file is never run')
    return None
