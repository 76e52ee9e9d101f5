"""Spreadsheets, as `csv` and `xlsx`: a long table with a row for each operation, or a wide one for each job."""

import warnings
from decimal import Decimal

import numpy as np

from noidle_core import Format, InputError, Instance, NoidleWarning, Source, Table, hookimpl

from ..json_documents import is_json
from ..names import lookalikes

_ROWS_TO_LOOK_AT = 60


def detect_csv(source: Source) -> float:
    if not source.text or is_json(source):
        return 0
    from .headings import find_header

    header = find_header(source.tables(_ROWS_TO_LOOK_AT)[0])
    return 0 if header is None else header.confidence


def detect_xlsx(source: Source) -> float:
    return 0.9 * source.data.startswith(b"PK\x03\x04")


def read(source: Source) -> list[Instance]:
    from .reader import read

    return read(source)


def _rows(shop: Instance) -> list[tuple[object, ...]]:
    if clash := lookalikes(shop.machines):
        raise InputError(f"{clash[1]}; rename one")
    for names in (shop.job_names, shop.machines):
        stored = [Table.stored_name(name) for name in names]
        if len({*stored, ""}) <= len(names):
            raise InputError("without their outer spaces and control characters, names are empty or the same")
        if changed := next((name for name, cell in zip(names, stored, strict=True) if name != cell), None):
            message = (
                f"a cell holds no outer spaces or control characters; names such as {changed!r} lose them"
            )
            warnings.warn(NoidleWarning(message), stacklevel=1)
    steps = np.arange(1, shop.n_operations + 1) - shop.job_offsets[shop.job_indices]
    durations = {
        ticks: Decimal(f"{ticks}e-{shop.decimals}")
        if ticks % 10**shop.decimals
        else ticks // 10**shop.decimals
        for ticks in np.unique(shop.ticks).tolist()
    }
    columns = (column.tolist() for column in (shop.job_indices, steps, shop.machine_indices, shop.ticks))
    return [
        ("job", "step", "machine", "duration"),
        *(
            (shop.job_names[job], step, shop.machines[machine], durations[ticks])
            for job, step, machine, ticks in zip(*columns, strict=True)
        ),
    ]


@hookimpl
def noidle_formats() -> list[Format]:
    holds = ["job names", "machine names", "decimals"]
    return [
        Format(
            name="csv",
            summary="A table with a row for each operation, or for each job",
            detect=detect_csv,
            read=read,
            write=lambda shop: Table.to_csv(_rows(shop)),
            extensions=[".csv"],
            holds=holds,
        ),
        Format(
            name="xlsx",
            summary="The same tables in a workbook",
            detect=detect_xlsx,
            read=read,
            write=lambda shop: Table.to_xlsx(_rows(shop), "operations"),
            extensions=[".xlsx"],
            holds=holds,
        ),
    ]
