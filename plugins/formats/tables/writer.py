"""Writes a shop as a long table, and a plant's machines and rules as further sheets."""

import warnings
from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal

import numpy as np

from noidle_core import Downtime, Hours, InputError, Instance, Job, NoidleWarning, Table

from ..names import lookalikes, spaced_alike
from .dates import has_digits_of_a_date
from .route_text import as_alternatives, is_bracketed, likely_list
from .totals import is_total
from .vocabulary import DASHES, EXACT

Rows = list[Sequence[object]]

_HEADINGS = ("job", "step", "machine", "duration")
_FURTHER = ("wait", "max wait", "release", "due", "deadline", "weight", "family")


def to_csv(shop: Instance) -> bytes:
    return Table.to_csv(_operations(shop))


def to_xlsx(shop: Instance) -> bytes:
    sheets = {title: rows for title, rows in _further_sheets(shop) if len(rows) > 1}
    return Table.to_xlsx(_operations(shop), "operations", sheets)


def _operations(shop: Instance) -> Rows:
    _check_names(shop)
    rows = _plain_rows(shop) if shop.is_plain else _plant_rows(shop)
    machines = [*map(Table.stored_name, shop.machines)]
    is_odd = any(is_bracketed(name) or is_total(name) for name in machines)
    doubts = {
        "job": lookalikes(map(Table.stored_name, shop.job_names)),
        "machine": is_odd or spaced_alike(machines) or likely_list(machines),
    }
    return _marked(shop, rows, [heading for heading, doubt in doubts.items() if doubt])


def _marked(shop: Instance, rows: Rows, doubted: list[str]) -> Rows:
    """With a mark on the headings of the columns that the reader would doubt, such as numbers that look like dates."""
    for column, heading in enumerate(rows[0]):
        if heading in ("release", "due", "deadline", "start", "end"):
            numbers = {cell for row in rows if isinstance(cell := row[column], int | Decimal)}
            texts = (f"{float(number):.15g}" for number in numbers)
            if any(has_digits_of_a_date(text) or (shop.start and text[:5].isdecimal()) for text in texts):
                doubted.append(str(heading))
    rows[0] = [f"{heading} {EXACT}" if heading in doubted else heading for heading in rows[0]]
    return rows


def _check_names(shop: Instance) -> None:
    if clash := lookalikes(shop.machines):
        raise InputError(f"{clash[1]}; rename one")
    families = () if shop.is_plain else shop.plant.families.names
    if dashes := set(families).difference(shop.job_names).intersection(DASHES):
        raise InputError(f'the family "{min(dashes)}" would read back as none; rename it')
    for names in (shop.job_names, shop.machines, families):
        stored = [Table.stored_name(name) for name in names]
        if len({*stored, ""}) <= len(names):
            raise InputError("without their outer spaces and control characters, names are empty or the same")
        if changed := next((name for name, cell in zip(names, stored, strict=True) if name != cell), None):
            message = (
                f"a cell holds no outer spaces or control characters; names such as {changed!r} lose them"
            )
            warnings.warn(NoidleWarning(message), stacklevel=1)


def _plain_rows(shop: Instance) -> Rows:
    steps = np.arange(1, shop.n_operations + 1) - shop.job_offsets[shop.job_indices]
    durations = {
        ticks: Decimal(f"{ticks}e-{shop.decimals}")
        if ticks % 10**shop.decimals
        else ticks // 10**shop.decimals
        for ticks in np.unique(shop.ticks).tolist()
    }
    jobs, machines = shop.job_names, [as_alternatives([name]) for name in shop.machines]
    columns = (column.tolist() for column in (shop.job_indices, steps, shop.machine_indices, shop.ticks))
    rows = zip(*columns, strict=True)
    return [
        _HEADINGS,
        *((jobs[job], step, machines[machine], durations[ticks]) for job, step, machine, ticks in rows),
    ]


def _plant_rows(shop: Instance) -> Rows:
    """A choice has a row for each machine. Only a job's first row has its dates, so that they can be edited there."""
    rows: Rows = []
    for job in shop.jobs:
        facts = _facts(shop, job)
        for operation in job.operations:
            waits = (operation.wait.least, operation.wait.most) if operation.wait else (None, None)
            for machine, duration in operation.choices:
                rows.append((job.name, operation.step, as_alternatives([machine]), duration, *waits, *facts))
                facts = (None,) * len(facts)
    return _without_empty_columns([(*_HEADINGS, *_FURTHER), *rows])


def _facts(shop: Instance, job: Job) -> tuple[object, ...]:
    dates = (
        None if time is None else _moment(shop, time) for time in (job.release or None, job.due, job.deadline)
    )
    return *dates, None if job.weight == 1 else job.weight, None if job.family == job.name else job.family


def _moment(shop: Instance, time: int | Decimal) -> object:
    """A date, if a cell gives it back as the same number."""
    try:
        moment = shop.calendar.clock(time) if shop.start else None
    except InputError:
        return time
    return moment if moment and not moment.microsecond and shop.calendar.moment(moment) == time else time


def _without_empty_columns(rows: Rows) -> Rows:
    filled = [column for column in range(len(rows[0])) if any(row[column] is not None for row in rows[1:])]
    return [[row[column] for column in filled] for row in rows]


def _further_sheets(shop: Instance) -> Iterator[tuple[str, Rows]]:
    if shop.is_plain and not shop.unit:
        return
    no_idle, cell = set(shop.no_idle), {name: as_alternatives([name]) for name in shop.machines}
    hours: dict[str, list[str | None]] = {name: [] for name in shop.machines}
    spans: list[Downtime] = []
    for each in shop.stated_downtime:
        if isinstance(each, Hours):
            hours[each.machine].append(each.hours)
        else:
            spans.append(each)
    machines = (
        (cell[name], "yes" if name in no_idle else "no", text)
        for name in shop.machines
        for text in hours[name] or [None]
    )
    yield "machines", _without_empty_columns([("machine", "no-idle", "hours"), *machines])
    changeovers = (
        (cell[each.machine], each.from_family, each.to_family, each.duration) for each in shop.changeovers
    )
    yield "changeovers", [("machine", "from", "to", "duration"), *changeovers]
    downtime: Rows = [("machine", "start", "end", "every", "times", "within hours")]
    for span in spans:
        is_within = hours[span.machine] and span.every == shop.calendar.duration(timedelta(weeks=1))
        moments = _moment(shop, span.start), _moment(shop, span.end)
        downtime.append((cell[span.machine], *moments, span.every, span.times, "yes" if is_within else None))
    if not any(row[-1] for row in downtime[1:]):
        downtime = [row[:-1] for row in downtime]
    yield "downtime", _marked(shop, downtime, [])
    campaigns = (
        (number, as_alternatives(campaign.machines), position, job)
        for number, campaign in enumerate(shop.campaigns, 1)
        for position, job in enumerate(campaign.jobs, 1)
    )
    yield "campaigns", [("campaign", "machine", "position", "job"), *campaigns]
    settings = {"start": shop.start, "unit": shop.unit, "permutation": "permutation" in shop.rules and "yes"}
    yield "settings", [("setting", "value"), *(setting for setting in settings.items() if setting[1])]
