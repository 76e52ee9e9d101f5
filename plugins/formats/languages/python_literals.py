"""One Python statement as a syntax tree, and the values that it spells out. Nothing is run."""

import ast
import json
import math
import operator
import re
import warnings
from collections.abc import Callable
from typing import Any

from noidle_core import InputError, Source

from ..arrays.depth import depth_of

STRING = r"""(?P<quote>'{3}|"{3})(?s:\\.|.)*?(?:(?P=quote)|\Z)|'(?:[^'\\\n]|\\.)*+'?|"(?:[^"\\\n]|\\.)*+"?"""
TOO_DEEP = "this is nested too deeply"

# A tree takes about 200 bytes for each letter, so long lists go through the JSON parser instead.
_LONG, _MOST_LETTERS = 10_000, 2_000_000
_MOST_DIGITS = 18
_UNTIDY = re.compile(
    rf"""(?=['"“‘#0]|[^ -~\n])(?:{STRING}|(?P<curly>“[^”\n]*+”|‘[^’\n]*+’)"""
    r"|(?P<blank>#[^\n]*+|[^\S \n]|\u200b|(?<![\w.])(?<![eE][-+])0+(?=[0-9])))"
)
_PLAIN = re.compile(r"""(?:[-0-9\s,.:()\[\]{}]++|'[\w ./-]*+'|"[\w ./-]*+")*+""")
# Round brackets make a tuple only with a comma.
_PERHAPS_NO_TUPLE = re.compile(r"\((?!\s*+(?:[^,()\[\]{}]++|\([^()]*+\)\s*+),)")
_AS_JSON = str.maketrans("()'", '[]"')
_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


class Computed(Exception):
    """Only running the program would give this node's value."""

    def __init__(self, node: ast.expr) -> None:
        self.node = node


class Statement:
    def __init__(self, source: Source, first: int, end: int) -> None:
        # Tidying keeps the length, so that a place in the code is a place in the file.
        code = _UNTIDY.sub(_tidied, source.text[first:end])
        self.source, self.code = source, code.strip()
        self.first = first + len(code) - len(code.lstrip())

    def parse(self) -> ast.stmt | None:
        """Raises SyntaxError, or InputError past a limit."""
        plain = self._take_plain_list() if len(self.code) > _LONG else None
        if len(self.code) - self.code.count(" ") > _MOST_LETTERS:
            raise self.source.error_at(
                self.first,
                f"past {_MOST_LETTERS:,} letters, a statement may only be a complete list of plain numbers and names",
            )
        try:
            with warnings.catch_warnings(action="ignore"):
                body = ast.parse(self.code).body
        except (RecursionError, MemoryError):
            raise self.source.error_at(self.first, TOO_DEEP) from None
        for node in ast.walk(body[0]) if plain else ():
            if isinstance(node, ast.Constant) and node.value is ...:
                node.value = plain
        return body[0] if body else None

    def _take_plain_list(self) -> Any:
        """Puts `...` in the place of a list that JSON can spell, and gives its value."""
        opening = re.compile(r"[\[{]").search(self.code, self.code.find("=") + 1)
        first, end = opening.start() if opening else 0, max(map(self.code.rfind, "]}")) + 1
        text = self.code[first:end]
        if len(text) < _LONG or not _PLAIN.fullmatch(text) or _PERHAPS_NO_TUPLE.search(text):
            return None
        text = re.sub(r",(?=\s*+[\]}])", "", text.translate(_AS_JSON))
        if ":" in text:
            text = re.sub(r"(?<=[{,])\s*+([0-9]++)\s*+:", r'"\1":', text)
        try:
            value = json.loads(text, parse_float=lambda number: _number(float(number)))
        except ValueError:
            return None
        self.code = self.code[:first] + "...".ljust(end - first) + self.code[end:]
        return value

    def offset(self, node: ast.expr) -> int:
        """The node's place in the file. The tree counts bytes."""
        first = self._line_start(node.lineno)
        return self.first + first + len(self.code[first:].encode()[: node.col_offset].decode())

    def syntax_error(self, error: SyntaxError) -> InputError:
        if "never closed" in error.msg:
            problem = "this stops too soon; is the file cut off?"
            return self.source.error_at(self.first + len(self.code), problem)
        place = self._line_start(error.lineno or 1) + max(1, error.offset or 1) - 1
        return self.source.error_at(self.first + place, f"not valid Python: {error.msg[:80]}")

    def _line_start(self, line: int) -> int:
        return sum(len(text) + 1 for text in self.code.split("\n", line - 1)[:-1])


def _tidied(found: re.Match[str]) -> str:
    """Curly quotes become straight. Comments, odd spaces and leading zeros become spaces."""
    if found["curly"]:
        quote = "'" if '"' in found[0] else '"'
        return quote + found[0][1:-1] + quote
    return " " * len(found[0]) if found["blank"] else found[0]


def _number(number: float) -> float:
    if abs(number) < 10**_MOST_DIGITS:
        return int(number) if number == int(number) else number
    return math.inf if abs(number) > 1e300 else float(number)


def value_of(node: ast.expr) -> Any:
    """Lists, dictionaries and constants, and NumPy arrays of them, perhaps shifted or scaled. Raises Computed."""
    match node:
        case ast.Constant(value=bool() | str() | list() | dict() | None):
            return node.value
        case ast.Constant(value=int(number) | float(number)):
            return _number(number)
        case ast.UnaryOp(ast.USub() | ast.UAdd(), ast.Constant(value=int(number) | float(number))):
            return _number(-number if isinstance(node.op, ast.USub) else number)
        case ast.List(entries) | ast.Tuple(entries):
            return [*map(value_of, entries)]
        case ast.Dict(keys, values) if all(keys):
            return {str(value_of(key)): value_of(each) for key, each in zip(keys, values, strict=True) if key}
        case ast.Call() if _is_numpy_array(node):
            return value_of(node.args[0])
        case ast.BinOp(left, sign, right) if type(sign) in _ARITHMETIC:
            work_out = _ARITHMETIC[type(sign)]
            if _is_numpy_array(left) and type(after := value_of(right)) in (int, float):
                return _each(value_of(left), lambda entry: work_out(entry, after), node)
            if _is_numpy_array(right) and type(before := value_of(left)) in (int, float):
                return _each(value_of(right), lambda entry: work_out(before, entry), node)
    raise Computed(node)


def _is_numpy_array(node: ast.expr) -> bool:
    match node:
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [_], [] | [ast.keyword("dtype")]):
            return name in ("array", "asarray")
    return False


def _each(value: Any, change: Callable[[float], float], node: ast.expr) -> Any:
    if isinstance(value, list):
        return [_each(entry, change, node) for entry in value]
    if type(value) not in (int, float):
        raise Computed(node)
    return _number(change(_number(value)))


def depth_of_numbers(node: ast.AST) -> int:
    """The levels of brackets around the most deeply nested row of numbers, anywhere in an expression."""
    if isinstance(node, ast.Constant):
        return depth_of(node.value)
    inner = max(map(depth_of_numbers, ast.iter_child_nodes(node)), default=0)
    if not isinstance(node, ast.List | ast.Tuple):
        return inner
    has_number = any(
        isinstance(each, ast.Constant) and type(each.value) in (int, float) for each in node.elts
    )
    return inner + 1 if inner or (has_number and len(node.elts) > 1) else 0
