"""ScheduleOpt's layout for flexible shops: the options of numbered operations, and precedences that chain them."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from noidle_core import InputError, Instance, Source

from ..json_documents import check_extras, one_row_a_line

_FIELDS = ("operation", "option", "machine", "duration")


def read_one(source: Source, document: dict[str, Any]) -> Instance:
    check_extras(source, document, {"instance", "machines", "operations", "precedences"}, quiet=True)
    records, precedences, machines = (document.get(key) for key in ("operations", "precedences", "machines"))
    if not isinstance(records, list) or not isinstance(precedences, list):
        raise InputError('expected the lists "operations" and "precedences"')
    choices: dict[int, dict[int, Any]] = defaultdict(dict)
    extras = defaultdict(list)
    for number, record in enumerate(records):
        operation, _, machine, duration = map(record.get, _FIELDS) if isinstance(record, dict) else [None] * 4
        if not type(operation) is type(machine) is int or duration is None:
            raise InputError(
                f'operations[{number}] needs whole numbers "operation" and "machine", and a "duration"'
            )
        if choices[operation].setdefault(machine, duration) != duration:
            raise InputError(
                f"operations[{number}]: operation {operation} already has another time on machine {machine}"
            )
        for key in record.keys() - _FIELDS:
            extras[key].append(record[key])
    check_extras(source, extras, ("job",))
    names = None
    if type(machines) is int:
        source.check_size(machines=machines)
        names = [f"M{number + 1}" for number in range(machines)]
    chains = _chains(sorted(choices), precedences)
    return Instance.from_jobs(
        ([choices[operation] for operation in chain] for chain in chains), machines=names
    )


def _chains(operations: list[int], precedences: list[Any]) -> list[list[int]]:
    """The jobs, in the order of their first operations. An operation in no precedence is a job by itself."""
    known = set(operations)
    following: dict[int, int] = {}
    preceding: dict[int, int] = {}
    for number, link in enumerate(precedences):
        pair = [link.get("before"), link.get("after")] if isinstance(link, dict) else link
        if (
            not isinstance(pair, list)
            or [type(end) is int and end in known for end in pair[:2]] != [True] * 2
        ):
            raise InputError(f'precedences[{number}] needs two of the operations, "before" and "after"')
        before, after = pair[:2]
        if following.setdefault(before, after) != after or preceding.setdefault(after, before) != before:
            raise InputError(
                f"precedences[{number}]: a job branches or joins here, as in an assembly shop; "
                "noidle's jobs are chains of operations"
            )
    chains = [[operation] for operation in operations if operation not in preceding]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    if stranded := known.difference(*chains):
        raise InputError(f"the precedences of operation {min(stranded)} form a circle")
    return chains


def write(shop: Instance) -> str:
    choices = shop.plant.choices
    options = np.arange(len(choices.ticks)) - choices.offsets[choices.operations]
    columns = (column.tolist() for column in (choices.operations, options, choices.machines, choices.ticks))
    document = {
        "instance": shop.name,
        "format": "fajsp",
        "machines": shop.n_machines,
        "operations": [dict(zip(_FIELDS, row, strict=True)) for row in zip(*columns, strict=True)],
        "precedences": [
            {"before": before, "after": before + 1, "job": job}
            for job, (first, end) in enumerate(pairwise(shop.job_offsets.tolist()))
            for before in range(first, end - 1)
        ],
    }
    return one_row_a_line(document, "operations", "precedences")
