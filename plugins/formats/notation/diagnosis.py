"""Says what is wrong where the parser stopped. Its long tokens fail as a whole, so this looks inside."""

import re

from lark import UnexpectedInput, UnexpectedToken

from noidle_core import Calendar, InputError, Source

from ..names import suggestion
from .grammar import name_pattern, piece_pattern

_KEYWORDS = (
    *("instance", "machines", "no-idle", "start", "unit"),
    *("changeover", "down", "hours", "campaign", "wait", "permutation"),
    *("resource", "needs", "pauses", "batch", "link"),
)
_RULES = {
    "_START": "start 2027-01-04 06:00",
    "_UNIT": "unit minutes",
    "_HOURS": "hours oven Mon-Fri 06:00 to 22:00",
    "_CHANGEOVER": "changeover oven 5,  or  changeover oven 12 from dark to light",
    "_DOWN": "down mixer 360 to 480,  or  down mixer 360 to 480 every 480 * 5",
    "_CAMPAIGN": "campaign oven cake rye",
    "_WAIT": "wait 10,  or  wait 10 to 40",
    "_RESOURCE": "resource crew 3",
    "_NEEDS": "needs press crew,  or  needs press|lathe 2 P1|P2",
    "_PAUSES": "pauses press lathe",
    "_BATCH": "batch kiln 12,  or  batch kiln 12 by family",
    "_LINK": "link body lid to pot,  or  link body lid to pot wait 30 to 600",
}
_TRAITS = {
    "wait": "20 to 40",
    "release": "15  or  release 2027-01-05 14:00",
    "deadline": "200  or  deadline 2027-01-05 14:00",
    "due": "90  or  due 2027-01-05 14:00",
    "weight": "2",
    "family": "dark",
    "size": "5",
    "with": "mould  or  with 2 crew",
    "at": "360  or  at 2027-01-05 14:00",
    "from": "600  or  from 2027-01-05 14:00",
}
_SPACED_LABEL = r"([^:;#()\[\]\n]+?) *(?:[*×] *\d+ *)?: *[^\s\d:;#][^\s:;#]* *[(\[]"
_EXAMPLE = "a job is a line such as  rye: mixer(3) oven(7)"

Finding = tuple[int, str, int]  # the offset in the rest of the line, the message and the width to mark


def diagnose(source: Source, error: UnexpectedInput) -> InputError:
    text = source.text
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    position = len(text) if at_end else error.pos_in_stream or 0
    rest = text[position:].partition("\n")[0]
    stack = error.state.value_stack
    last = getattr(stack[-1], "type", "") if stack else "_BREAK"
    keyword = next((each for each in stack if getattr(each, "type", "") in _RULES), None)
    if keyword and (label := re.match(_SPACED_LABEL, text[keyword.start_pos :][:400])):
        position, offset, message, width = keyword.start_pos, 0, _needs_quotes(label[1]), len(label[1])
    elif keyword:
        rule = _RULES[keyword.type]
        word = re.match(r"[^\s;#]*", rest)
        found = f'unexpected "{word[0]}"' if word and word[0] else "this line stops too soon"
        offset, message, width = 0, f"{found}; write it as in  {rule}", word.end() if word else 1
    elif last == "_BREAK":
        offset, message, width = _in_statement(rest)
    elif last == "_TIMES":
        offset, message, width = 0, "expected a whole number of machines, as in  oven*2", 1
    elif last == "JOBS":
        offset, message, width = _after_trait(stack[-1], rest) or _in_route(rest)
    else:
        offset, message, width = _in_declaration(
            rest, is_complete=getattr(stack[-2:][0], "type", "") == "_INSTANCE"
        )
    return source.error_at(position + offset, message, width)


def _in_statement(rest: str) -> Finding:
    piece = piece_pattern().match(rest)
    piece = piece if piece and piece[1] and piece[2].lstrip()[0] in "*×:([|" else None
    if piece and not piece[2].endswith(":"):
        return 0, f"expected a job's name and a colon before its operations; {_EXAMPLE}", len(piece[1])
    if piece and piece[1].lower() in _KEYWORDS and "(" not in rest and "[" not in rest:
        return piece.end() - 1, f"a {piece[1]} line takes no colon; remove it", 1
    if piece:
        route = rest[piece.end() :].lstrip(" \t\xa0,→")
        offset, message, width = _in_route(route)
        return len(rest) - len(route) + offset, message, width
    name = name_pattern().match(rest)
    if not name:
        return _stray(rest, _EXAMPLE)
    if name[0].lower() == "permutation":
        return name.end(), "permutation stands on a line of its own", 1
    if name[0].lower() in _TRAITS and ":" not in rest:
        return 0, f"{name[0]} belongs at the end of a job's line", name.end()
    if name[0].lower() in _KEYWORDS and not rest[name.end() :].partition("#")[0].strip(" \t;"):
        return name.end(), f"expected a name after {name[0]}", 1
    if times := re.match(r"\s*[*×]\s*([^\s:]*)", rest[name.end() :]):
        if not (times[1].isascii() and times[1].isdigit()):
            return (
                name.end() + times.start(1),
                "expected a whole number of copies, as in  roll * 20:",
                len(times[1]),
            )
        return name.end() + times.end(), 'expected ":" after the number of copies', 1
    if label := re.match(r"([^:;#()\[\]]+?)\s*(?:[*×]\s*\d+\s*)?:", rest):
        return 0, _needs_quotes(label[1]), len(label[1])
    if "(" not in rest and "[" not in rest and (advice := suggestion(name[0], _KEYWORDS)):
        return 0, f'unknown keyword "{name[0]}"; {advice}', name.end()
    return name.end(), f'expected ":" after the job\'s name; {_EXAMPLE}', 1


def _needs_quotes(name: str) -> str:
    return f'a name with spaces or punctuation needs quotes; write "{name}"'


def _after_trait(before: str, rest: str) -> Finding | None:
    """What follows a family or a date, and is no operation, is most likely meant as a part of it."""
    family, more = re.search(r"(?i)\bfamily +(\w+ +)$", before[-80:]), re.match(r"(\w+) *(?:$|[;#])", rest)
    if family and more and not suggestion(more[1], _TRAITS):
        return 0, _needs_quotes(family[1] + more[1]), len(more[1])
    trait = re.search(r"(?i)\b(release|deadline|due) +[-\d./]+[ ,]*$", before[-80:])
    word = re.match(r"[-/.:]?\d[^\s;#()\[\]|]*(?!\S|\s*[(\[|])", rest.partition(";")[0])
    if not trait or not word:
        return None
    return 0, f'unexpected "{word[0]}"; write it as in  {trait[1]} 2027-01-05 14:00', word.end()


def _in_route(rest: str) -> Finding:
    if not rest.strip() or rest.lstrip()[0] in ";#":
        return 0, "the job has no operations; add some on this line, such as  mixer(3) oven(7)", 1
    name = name_pattern().match(rest)
    if not name:
        return _stray(rest, "an operation is a machine and a duration, such as oven(7)")
    after = rest[name.end() :]
    opening = re.match(r"\s*([(\[])([^()\[\];#]*)([)\]]?)", after)
    if not opening:
        if after.lstrip().startswith(":"):
            return 0, 'a new job needs a new line, or a ";" before it', name.end()
        if (word := name[0].lower()) in _TRAITS:
            return 0, f"expected a value after {word}, as in  {word} {_TRAITS[word]}", name.end()
        if re.match(r"\s+[-\d]", after) and (advice := suggestion(word, _TRAITS)):
            return 0, f'unknown keyword "{name[0]}"; {advice}', name.end()
        return 0, f"expected a duration in brackets after the machine; write {name[0]}(3)", name.end()
    closing, inside = ")" if opening[1] == "(" else "]", name.end() + opening.start(2)
    if opening[3] != closing:
        return name.end() + opening.start(1), f'this "{opening[1]}" is never closed; add "{closing}"', 1
    pieces = re.finditer(r".+" if closing == ")" else r"(?:[^\s,*×]|\s*[*×]\s*)+", opening[2])
    for piece in pieces:
        duration, *count = re.split(r"[*×]", piece[0], maxsplit=1) if closing == "]" else [piece[0]]
        try:
            Calendar(unit="hours").duration(duration)
        except InputError as problem:
            return inside + piece.start(), str(problem), len(piece[0])
        if count and not count[0].strip().isdigit():
            return inside + piece.start(), "expected a whole count after *, as in [1*5]", len(piece[0])
    return inside, "expected a plain duration, such as 3 or 2.5", len(opening[2])


def _in_declaration(rest: str, is_complete: bool) -> Finding:
    if not rest.strip() or rest[0] in ";#":
        return 0, "expected a name here", 1
    if is_complete and (name := name_pattern().match(rest)):
        return 0, "an instance has one name; put a name with spaces in quotes", name.end()
    return _stray(rest, "put a name with spaces or punctuation in quotes")


def _stray(rest: str, advice: str) -> Finding:
    if rest.startswith(('""', "''", "“”")):
        return 0, "a name cannot be empty; put some text between the quotes", 2
    if rest[:1] in "\"'“”„‘«":
        return 0, "this quote is never closed; close it on the same line", 1
    return 0, f'unexpected "{rest[0]}"; {advice}', 1
