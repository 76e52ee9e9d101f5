"""The parser, and the patterns of its terminals for taking its long tokens apart."""

import functools
import json
import pkgutil
import re

from lark import Lark, Token, Transformer, Tree

from ...cache import cache_folder

Statement = tuple[str, list[Token]]
# A name and what follows it: a colon for a label, a bracket or a bar for a step, or else a keyword's value.
# A comment is two empty texts.
Piece = tuple[str, str]


class _Statements(Transformer[Token, list[Statement]]):
    def start(self, statements: list[Statement]) -> list[Statement]:
        return statements

    def __default__(self, rule: str, tokens: list[Token], meta: object) -> Statement | Tree[Token]:
        # Lark's own helper rules must stay trees, to be merged into their parents.
        if rule.startswith("_"):
            return Tree(rule, [*tokens])
        return "start" if rule == "origin" else rule.replace("_", "-"), tokens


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
    name = name_pattern().pattern
    time, length = (parser().get_terminal(each).pattern.to_regexp() for each in ("TIME", "LENGTH"))
    label, step = r"(?:[*×]\s*[0-9]+\s*)?:", r"[(\[][^)\]]*.(?:[^\S\n]*\|)?|\|"
    value = rf"(?<=(?i:family))\s+(?:{name})|\s+{time}(?:[^\S\n]+(?i:to)[^\S\n]+{length})?"
    return re.compile(rf"({name})(\s*(?:{label}|{step})|{value})|#[^\n]*")


def unquoted(name: str) -> str:
    if name[0] not in "\"'“”„‘«":
        return name
    if name[0] != '"':
        return name[1:-1]
    # JSON's escapes; any other backslash stands for itself.
    escapes = r'(?:\\u[0-9a-fA-F]{4})+|\\["\\bfnrt]'
    return re.sub(escapes, lambda escape: str(json.loads(f'"{escape[0]}"')), name[1:-1])
