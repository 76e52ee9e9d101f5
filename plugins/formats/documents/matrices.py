"""JSON with a matrix of machines and one of durations, under whatever keys."""

from itertools import pairwise

from noidle_core import Format, Instance, Source, hookimpl

from ..arrays import json_arrays
from ..json_documents import one_row_a_line


def detect(source: Source) -> float:
    return 0.8 * (json_arrays.deepest(source) == 2)


def write(shop: Instance) -> str:
    borders = list(pairwise(shop.job_offsets.tolist()))
    matrices = {
        key: [values[first:end] for first, end in borders]
        for key, values in (("machines", shop.machine_indices.tolist()), ("durations", shop.ticks.tolist()))
    }
    sizes = {"name": shop.name, "n_jobs": shop.n_jobs, "n_machines": shop.n_machines}
    return one_row_a_line(sizes | matrices, *matrices)


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="matrices",
            summary="JSON with a matrix of machines and one of durations",
            detect=detect,
            read=json_arrays.read,
            write=write,
            suffix=".json",
            holds=["unused machines"],
        )
    ]
