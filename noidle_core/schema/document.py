"""The versioned JSON document of an instance. docs/instance.schema.json publishes its shape."""

from typing import Any, TypeVar

import attrs
import cattrs

from noidle_core.basics.arguments import complaint
from noidle_core.basics.errors import InputError, printable
from noidle_core.basics.times import from_ticks, json_number
from noidle_core.schema import validation

FORMAT = "noidle-instance"
VERSION = 1

_Expected = TypeVar("_Expected")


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


def _expect(value: Any, kind: type[_Expected]) -> _Expected:
    # By default cattrs would turn 1 into "1", and "oven" into a list of letters.
    if not isinstance(value, kind):
        raise ValueError
    return value


_converter = cattrs.Converter(forbid_extra_keys=True)
_converter.register_structure_hook(str, _expect)
_converter.register_structure_hook_func(
    lambda kind: kind == list[str], lambda value, _: [_expect(name, str) for name in _expect(value, list)]
)


def to_document(shop: Any) -> dict[str, Any]:
    ticks = shop.ticks.tolist()
    durations = {length: json_number(from_ticks(length, shop.decimals)) for length in set(ticks)}
    operations = [
        _Operation(shop.machines[machine], durations[length])
        for machine, length in zip(shop.machine_indices.tolist(), ticks, strict=True)
    ]
    offsets = shop.job_offsets.tolist()
    jobs = [
        _Job(name, operations[offsets[job] : offsets[job + 1]]) for job, name in enumerate(shop.job_names)
    ]
    document = _Document(
        version=VERSION, name=shop.name, machines=list(shop.machines), no_idle=list(shop.no_idle), jobs=jobs
    )
    return dict(_converter.unstructure(document))


def from_document(data: object) -> dict[str, Any]:
    """The arguments of `Instance.from_jobs`."""
    if not isinstance(data, dict):
        raise InputError(complaint("the document", f'a dict (a JSON object) with "format": "{FORMAT}"', data))
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(f'expected an object with "format": "{FORMAT}"')
    check_version(data.get("version"), VERSION)
    try:
        document = _converter.structure({key: data[key] for key in data if key != "$schema"}, _Document)
    except cattrs.BaseValidationError as error:
        raise InputError(printable(cattrs.transform_error(error)[0].replace(" @ ", " at "))) from None
    validation.names([job.name for job in document.jobs], "job")
    return {
        "jobs": {
            job.name: [(step.machine, step.duration) for step in job.operations] for job in document.jobs
        },
        "machines": document.machines,
        "no_idle": "all" if document.no_idle is None else document.no_idle,
        "name": document.name,
    }


def check_version(version: object, newest: int) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f'"version" must be a whole number, such as {newest}')
    if version > newest:
        raise InputError(
            f"the file is of version {version}, and this noidle reads up to {newest}; upgrade noidle"
        )
