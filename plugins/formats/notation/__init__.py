"""The compact notation, which `grammars/noidle.lark` defines."""

import re

from noidle_core import Format, Instance, Source, hookimpl

from ..features import EVERYTHING

# Only a glance, to choose among the formats; the grammar decides what is valid.
_JOB = r"[^\s#{\[][^\n]{0,300}?:[^\n():]{1,300}[(\[]"
_KEYWORD = r"(?:instance|machines|no-?idle)[^\S\n]+[^\s,;]"
_RULE = (
    r"(?i)(?:permutation|unit +\w+)\s*(?:[;#]|$)|(?:wait|start) +\"?\d|(?:changeover|down|hours) +\S.*? \d"
    r"|(?:campaign|needs) +[^\s,;]+ +[^\s,;]|resource +[^\s,;]+(?: +[\d.]+)?\s*(?:[;#]|$)|pauses +[^\s,;]"
    r"|batch +[^\s,;]+ +[\d.]+(?: +by +family)?\s*(?:[;#]|$)|link +\S.*? to +\S"
)


def detect(source: Source) -> float:
    lines = [line.strip() for line in source.text[:100_000].split("\n")]
    lines = [line for line in lines if line and not line.startswith("#")]
    # A plant may have thousands of rules before its first job.
    if sum(bool(re.match(_RULE, line)) for line in lines[:10]) > (len(lines) > 1) * 2:
        return 0.9
    if not (statements := lines[:50]):
        return 0
    jobs = [bool(re.match(_JOB, line)) for line in statements]
    declares = bool(re.match(_KEYWORD, statements[0], re.IGNORECASE) or re.match(_RULE, statements[0]))
    if jobs[0] or (declares and any(jobs)):
        return 0.9
    return 0.4 if any(jobs) or declares else 0.1 * (":" in statements[0] or "(" in statements[0])


def read(source: Source) -> Instance:
    from .reader import read

    return read(source)


def write(shop: Instance) -> str:
    from .writer import write

    return write(shop)


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="noidle",
            summary="The compact notation, for writing by hand",
            detect=detect,
            read=read,
            write=write,
            extensions=[".noidle"],
            holds=EVERYTHING,
        )
    ]
