"""The shop that solvers see: whole durations, none of them zero, and no machine without work."""

import attrs
import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.schema.instance import Instance, evolve, has_job_names


@attrs.frozen
class Reduction:
    original: Instance
    shop: Instance

    @staticmethod
    def of(original: Instance) -> "Reduction":
        """A shop without any work reduces to its first operation, one tick long, for predicates to look at."""
        ticks = original.ticks
        if ticks.all() and original.loads.all() and not original.decimals:
            return Reduction(original, original)
        if not ticks.any():
            ticks = (np.arange(len(ticks)) == 0).astype(np.int64)
        kept = ticks > 0
        sizes = np.bincount(original.job_indices[kept], minlength=original.n_jobs)
        used = np.bincount(original.machine_indices[kept], minlength=original.n_machines) > 0
        machines = np.array(original.machines, dtype=object)
        changes = {}
        if has_job_names(original) or not sizes.all():
            changes["job_names"] = np.array(original.job_names, dtype=object)[sizes > 0].tolist()
        shop = evolve(
            original,
            job_offsets=np.concatenate([[0], np.cumsum(sizes[sizes > 0])]),
            machine_indices=(np.cumsum(used) - 1)[original.machine_indices[kept]],
            ticks=ticks[kept],
            decimals=0,
            machines=machines[used].tolist(),
            no_idle=machines[used & original.no_idle_mask].tolist(),
            **changes,
        )
        return Reduction(original, shop)

    def restrict(self, starts: Ints) -> Ints:
        """The reduced shop's part of the original's start times."""
        return starts[self.original.ticks > 0]

    def expand(self, starts: Ints) -> Ints:
        """Start times for the original: a zero-length operation happens as its predecessor ends."""
        original = self.original
        if len(starts) == original.n_operations:
            return starts
        kept = original.ticks > 0
        ends = np.zeros(original.n_operations, dtype=np.int64)
        ends[kept] = starts + self.shop.ticks
        anchors = kept.copy()
        anchors[original.job_offsets[:-1]] = True
        latest_anchor = np.maximum.accumulate(np.where(anchors, np.arange(len(kept)), 0))
        return ends[latest_anchor] - original.ticks
