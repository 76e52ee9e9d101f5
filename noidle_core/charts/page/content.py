"""What a page says about a schedule: the figures at its head, and the data that script/plan.js reads."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

import numpy as np

from noidle_core.analysis.sharing import loads_of, uses_of
from noidle_core.basics.arrays import Ints
from noidle_core.basics.calendar import UNITS
from noidle_core.basics.errors import printable
from noidle_core.basics.time_words import MONTHS, WEEKDAYS
from noidle_core.basics.times import Time, from_ticks, time_text
from noidle_core.charts import clock_axis
from noidle_core.charts.marks import JOB_COLOURS, LOAD_COLOUR, Spans, marks_of
from noidle_core.schema.objective import Status, level_of, spelled
from noidle_core.schema.result import Result
from noidle_core.schema.schedule import Schedule, figures_of

_MEANINGS = {Status.OPTIMAL: ": no plan is better", Status.FEASIBLE: ": a better plan may exist"}


def figures(schedule: Schedule, result: Result | None) -> Iterator[tuple[str, str]]:
    shop, levels = schedule.instance, schedule.objective.levels
    bounds: Iterable[Time | None] = result.bound if result and result.bound else [None] * len(levels)
    if result:
        yield "status", f"{result.status}{_MEANINGS.get(result.status, '')}"
    for level, value, bound in zip(levels, schedule.value, bounds, strict=True):
        yield spelled([level]), time_text(value) + ("" if bound is None else f" (bound {time_text(bound)})")
    if level_of(schedule.objective, "makespan") is None:
        yield "makespan", time_text(schedule.makespan)
    if shop.no_idle and level_of(schedule.objective, "idle") is None:
        yield "idle time", time_text(schedule.idle_time)
    if len(shop.plant.dues.given):
        yield "late jobs", f"{(figures_of(schedule).lateness > 0).sum():,} of {shop.n_jobs:,}"
    if calendar := clock_axis.clock_of(schedule):
        yield "runs", f"{calendar.text(0)} to {calendar.text(schedule.makespan)}"
    if shop.unit:
        yield "unit", shop.unit


def data(schedule: Schedule) -> dict[str, Any]:
    """Times are ticks, whose 15 digits a script holds exactly."""
    shop, plant, marks = schedule.instance, schedule.instance.plant, marks_of(schedule)

    def dates(ticks: Ints, unset: int) -> list[int | None]:
        return [None if each == unset else each for each in ticks.tolist()]

    return {
        "decimals": shop.decimals,
        "unit": shop.unit,
        "clock": _clock(schedule),
        "colours": JOB_COLOURS,
        "length": int(schedule.ends.max()),
        "machines": {"names": [*map(printable, shop.machines)], "noIdle": shop.no_idle_mask.tolist()},
        "jobs": {
            "names": [*map(printable, shop.job_names)],
            "offsets": shop.job_offsets.tolist(),
            "releases": dates(plant.releases.ticks, 0),
            "dues": dates(plant.dues.ticks, plant.never),
            "deadlines": dates(plant.deadlines.ticks, plant.never),
            "weights": [time_text(from_ticks(each, plant.weights.decimals)) for each in plant.weights.units],
            "families": plant.families.indices.tolist(),
        },
        "families": [*map(printable, plant.families.names)],
        "campaigns": plant.campaigns.operations,
        "operations": _columns(Spans(schedule.machine_indices, schedule.starts, schedule.ends)),
        "idle": _columns(marks.idle),
        "changeover": _columns(marks.changeovers),
        "downtime": _columns(marks.downtime),
        **_sharing(schedule),
    }


def _sharing(schedule: Schedule) -> dict[str, Any]:
    plant, loads = schedule.instance.plant, loads_of(schedule)
    resources = [
        {
            "name": printable(name),
            "capacity": use.capacity,
            **{field: getattr(use, field).tolist() for field in ("times", "used", "away")},
        }
        for name, use in zip(plant.resources.names, uses_of(schedule), strict=True)
    ]
    found: dict[str, Any] = {
        "pauses": plant.pauses.machines.tolist(),
        "loads": [load._asdict() for load in loads.values()],
        "loadColour": loads and LOAD_COLOUR,
        "links": np.column_stack([plant.links.befores, plant.links.afters]).tolist(),
        "pins": plant.pins.operations.tolist(),
        "resources": resources,
        "amountDecimals": plant.resources.decimals,
        "taken": [[each for each in row if each >= 0] for row in schedule.resource_indices.tolist()]
        if resources
        else [],
    }
    return {key: value for key, value in found.items() if value}


def _columns(spans: Spans) -> dict[str, list[int]]:
    return {name: column.tolist() for name, column in spans._asdict().items()}


def _clock(schedule: Schedule) -> dict[str, Any] | None:
    calendar = clock_axis.clock_of(schedule)
    if not (calendar and calendar.start and calendar.unit):
        return None
    return {
        "origin": (calendar.start - datetime.min).total_seconds(),
        "secondsAUnit": UNITS[calendar.unit],
        "steps": clock_axis.STEPS,
        "weekdays": WEEKDAYS,
        "months": MONTHS,
    }
