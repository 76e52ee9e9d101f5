"""Finds the values that a Python program spells out, and says which of its data it would have to compute.

The program is parsed a statement at a time, so that an excerpt, or one in Python 2, is read too.
"""

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from noidle_core import InputError, Instance, Source

from ..arrays import reader
from ..arrays.roles import DATES, role_of
from ..arrays.routes import holds_routes
from ..arrays.variables import Variable
from .python_literals import STRING, TOO_DEEP, Computed, Statement, depth_of_numbers, value_of

_MOST_BRACKETS = 64
_FLAT = r"""(?:[(\[][^()\[\]{}#'"\n]*+[)\]][, ]*+)++"""
_PIECE = re.compile(rf"#[^\n]*|{STRING}|{_FLAT}|\\\n|(?P<open>[(\[{{])|(?P<close>[)\]}}])|(?P<end>[\n;]|\Z)")
_OPENS_DATA = re.compile(
    r"""(?:[\w.\[\]'"]++\s*+(?::[^=\n]*+)?=\s*+(?:[\w.]*array\()?|\[\s*+(?=\[))(?:[\[({]\s*+)++[-0-9'"]"""
)
_CHANGING_METHODS = ("append", "extend", "insert", "pop", "remove", "reverse", "sort", "update")
_ARRAY_MAKERS = ("np", "numpy", "pd", "pandas", "torch", "list")


class _LeftOut(NamedTuple):
    """A computed value. `depth` is that of the numbers in it, and `offset` is where the computing begins."""

    name: str
    depth: int
    is_array: bool
    offset: int


def read(source: Source) -> list[Instance]:
    program = _Program(source)
    for first, end in _statements(source):
        try:
            program.add(Statement(source, first, end))
        except RecursionError:
            raise source.error_at(first, TOO_DEEP) from None
    program.account_for_the_computed()
    return reader.read(source, program.variables)


def _statements(source: Source) -> Iterator[tuple[int, int]]:
    first = depth = 0
    for piece in _PIECE.finditer(source.text):
        if piece.lastgroup == "open":
            depth += 1
            if depth > _MOST_BRACKETS:
                raise source.error_at(piece.start(), TOO_DEEP)
        elif piece.lastgroup == "close":
            depth = max(0, depth - 1)
        elif piece.lastgroup == "end" and (not depth or piece.start() == len(source.text)):
            yield first, piece.start()
            first = piece.end()


class _Program:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.variables: list[Variable] = []
        self.left_out: list[_LeftOut] = []
        self.unchanged: set[str] = set()  # the names of the arrays

    def add(self, statement: Statement) -> None:
        try:
            tree = statement.parse()
        except SyntaxError as error:
            if _OPENS_DATA.match(statement.code):
                raise statement.syntax_error(error) from None
            return
        match tree:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
                for target, value in zip(targets, values, strict=True):
                    if depth_of_numbers(value):
                        self._assign(statement, target, value)
            case ast.Assign([target], ast.Tuple([value])) if statement.code.endswith(","):
                self._assign(statement, target, value)  # copied from a list of arguments
            case ast.Assign([target, *_], value) | ast.AnnAssign(target, value=ast.expr() as value):
                self._assign(statement, target, value)
            case ast.AugAssign(target) | ast.Delete([ast.Subscript(target)]):
                self._change(target)
            case ast.Expr(ast.Call(ast.Attribute(target, method))) if method in _CHANGING_METHODS:
                self._change(target)
            case ast.Expr(value) if statement.code.startswith(("[", "...")):
                self._assign(statement, None, value)

    def _assign(self, statement: Statement, target: ast.expr | None, node: ast.expr) -> None:
        name = _name(target)
        if target and not name:
            self._change(target)
            return
        try:
            value = value_of(node)
        except Computed as computed:
            if name in self.unchanged:
                self._change(target)
            else:
                offset = statement.offset(computed.node)
                self.left_out.append(_LeftOut(name, depth_of_numbers(node), _is_array(node), offset))
            return
        if isinstance(node, ast.BinOp):
            self.source.warn(f'"{name}" is computed; its arithmetic is worked out without running the file')
        is_document = isinstance(value, dict) and {"machines", "durations"} <= {*map(role_of, value)}
        offset = statement.offset(target or node)
        for key, member in value.items() if is_document else [(name, value)]:
            self.variables.append(variable := Variable(key, member, offset))
            if variable.depth or holds_routes(variable) or (member == [] and variable.role in DATES):
                self.unchanged.add(key)

    def _change(self, target: ast.expr | None) -> None:
        while isinstance(target, ast.Subscript) and _name(target) not in self.unchanged:
            target = target.value
        if (name := _name(target)) in self.unchanged:
            self.unchanged.remove(name)
            self.source.warn(f'the program goes on to change "{name}"; it is read as first written')

    def account_for_the_computed(self) -> None:
        """Refuses if the work itself is computed, and warns of other data. Working variables go without a word."""
        roles = {variable.role for variable in self.variables if variable.depth == 2}
        is_whole = any(map(holds_routes, self.variables)) or {"machines", "durations"} <= roles
        work = () if is_whole else ("machines", "durations", "jobs")
        ignored = []
        for each in self.left_out:
            role = role_of(each.name)
            is_rule = role in ("rule", *DATES)
            is_needed = role in work or not (roles or is_whole)
            if not is_rule and (each.depth > 2 or (each.depth == 2 and is_needed)):
                raise self._refusal(each)
            if each.is_array and (each.depth or is_rule or role in work):
                ignored.append(each.name)
        for name in dict.fromkeys(ignored):
            self.source.warn(f'"{name}" is ignored, because it is computed and the file is never run')

    def _refusal(self, computed: _LeftOut) -> InputError:
        title = Variable(computed.name, None).title
        return self.source.error_at(
            computed.offset, f"{title} is computed here, and the file is never run; write out its numbers"
        )


def _name(target: ast.expr | None) -> str:
    """As in  jobs,  self.jobs  and  data["jobs"]."""
    match target:
        case ast.Name(name) | ast.Attribute(attr=name) | ast.Subscript(slice=ast.Constant(str(name))):
            return name
    return ""


def _is_array(node: ast.expr) -> bool:
    return any(
        isinstance(part, ast.List | ast.ListComp | ast.DictComp)
        or (isinstance(part, ast.Constant) and isinstance(part.value, list))
        or (isinstance(part, ast.Name) and part.id in _ARRAY_MAKERS and part.col_offset == node.col_offset)
        for part in ast.walk(node)
    )
