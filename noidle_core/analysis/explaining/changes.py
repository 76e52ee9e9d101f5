"""A new schedule beside an old plan."""

import numpy as np

from noidle_core.analysis.verification.as_run import with_baseline
from noidle_core.analysis.verification.records import Placed
from noidle_core.basics.times import Time, from_ticks
from noidle_core.schema.figures import Figures, decimals_of
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import TERMS
from noidle_core.schema.reshaping import selected
from noidle_core.schema.result import Changes
from noidle_core.schema.schedule import Entry, Schedule, figures_of


def compared(old: Placed, plan: Schedule) -> tuple[Schedule, Changes]:
    """The same schedule with the old rows as its baseline, so that charts can show what has moved."""
    shop = with_old_rows(plan.instance, old)
    starts = plan.starts * 10 ** (shop.decimals - plan.instance.decimals)
    plan = Schedule(shop, starts, plan.objective, plan.machine_indices, plan.resource_indices)
    return plan, changes_from(old, plan)


def with_old_rows(shop: Instance, old: Placed) -> Instance:
    """It may lack the finished steps that the old plan's shop has, and may have facts, which do not move."""
    jobs, rows = {name: job for job, name in enumerate(shop.job_names)}, dict[int, Entry]()
    is_fact = shop.plant.facts.mask(shop.n_operations)
    for index, row in old.rows.items():
        own = int(old.shop.job_indices[index])
        if (job := jobs.get(old.shop.job_names[own])) is not None:
            place = int(shop.job_offsets[job + 1] - old.shop.job_offsets[own + 1]) + index
            rows |= {place: row} if place >= shop.job_offsets[job] and not is_fact[place] else {}
    return with_baseline(shop, rows)


def changes_from(old: Placed, plan: Schedule) -> Changes:
    """The old plan is measured as it is written, against today's dates, on the jobs for which it has all rows."""
    shop, before = plan.instance, _as_written(with_baseline(old.shop, old.rows))
    wanted = plan.objective.terms - {"drift"} | {"makespan"}
    wanted |= {"tardiness", "late-jobs"} if len(shop.plant.dues.given) else set()
    terms = {
        term: (_term(before, term) if before else None, plan.term(term)) for term in TERMS if term in wanted
    }
    was_late = dict(zip(before.shop.job_names, (before.lateness > 0).tolist(), strict=True)) if before else {}
    is_late = dict(zip(shop.job_names, (figures_of(plan).lateness > 0).tolist(), strict=True))
    known = {old.shop.job_names[job] for job in old.shop.job_indices[list(old.rows)]}
    return Changes(
        terms=terms,
        late=tuple(job for job, late in is_late.items() if late and not was_late.get(job)),
        on_time=tuple(job for job, late in is_late.items() if not late and was_late.get(job)),
        added=tuple(job for job in shop.job_names if job not in known),
        dropped=tuple(dict.fromkeys(row.job for row in old.strays if row.job not in is_late)),
    )


def _as_written(shop: Instance) -> Figures | None:
    old, offsets = shop.plant.baseline, shop.job_offsets.tolist()
    counts = np.bincount(shop.job_indices[old.operations], minlength=shop.n_jobs)
    if not len(whole := np.flatnonzero(counts == np.diff(offsets))):
        return None
    shop = selected(shop, [range(offsets[job], offsets[job + 1]) for job in whole])
    old = shop.plant.baseline
    machines = np.where(old.machines < 0, shop.machine_indices, old.machines)
    return Figures(shop, machines, old.starts, old.starts + old.lengths)


def _term(figures: Figures, term: str) -> Time:
    return from_ticks(max(0, figures[term]), decimals_of(term, figures.shop))
