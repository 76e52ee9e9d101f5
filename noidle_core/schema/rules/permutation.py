"""Permutation: a flow shop without choices keeps one job order on all machines."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.basics.errors import listed, quoted
from noidle_core.schema.rules.choices import Choices
from noidle_core.schema.rules.part import blamed


def check_flow_shop(
    machines: Sequence[str], jobs: Sequence[str], job_indices: Ints, choices: Choices
) -> None:
    """Jobs may skip machines, but all pass them in one direction."""
    advice = "leave out permutation to let each machine have its own order"
    if choices.are_open:
        job = jobs[job_indices[np.diff(choices.offsets).argmax()]]
        raise blamed(
            "permutation",
            f"permutation needs a flow shop without choices, but job {quoted(job)} has one; {advice}",
        )
    visits, in_one_job = choices.machines, np.diff(job_indices) == 0
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for step in np.unique((visits[:-1] * len(machines) + visits[1:])[in_one_job]).tolist():
        sorter.add(step % len(machines), step // len(machines))
    try:
        sorter.prepare()
    except CycleError as error:
        circle = listed(machines[machine] for machine in error.args[1])
        raise blamed(
            "permutation", f"permutation needs a flow shop, but the routes go round: {circle}; {advice}"
        ) from None
