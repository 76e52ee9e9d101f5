"""The keys and types of each version."""

from typing import Any, TypeVar

import attrs
import cattrs
from cattrs.gen import make_dict_structure_fn, override

FORMAT = "noidle-instance"
PLAIN_VERSION, PLANT_VERSION = 1, 2
JOB_FIELDS = ("release", "deadline", "due", "weight", "family")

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
class Document:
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
class PlantJob:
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
class _Hours:
    machine: str
    hours: str


@attrs.define
class _Campaign:
    machines: list[str]
    jobs: list[str]


@attrs.define(kw_only=True)
class PlantDocument(Document):
    jobs: list[PlantJob]  # type: ignore[assignment]
    start: str | None = None
    unit: str | None = None
    permutation: bool = False
    changeovers: list[_Changeover] = attrs.Factory(list)
    downtime: list[_Downtime] = attrs.Factory(list)
    hours: list[_Hours] = attrs.Factory(list)
    campaigns: list[_Campaign] = attrs.Factory(list)


def _expect(value: Any, kind: type[_Expected]) -> _Expected:
    # By default cattrs would turn 1 into "1", and "oven" into a list of letters.
    if not isinstance(value, kind):
        raise ValueError
    return value


converter = cattrs.Converter(forbid_extra_keys=True)
for _kind in (str, int, bool):
    converter.register_structure_hook(_kind, _expect)
converter.register_structure_hook_func(
    lambda kind: kind == list[str], lambda value, _: [_expect(name, str) for name in _expect(value, list)]
)
converter.register_structure_hook(
    _Changeover,
    make_dict_structure_fn(
        _Changeover, converter, from_family=override(rename="from"), to_family=override(rename="to")
    ),
)
