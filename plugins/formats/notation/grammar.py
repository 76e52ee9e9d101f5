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

TRAITS = ("release", "deadline", "due", "weight", "family")


class _Statements(Transformer[Token, list[Statement]]):
    def start(self, statements: list[Statement]) -> list[Statement]:
        return statements

    def __default__(self, rule: str, tokens: list[Token], meta: object) -> Statement | Tree[Token]:
        # Lark's own helper rules must stay trees, to be merged into their parents.
        if rule.startswith("_"):
            return Tree(rule, [*tokens])
        return "start" if rule == "origin" else rule.replace("_", "-"), tokens


def has_keywords(text: str) -> bool:
    """Whether a job line may hold more than steps. Without that, much shorter patterns will do."""
    folded = text.lower()
    return any(keyword in folded for keyword in ("wait", *TRAITS))


@functools.cache
def parser(keywords: bool) -> Lark:
    grammar = pkgutil.get_data("noidle_grammars", "noidle.lark")
    assert grammar is not None
    folder = cache_folder()
    # Building the tables takes a sixth of the command line's start-up. Lark rebuilds a stale or damaged cache.
    cache = str(folder / f"notation{'-full' * keywords}.lark-cache") if folder else False
    text = grammar.decode() + ("" if keywords else "%override ROUTE: (GAP STEP)+ GAP\n")
    return Lark(text, parser="lalr", transformer=_Statements(), cache=cache)


def _terminal(name: str, keywords: bool) -> str:
    return parser(keywords).get_terminal(name).pattern.to_regexp()


@functools.cache
def name_pattern(keywords: bool = False) -> re.Pattern[str]:
    """It is the same either way; `keywords` only spares loading the other parser."""
    return re.compile(_terminal("NAME", keywords))


@functools.cache
def piece_pattern(keywords: bool = False) -> re.Pattern[str]:
    """Takes apart job lines that the parser has accepted, into the groups of a Piece."""
    name, time, length = (_terminal(each, keywords) for each in ("NAME", "TIME", "LENGTH"))
    label, step = r"(?:[*×]\s*[0-9]+\s*)?:", r"[(\[][^)\]]*.(?:[^\S\n]*\|)?|\|"
    wait = rf"(?<=(?i:wait))\s+{length}(?:[^\S\n]+(?i:to)[^\S\n]+{length})?"
    value = rf"|(?<=(?i:family))\s+(?:{name})|{wait}|\s+{time}"
    return re.compile(rf"({name})(\s*(?:{label}|{step}){value * keywords})|#[^\n]*")


def unquoted(name: str) -> str:
    if name[0] not in "\"'“”„‘«":
        return name
    if name[0] != '"':
        return name[1:-1]
    # JSON's escapes; any other backslash stands for itself.
    escapes = r'(?:\\u[0-9a-fA-F]{4})+|\\["\\bfnrt]'
    return re.sub(escapes, lambda escape: str(json.loads(f'"{escape[0]}"')), name[1:-1])
