"""The parser, and the patterns of its terminals for taking its long tokens apart."""

import functools
import json
import pkgutil
import re

from lark import Lark, Token, Transformer

from ...cache import cache_folder

Statement = tuple[str, list[Token]]
# A label (name, copies, "", ""), a step (machine, "", bracket, durations) or a comment (all empty).
Piece = tuple[str, str, str, str]


class _Statements(Transformer[Token, list[Statement]]):
    def start(self, statements: list[Statement]) -> list[Statement]:
        return statements

    def jobs(self, tokens: list[Token]) -> Statement:
        return "jobs", tokens

    def instance(self, tokens: list[Token]) -> Statement:
        return "instance", tokens

    def machines(self, tokens: list[Token]) -> Statement:
        return "machines", tokens

    def no_idle(self, tokens: list[Token]) -> Statement:
        return "no-idle", tokens


@functools.cache
def parser() -> Lark:
    grammar = pkgutil.get_data("noidle_grammars", "noidle.lark")
    assert grammar is not None
    folder = cache_folder()
    # Building the tables takes a sixth of the command line's start-up. Lark rebuilds a stale or damaged cache.
    cache = str(folder / "notation.lark-cache") if folder else False
    return Lark(grammar.decode(), parser="lalr", transformer=_Statements(), cache=cache)


@functools.cache
def name_pattern() -> re.Pattern[str]:
    return re.compile(parser().get_terminal("NAME").pattern.to_regexp())


@functools.cache
def piece_pattern() -> re.Pattern[str]:
    """Takes apart job lines that the parser has accepted, into the groups of a Piece."""
    label, step = r"(?:[*×]\s*([0-9]+)\s*)?:", r"([(\[])([^)\]]*)."
    return re.compile(rf"({name_pattern().pattern})\s*(?:{label}|{step})|#[^\n]*")


def unquoted(name: str) -> str:
    if name[0] not in "\"'“”„‘«":
        return name
    if name[0] != '"':
        return name[1:-1]
    # JSON's escapes; any other backslash stands for itself.
    escapes = r'(?:\\u[0-9a-fA-F]{4})+|\\["\\bfnrt]'
    return re.sub(escapes, lambda escape: str(json.loads(f'"{escape[0]}"')), name[1:-1])
