"""The `jobs_data` list of OR-Tools' job-shop guide: by itself, inside a Python program, or as JSON."""

import re

from noidle_core import Format, Instance, Source, hookimpl

from ..arrays import json_arrays
from ..arrays.job_rows import job_rows
from ..json_documents import is_json
from .glance import opening

_GAP = r"(?:\s++|#[^\n]*+)*+"
_NESTED = rf"(?:(?:\w+\.)?(?:as)?array\({_GAP})?(?:[\[(]|\{{[^:{{}}]{{1,200}}:){_GAP}[\[({{]"
_ASSIGNED = rf"(?m)^[^\S\n]*+[\w.\[\]'\"]++[^\S\n]*+(?::[^=\n]{{1,200}})?=[^\S\n]*+{_NESTED}"
_BARE = rf"{_GAP}\[{_GAP}\[{_GAP}(?:\[{_GAP})?\("


def detect(source: Source) -> float:
    if _is_python(source):
        return 0.92
    return 0.8 * (json_arrays.deepest(source) > 2)


def _is_python(source: Source) -> bool:
    return bool(re.match(_BARE, source.text) or ((text := opening(source)) and re.search(_ASSIGNED, text)))


def read(source: Source) -> list[Instance]:
    if is_json(source) and not _is_python(source):
        return json_arrays.read(source)
    from .python_program import read

    return read(source)


def write(shop: Instance) -> str:
    rows = "".join(f"    [{row}],\n" for row in job_rows(shop, "({}, {})"))
    return f"machines_count = {shop.n_machines}\njobs_data = [  # (machine, duration)\n{rows}]\n"


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="jobs-data",
            summary="The jobs_data list of OR-Tools' guide, in Python (never run) or JSON",
            detect=detect,
            read=read,
            write=write,
            extensions=[".py"],
            holds=["unused machines"],
        )
    ]
