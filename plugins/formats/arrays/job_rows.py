"""A shop as rows of text, one for each job, for the writers to put between their brackets."""

import warnings
from itertools import pairwise

import numpy as np

from noidle_core import InputError, Instance, NoidleWarning


def job_rows(shop: Instance, template: str) -> list[str]:
    """Each operation fills the template with its machine (from 0) and its duration."""
    steps = [*map(template.format, shop.machine_indices.tolist(), shop.ticks.tolist())]
    return [", ".join(steps[first:end]) for first, end in pairwise(shop.job_offsets.tolist())]


def check_rectangular(shop: Instance, model: str) -> None:
    """`model` is the usual reader of the file, which sizes its arrays by the number of machines."""
    sizes = np.diff(shop.job_offsets)
    if (sizes != sizes[0]).any():
        job = int((sizes != sizes[0]).argmax())
        raise InputError(
            f'all jobs need equally many operations, but "{shop.job_names[0]}" has {sizes[0]} and '
            f'"{shop.job_names[job]}" has {sizes[job]}; jobs-data and orlib can hold it'
        )
    if sizes[0] != shop.n_machines:
        message = (
            f"{model} will reject this file: it needs as many operations in each job as there are "
            f"machines ({shop.n_machines}), and these jobs have {sizes[0]}"
        )
        warnings.warn(NoidleWarning(message), stacklevel=1)
