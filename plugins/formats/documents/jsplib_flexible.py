"""ScheduleOpt's layout for flexible shops: the options of numbered operations, and precedences between them."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from noidle_core import InputError, Instance, Source

from ..json_documents import check_extras, one_row_a_line
from ..precedence_graphs import precedences_of, shop_of_graph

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
    return shop_of_graph(choices, _pairs(choices.keys(), precedences), names)


def _pairs(known: Collection[int], precedences: list[Any]) -> Iterator[tuple[int, int]]:
    for number, link in enumerate(precedences):
        pair = [link.get("before"), link.get("after")] if isinstance(link, dict) else link
        if (
            not isinstance(pair, list)
            or [type(end) is int and end in known for end in pair[:2]] != [True] * 2
        ):
            raise InputError(f'precedences[{number}] needs two of the operations, "before" and "after"')
        yield pair[0], pair[1]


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
            {"before": before, "after": after, "job": int(shop.job_indices[after])}
            for before, after in precedences_of(shop)
        ],
    }
    return one_row_a_line(document, "operations", "precedences")
