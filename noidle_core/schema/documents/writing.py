"""From an instance to its document. All times are plain numbers."""

from decimal import Decimal
from typing import Any

import attrs

from noidle_core.basics.times import from_ticks, json_number
from noidle_core.schema.documents.shape import FORMAT, JOB_FIELDS, KEYS, has_details, version_of
from noidle_core.schema.rules.downtime import Hours
from noidle_core.schema.views import Job, Operation


def to_document(shop: Any, *, keeps_hours: bool = True) -> dict[str, Any]:
    """`shop` is an Instance, whose methods call this."""
    head = {
        "format": FORMAT,
        "version": version_of(shop),
        "name": shop.name,
        **({"start": shop.calendar.text(0)} if shop.start else {}),
        **({"unit": shop.unit} if shop.unit else {}),
        "machines": list(shop.machines),
        "no_idle": list(shop.no_idle),
    }
    if shop.is_plain and not has_details(shop):
        return head | {"jobs": _plain_jobs(shop)}
    downtime = shop.stated_downtime if keeps_hours else shop.downtime
    records = {
        "changeovers": shop.changeovers,
        "downtime": [each for each in downtime if not isinstance(each, Hours)],
        "hours": [each for each in downtime if isinstance(each, Hours)],
        "campaigns": shop.campaigns,
        "batches": shop.batches,
        "links": shop.links,
    }
    rules = {kind: [*map(_record, each)] for kind, each in records.items()}
    extras = {
        "permutation": "permutation" in shop.rules,
        "resources": [{"name": name, "capacity": json_number(most)} for name, most in shop.resources.items()],
        "needs": [
            {"machine": machine, **_record(need)} for machine, needs in shop.needs.items() for need in needs
        ],
        "pauses": list(shop.pauses),
        **rules,
    }
    return (
        head
        | {key: value for key, value in extras.items() if value}
        | {"jobs": [*map(_plant_job, shop.jobs)]}
    )


def _plain_jobs(shop: Any) -> list[dict[str, Any]]:
    ticks = shop.ticks.tolist()
    durations = {length: json_number(from_ticks(length, shop.decimals)) for length in set(ticks)}
    operations = [
        {"machine": shop.machines[machine], "duration": durations[length]}
        for machine, length in zip(shop.machine_indices.tolist(), ticks, strict=True)
    ]
    offsets = shop.job_offsets.tolist()
    return [
        {"name": name, "operations": operations[offsets[job] : offsets[job + 1]]}
        for job, name in enumerate(shop.job_names)
    ]


def _plant_job(job: Job) -> dict[str, Any]:
    usual = Job(job.name, ())
    given = {
        field: _value(getattr(job, field))
        for field in JOB_FIELDS
        if getattr(job, field) != getattr(usual, field)
    }
    return {
        "name": job.name,
        **given,
        **_details(job),
        "operations": [*map(_plant_operation, job.operations)],
    }


def _plant_operation(operation: Operation) -> dict[str, Any]:
    options = [
        {"machine": machine, "duration": json_number(duration)} for machine, duration in operation.choices
    ]
    wait = {"wait": _record(operation.wait)} if operation.wait else {}
    needs = {KEYS["needs"]: [*map(_record, operation.needs)]} if operation.needs else {}
    pin = _record(operation.pin) if operation.pin else {}
    return {
        **(options[0] if len(options) == 1 else {"choices": options}),
        **needs,
        **pin,
        **wait,
        **_details(operation),
    }


def _details(owner: Job | Operation) -> dict[str, Any]:
    return {"details": dict(owner.details)} if owner.details else {}


def _record(record: Any) -> dict[str, Any]:
    return {
        KEYS.get(key, key): _value(value) for key, value in attrs.asdict(record).items() if value is not None
    }


def _value(value: object) -> object:
    return (
        json_number(value)
        if isinstance(value, Decimal)
        else list(value)
        if isinstance(value, tuple)
        else value
    )
