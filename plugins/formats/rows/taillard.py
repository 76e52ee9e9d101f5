"""Taillard's job-shop layout: a matrix of durations, then one of machines, counted from 1. A row is a job."""

import re

import numpy as np

from noidle_core import Format, InputError, Instance, Source, hookimpl

from ..arrays.roles import role_of
from .flow_shops import OPEN_SHOP, TIMES_LABEL, refuse_open_shop
from .number_rows import NumberRows, confidence, format_rows, is_marked_orlib

_MACHINES = r"machines?\s*:?"


def detect(source: Source) -> float:
    return confidence(source, _read_one, _resemblance)


def _resemblance(rows: NumberRows) -> float:
    if is_marked_orlib(rows) or len(rows) < 2 or not 2 <= rows.widths[0] <= 6:
        return 0
    if any(re.fullmatch(r"(?i)times\s*:?|machines\s*:?", text) for text in rows.prose.values()):
        return 0.85
    return 0.62 if rows.widths[1] == rows.row(0)[1] else 0.2


def read(source: Source) -> list[Instance]:
    return NumberRows(source).instances(_read_one)


def _read_one(rows: NumberRows, header: int) -> tuple[Instance, int]:
    jobs, machines = rows.header(header, range(2, 7))
    rows.check_size(header, jobs * machines, machines)
    tops = header + 1, header + 1 + jobs
    is_swapped = _are_routes_first(rows, tops, machines)
    kinds = ("machines", "durations") if is_swapped else ("durations", "machines")
    blocks = {
        kind: rows.matrix(top, jobs, machines, kind, _label_pattern(rows, top, kind))
        for top, kind in zip(tops, kinds, strict=True)
    }
    times, routes = blocks["durations"], blocks["machines"]
    # This layout is not Taillard's, so neither way of counting is the usual one.
    first = 0 if is_swapped and not rows.values[routes].all() else 1
    refuse_open_shop(rows, header)
    if _has_open_shop_labels(rows, header):
        advice = 'if it is a job shop after all, label the durations "Times"'
        raise rows.error(header, f"by Taillard's labels, {OPEN_SHOP}; {advice}")
    shop = Instance(
        job_offsets=np.arange(jobs + 1) * machines,
        ticks=rows.durations(times),
        machine_indices=rows.machines(routes, machines, first),
        machines=machines,
    )
    return shop, header + 1 + 2 * jobs


def _label(rows: NumberRows, top: int) -> str:
    return ["", *rows.text_before(top)][-1] if top <= len(rows) else ""


def _label_pattern(rows: NumberRows, top: int, kind: str) -> str:
    usual = TIMES_LABEL if kind == "durations" else _MACHINES
    label = _label(rows, top)
    return f"{usual}|{re.escape(label)}" if role_of(label) == kind and label[0].isalpha() else usual


def _are_routes_first(rows: NumberRows, tops: tuple[int, int], machines: int) -> bool:
    """By the labels of the blocks, or else if only the first has each machine once in each row."""
    upper, lower = tops
    end = 2 * lower - upper
    roles = [role_of(_label(rows, top)) for top in tops]
    if roles == ["machines", "durations"]:
        return True
    if roles[0] == "durations" or roles[1] == "machines" or end > len(rows):
        return False
    if machines < 2 or (rows.widths[upper:end] != machines).any():
        return False
    one, other = rows.values[rows.offsets[upper] : rows.offsets[end]].reshape(2, -1, machines)
    are_routes = any((np.sort(one) == np.arange(machines) + first).all() for first in (0, 1))
    return are_routes and bool(other.max() > machines)


def _has_open_shop_labels(rows: NumberRows, header: int) -> bool:
    """Taillard's open shops have the numbers of his job shops, under "processing times :" instead of "Times"."""
    label = " ".join(rows.text_before(header + 1))
    return label == "processing times :" or ("processing" in label.lower() and rows.widths[header] == 6)


def write(shop: Instance) -> str:
    sizes = np.diff(shop.job_offsets)
    if (sizes != shop.n_machines).any():
        job = int((sizes != shop.n_machines).argmax())
        raise InputError(
            f'each job needs as many operations as there are machines ({shop.n_machines}), and "{shop.job_names[job]}" '
            f"has {sizes[job]}; orlib can hold it"
        )
    return (
        f"Nb of jobs, Nb of Machines\n{shop.n_jobs} {shop.n_machines}\n"
        f"Times\n{format_rows(shop.ticks, shop.job_offsets)}"
        f"Machines\n{format_rows(shop.machine_indices + 1, shop.job_offsets)}"
    )


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="taillard",
            summary="Taillard's job shops: a matrix of durations, then one of machines (from 1)",
            detect=detect,
            read=read,
            write=write,
            extensions=[".taillard", ".tai"],
            suffix=".txt",
            holds=["unused machines"],
        )
    ]
