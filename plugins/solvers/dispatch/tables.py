"""A plant as the kernel reads it.

Operation `n` is a dummy that stands for "none": it ends at 0 and starts at FAR, so that it never binds.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle_core import Instance

from ..shared.changeovers import ChangeoverTable, changeover_table
from ..shared.compiled import Ints
from ..shared.stages import Stages
from . import tuning

FAR = 2**58
FREE, PACKED, PULLED, HELD = range(4)  # how a machine's idle time is taken out; HELD only in the last sweep

# `least` and `most` are the wait before it; for a job's first operation, `least` is the release.
OPERATION = np.dtype(
    [
        *((name, "i8") for name in ("least", "most")),
        *((name, "u4") for name in ("job", "before", "after", "options", "count", "stage")),
        *((name, "u4") for name in ("family", "leader", "follower")),
    ]
)
OPTION = np.dtype([("ticks", "i8"), ("machine", "u8")])
JOB = np.dtype(
    [("release", "i8"), ("deadline", "i8"), ("due", "i8"), ("weight", "f8"), ("first", "u4"), ("last", "u4")]
)
MACHINE = np.dtype(
    [("changes_over", "u4"), ("span", "u4"), ("stage", "u4"), ("mode", "u2"), ("no_idle", "u2")]
)
SPAN = np.dtype([("start", "i8"), ("end", "i8")])


class Tables(NamedTuple):
    operations: NDArray[Any]
    options: NDArray[Any]
    jobs: NDArray[Any]
    machines: NDArray[Any]
    spans: NDArray[Any]  # each machine's downtime, closed by one that never comes
    changeovers: ChangeoverTable
    borders: Ints  # of the stages, in the order of dispatch
    visits: NDArray[np.uint32]  # by stage and job: its operation, where no job comes twice
    packed: Ints  # the machines that are packed after their stage, in order of the stages
    casts: Ints  # the campaigns' first operations


def tables_of(shop: Instance, stages: Stages, packs: bool, horizon: int) -> Tables:
    """`packs` takes idle time out of the no-idle machines even where that delays a job."""
    plant, count = shop.plant, shop.n_operations
    while plant.downtime.count_until(horizon) > tuning.MOST_SPANS:
        horizon //= 2
    machines, spans = _machines(shop, stages, packs, horizon)

    jobs, options = np.zeros(shop.n_jobs, dtype=JOB), np.zeros(len(plant.choices.ticks), dtype=OPTION)
    jobs["release"], jobs["weight"], jobs["due"] = (
        plant.releases.ticks,
        plant.weights.units,
        np.minimum(plant.dues.ticks, FAR),
    )
    jobs["deadline"] = np.minimum(plant.deadlines.ticks, horizon if plant.downtime.cycle[1] else FAR)
    jobs["first"], jobs["last"] = shop.job_offsets[:-1], shop.job_offsets[1:] - 1
    options["ticks"], options["machine"] = plant.choices.ticks, plant.choices.machines
    visits = np.full((len(stages.is_flow), shop.n_jobs), count, dtype=np.uint32)
    in_flow = np.flatnonzero(stages.is_flow[stages.of_operation])
    visits[stages.of_operation[in_flow], shop.job_indices[in_flow]] = in_flow
    packed = np.flatnonzero(machines["mode"] == PACKED)
    return Tables(
        operations=_operations(shop, stages),
        options=options,
        jobs=jobs,
        machines=machines,
        spans=spans,
        changeovers=changeover_table(shop),
        borders=np.append(0, np.cumsum(np.bincount(stages.of_operation, minlength=len(stages.is_flow)))),
        visits=visits,
        packed=packed[np.argsort(machines["stage"][packed], kind="stable")],
        casts=np.array([members[0] for members in plant.campaigns.operations], dtype=np.int64),
    )


def _operations(shop: Instance, stages: Stages) -> NDArray[Any]:
    plant, none = shop.plant, shop.n_operations
    table = np.zeros(none + 1, dtype=OPERATION)
    table["most"], table["leader"], table["follower"] = 4 * FAR, none, none
    real, firsts = table[:-1], shop.job_offsets[:-1]
    real["job"], real["stage"] = shop.job_indices, stages.of_operation
    real["before"], real["after"] = np.arange(none) - 1, np.arange(none) + 1
    real["before"][firsts], real["after"][shop.job_offsets[1:] - 1] = none, none
    real["least"], real["most"] = np.roll(plant.waits.least, 1), np.roll(plant.waits.most, 1)
    real["least"][firsts] = plant.releases.ticks
    real["options"], real["count"] = plant.choices.offsets[:-1], np.diff(plant.choices.offsets)
    real["family"] = plant.families.indices[shop.job_indices]
    for members in map(list, plant.campaigns.operations):
        real["leader"][members], real["follower"][members[:-1]] = members[0], members[1:]
    return table


def _machines(shop: Instance, stages: Stages, packs: bool, horizon: int) -> tuple[NDArray[Any], NDArray[Any]]:
    machines = np.zeros(shop.n_machines, dtype=MACHINE)
    machines["stage"], machines["no_idle"] = stages.of_machine, shop.no_idle_mask
    machines["changes_over"] = shop.plant.changeovers.longest > 0
    modes = np.where(stages.is_flow[stages.of_machine], PACKED, PULLED) if packs else HELD
    machines["mode"] = shop.no_idle_mask * modes
    on, starts, ends = shop.plant.downtime.spans(horizon)
    spans = np.full(len(on) + shop.n_machines, np.array((8 * FAR, 8 * FAR), dtype=SPAN))
    spans["start"][np.arange(len(on)) + on], spans["end"][np.arange(len(on)) + on] = starts, ends
    machines["span"] = np.searchsorted(on, np.arange(shop.n_machines)) + np.arange(shop.n_machines)
    return machines, spans
