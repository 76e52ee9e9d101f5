"""The format of Birgin et al. for flexible job shops with a precedence graph. Everything counts from 0.

The header counts operations, precedences and machines. A row for each precedence follows, and then one for each
operation: its number of choices, and as many pairs of a machine and a duration.
"""

import numpy as np

from noidle_core import Format, InputError, Instance, Source, hookimpl

from ..precedence_graphs import precedences_of, shop_of_graph
from .number_rows import NumberRows, confidence, format_rows


def detect(source: Source) -> float:
    return confidence(source, _read_one, _resemblance)


def _resemblance(rows: NumberRows) -> float:
    if len(rows) < 2 or rows.widths[0] != 3 or rows.widths[-1] != 1 + 2 * rows.row(len(rows) - 1)[0]:
        return 0
    operations, arcs, _ = rows.row(0).tolist()
    return 0.75 if (rows.widths[1] == 2 if arcs else len(rows) == 1 + operations) else 0


def read(source: Source) -> list[Instance]:
    return NumberRows(source).instances(_read_one)


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    if rows.widths[header] != 3:
        raise rows.error(header, "expected the numbers of operations, precedences and machines")
    operations, arcs, machines = rows.row(header).tolist()
    if min(operations, machines) < 1 or arcs < 0:
        raise rows.error(header, "a shop needs an operation and a machine")
    rows.source.check_size(operations, machines)
    first, end = header + 1 + arcs, header + 1 + arcs + operations
    rows.block(header + 1, arcs + operations, "precedences and operations")
    for row in header + 1 + np.flatnonzero(rows.widths[header + 1 : first] != 2)[:1]:
        raise rows.error(row, "expected a precedence: two operations")
    counts = rows.values[rows.offsets[first:end]]
    for row in first + np.flatnonzero((counts < 1) | (rows.widths[first:end] != 1 + 2 * counts))[:1]:
        raise rows.error(row, "expected a number of choices, and as many pairs of a machine and a duration")
    places = np.arange(rows.offsets[header + 1], rows.offsets[first])
    ends = rows.values[places]
    rows.require(
        (ends >= 0) & (ends < operations),
        places,
        f"there is no operation {{}}; they count from 0 to {operations - 1}",
    )
    places = np.delete(
        np.arange(rows.offsets[first], rows.offsets[end]), rows.offsets[first:end] - rows.offsets[first]
    )
    hosts, ticks = rows.machines(places[::2], machines, first=0), rows.durations(places[1::2])
    choices: dict[int, dict[int, int]] = {operation: {} for operation in range(operations)}
    owners = np.repeat(np.arange(operations), counts)
    for operation, host, length in zip(owners.tolist(), hosts.tolist(), ticks.tolist(), strict=True):
        if choices[operation].setdefault(host, length) != length:
            raise rows.error(first + operation, f"this operation already has another time on machine {host}")
    try:
        pairs = zip(ends[::2].tolist(), ends[1::2].tolist(), strict=True)
        return shop_of_graph(choices, pairs, [f"M{number + 1}" for number in range(machines)]), end
    except InputError as error:
        raise rows.error(header, str(error)) from None


def write(shop: Instance) -> str:
    choices, precedences = shop.plant.choices, precedences_of(shop)
    pairs = np.column_stack([choices.machines, choices.ticks]).ravel()
    values = np.insert(pairs, 2 * choices.offsets[:-1], np.diff(choices.offsets))
    lines = [
        f"{shop.n_operations} {len(precedences)} {shop.n_machines}",
        *(f"{one} {other}" for one, other in precedences),
    ]
    return "\n".join([*lines, format_rows(values, 2 * choices.offsets + np.arange(len(choices.offsets)))])


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="fajsp",
            summary="Flexible job shops with a precedence graph, as Birgin et al. write them",
            detect=detect,
            read=read,
            write=write,
            suffix=".txt",
            holds=["unused machines", "choice", "link"],
        )
    ]
