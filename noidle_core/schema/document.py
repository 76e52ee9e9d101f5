"""The versioned JSON document of an instance. docs/instance.schema.json publishes its shape."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, TypeVar

import attrs
import cattrs
from cattrs.gen import make_dict_structure_fn, override

from noidle_core.basics.arguments import complaint
from noidle_core.basics.errors import InputError, printable
from noidle_core.basics.times import from_ticks, json_number
from noidle_core.schema import validation
from noidle_core.schema.rules.campaigns import Campaign
from noidle_core.schema.rules.changeovers import Changeover
from noidle_core.schema.rules.downtime import Downtime
from noidle_core.schema.rules.waits import Wait
from noidle_core.schema.views import Job, Operation

FORMAT = "noidle-instance"
PLAIN_VERSION, PLANT_VERSION = 1, 2

_Expected = TypeVar("_Expected")
_JOB_FIELDS = ("release", "deadline", "due", "weight", "family")
_KEYS = {"from_family": "from", "to_family": "to"}


@attrs.define
class _Operation:
    machine: str
    duration: Any


@attrs.define
class _Job:
    name: str
    operations: list[_Operation]


@attrs.define(kw_only=True)
class _Document:
    format: str = FORMAT
    version: int
    name: str = ""
    machines: list[str] | None = None
    no_idle: list[str] | None = None
    jobs: list[_Job]


@attrs.define
class _Wait:
    least: Any = 0
    most: Any = None


@attrs.define
class _PlantOperation:
    machine: str | None = None
    duration: Any = None
    choices: list[_Operation] | None = None
    wait: _Wait | None = None


@attrs.define
class _PlantJob:
    name: str
    operations: list[_PlantOperation]
    release: Any = None
    deadline: Any = None
    due: Any = None
    weight: Any = None
    family: str | None = None


@attrs.define
class _Changeover:
    machine: str
    duration: Any
    from_family: str | None = None
    to_family: str | None = None


@attrs.define
class _Downtime:
    machine: str
    start: Any
    end: Any
    every: Any = None
    times: int | None = None


@attrs.define
class _Campaign:
    machines: list[str]
    jobs: list[str]


@attrs.define(kw_only=True)
class _PlantDocument(_Document):
    jobs: list[_PlantJob]  # type: ignore[assignment]
    permutation: bool = False
    changeovers: list[_Changeover] = attrs.Factory(list)
    downtime: list[_Downtime] = attrs.Factory(list)
    campaigns: list[_Campaign] = attrs.Factory(list)


def _expect(value: Any, kind: type[_Expected]) -> _Expected:
    # By default cattrs would turn 1 into "1", and "oven" into a list of letters.
    if not isinstance(value, kind):
        raise ValueError
    return value


_converter = cattrs.Converter(forbid_extra_keys=True)
for _kind in (str, int, bool):
    _converter.register_structure_hook(_kind, _expect)
_converter.register_structure_hook_func(
    lambda kind: kind == list[str], lambda value, _: [_expect(name, str) for name in _expect(value, list)]
)
_converter.register_structure_hook(
    _Changeover,
    make_dict_structure_fn(
        _Changeover, _converter, from_family=override(rename="from"), to_family=override(rename="to")
    ),
)


def to_document(shop: Any) -> dict[str, Any]:
    """`shop` is an Instance, whose methods call this."""
    head = {
        "format": FORMAT,
        "version": PLAIN_VERSION if shop.is_plain else PLANT_VERSION,
        "name": shop.name,
        "machines": list(shop.machines),
        "no_idle": list(shop.no_idle),
    }
    if shop.is_plain:
        return head | {"jobs": _plain_jobs(shop)}
    rules = {kind: [*map(_record, getattr(shop, kind))] for kind in ("changeovers", "downtime", "campaigns")}
    extras = {"permutation": "permutation" in shop.rules, **rules}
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
        for field in _JOB_FIELDS
        if getattr(job, field) != getattr(usual, field)
    }
    return {"name": job.name, **given, "operations": [*map(_plant_operation, job.operations)]}


def _plant_operation(operation: Operation) -> dict[str, Any]:
    options = [
        {"machine": machine, "duration": json_number(duration)} for machine, duration in operation.choices
    ]
    wait = {"wait": _record(operation.wait)} if operation.wait else {}
    return {**(options[0] if len(options) == 1 else {"choices": options}), **wait}


def _record(record: Any) -> dict[str, Any]:
    return {
        _KEYS.get(key, key): _value(value) for key, value in attrs.asdict(record).items() if value is not None
    }


def _value(value: object) -> object:
    return (
        json_number(value)
        if isinstance(value, Decimal)
        else list(value)
        if isinstance(value, tuple)
        else value
    )


def from_document(data: object, build: Callable[..., _Expected]) -> _Expected:
    """`build` is `Instance.from_jobs`."""
    if not isinstance(data, dict):
        raise InputError(complaint("the document", f'a dict (a JSON object) with "format": "{FORMAT}"', data))
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(f'expected an object with "format": "{FORMAT}"')
    check_version(data.get("version"), PLANT_VERSION)
    kind = _Document if data["version"] == PLAIN_VERSION else _PlantDocument
    try:
        document = _converter.structure({key: data[key] for key in data if key != "$schema"}, kind)
    except cattrs.BaseValidationError as error:
        problem = printable(cattrs.transform_error(error)[0].replace(" @ ", " at "))
        is_too_old = kind is _Document and problem.startswith("extra fields")
        raise InputError(
            problem + is_too_old * f'; the rules of a plant need "version": {PLANT_VERSION}'
        ) from None
    validation.names([job.name for job in document.jobs], "job")
    shop = {
        "machines": document.machines,
        "no_idle": "all" if document.no_idle is None else document.no_idle,
        "name": document.name,
    }
    if not isinstance(document, _PlantDocument):
        routes = {
            job.name: [(step.machine, step.duration) for step in job.operations] for job in document.jobs
        }
        return build(routes, **shop)
    places: dict[object, str] = {}
    rules = {
        "changeovers": _records(Changeover, document.changeovers, "$.changeovers", places),
        "downtime": _records(Downtime, document.downtime, "$.downtime", places),
        "campaigns": _records(Campaign, document.campaigns, "$.campaigns", places),
        **{field: [getattr(job, field) for job in document.jobs] for field in _JOB_FIELDS},
    }
    steps = {job.name: [*_steps(job, f"$.jobs[{number}]")] for number, job in enumerate(document.jobs)}
    try:
        return build(steps, **shop, **rules, permutation=document.permutation)
    except InputError as error:
        if error.subject in places:
            raise InputError(f"{places[error.subject]}: {error}") from None
        raise


def _records(
    kind: Callable[..., object], members: Iterable[Any], path: str, places: dict[object, str]
) -> list[object]:
    records = []
    for number, member in enumerate(members):
        records.append(_built(kind, member, f"{path}[{number}]"))
        places[records[-1]] = f"{path}[{number}]"
    return records


def _built(kind: Callable[..., object], member: Any, path: str) -> object:
    try:
        return kind(*attrs.astuple(member, recurse=False))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _steps(job: _PlantJob, path: str) -> Iterable[object]:
    for number, step in enumerate(job.operations):
        place = f"{path}.operations[{number}]"
        if (step.machine is None) != (step.duration is None) or (step.machine is None) == (
            step.choices is None
        ):
            raise InputError(f'{place}: an operation has either "machine" and "duration", or "choices"')
        options = {option.machine: option.duration for option in step.choices or ()}
        if len(options) < len(step.choices or ()):
            raise InputError(f"{place}: a choice names one machine twice; keep one")
        yield (step.machine, step.duration) if step.choices is None else options
        if step.wait is not None:
            yield _built(Wait, step.wait, f"{place}.wait")


def check_version(version: object, newest: int) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f'"version" must be a whole number, such as {newest}')
    if version > newest:
        raise InputError(
            f"the file is of version {version}, and this noidle reads up to {newest}; upgrade noidle"
        )
