"""The instance schema: jobs, machines and durations, held as flat arrays."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, overload

import attrs
import numpy as np
from numpy.typing import ArrayLike

from noidle_core.basics.arguments import complaint, of_type, wrong_type
from noidle_core.basics.arrays import Flags, Ints, frozen_copy, read_only
from noidle_core.basics.errors import InputError, counted, listed, quoted
from noidle_core.basics.limits import check_size
from noidle_core.basics.times import Time, from_ticks, time_text
from noidle_core.schema import validation


@attrs.frozen
class Operation:
    """A view of one operation. `index` is its place in the flat arrays; `step` counts from 1 in its job."""

    index: int
    job: str
    step: int
    machine: str
    duration: Time

    def __index__(self) -> int:
        return self.index


@attrs.frozen(repr=False)
class Job:
    """A view of one job: its operations in the order in which they must run."""

    name: str
    operations: tuple[Operation, ...]

    def __repr__(self) -> str:
        route = listed((f"{step.machine}({time_text(step.duration)})" for step in self.operations), most=8)
        return f"<Job {quoted(self.name)}: {route}>"


@attrs.frozen(init=False, eq=False, repr=False, slots=False)
class Instance:
    """An immutable job shop. Most callers make one with `from_jobs`, `read` or `parse`.

    Job `j` is the operations `job_offsets[j]` up to `job_offsets[j + 1]`. Operation `i` runs on
    `machines[machine_indices[i]]` for `ticks[i] / 10**decimals` units of time.

    Instances are equal when they have the same jobs in the same order, the same machines and the same
    no-idle set. Their own names and the order in which they list the machines do not count.
    """

    job_offsets: Ints
    machine_indices: Ints
    ticks: Ints
    decimals: int
    machines: tuple[str, ...]
    no_idle: tuple[str, ...]
    name: str
    _job_names: tuple[str, ...] | None  # None for J1, J2, ..., which would outweigh the arrays

    def __init__(
        self,
        *,
        job_offsets: ArrayLike,
        machine_indices: ArrayLike,
        ticks: ArrayLike,
        machines: int | Iterable[str],
        decimals: int = 0,
        job_names: Iterable[str] | None = None,
        no_idle: str | Iterable[str] = "all",
        name: str = "",
    ) -> None:
        """`machines` may be a count, for M1, M2, ...; `no_idle` is "all", "none" or machine names."""
        offsets = frozen_copy(job_offsets, "job_offsets")
        indices = frozen_copy(machine_indices, "machine_indices")
        lengths, decimals = validation.in_coarsest_unit(frozen_copy(ticks, "ticks"), decimals)
        if isinstance(machines, int | np.integer):
            check_size(machines=int(machines))
            machines = (f"M{number}" for number in range(1, machines + 1))
        machines = validation.names(machines, "machine", "machines")
        check_size(len(lengths), len(machines))
        jobs = None if job_names is None else validation.names(job_names, "job", "job_names")
        validation.check_layout(offsets, indices, len(lengths), len(machines), jobs)
        if jobs and all(job == f"J{number}" for number, job in enumerate(jobs, 1)):
            jobs = None
        if name and not isinstance(name, str):
            raise InputError(complaint("name", "text", name))
        self.__dict__.update(
            job_offsets=offsets,
            machine_indices=indices,
            ticks=lengths,
            decimals=decimals,
            machines=machines,
            no_idle=validation.no_idle_machines(no_idle, machines),
            name=name and validation.names([name], "instance")[0],
            _job_names=jobs,
        )

    @staticmethod
    def from_jobs(
        jobs: Mapping[str, Iterable[tuple[str | int, object]]] | Iterable[Iterable[tuple[str | int, object]]],
        *,
        machines: Iterable[str] | None = None,
        no_idle: str | Iterable[str] = "all",
        name: str = "",
    ) -> "Instance":
        """A shop from routes of (machine, duration) pairs: a mapping by job name, or a list.

        A machine is a name or a number from 0. Number 0 is the first of `machines`, or else M1.
        """
        from noidle_core.schema.routes import arrays_from_routes

        return Instance(**arrays_from_routes(jobs, machines), no_idle=no_idle, name=name)

    @staticmethod
    def from_dict(document: object) -> "Instance":
        """The shop in a document of any version that `to_dict` has written."""
        from noidle_core.schema.document import from_document

        return Instance.from_jobs(**from_document(document))

    def to_dict(self) -> dict[str, Any]:
        """The versioned document of the `json` format, ready for `json.dumps`."""
        from noidle_core.schema.document import to_document

        return to_document(self)

    def replace(self, *, no_idle: str | Iterable[str] | None = None, name: str | None = None) -> "Instance":
        """The same shop with another no-idle set or another name."""
        changes = {"no_idle": no_idle, "name": name}
        return evolve(self, **{field: value for field, value in changes.items() if value is not None})

    @property
    def n_jobs(self) -> int:
        return len(self.job_offsets) - 1

    @property
    def n_machines(self) -> int:
        return len(self.machines)

    @property
    def n_operations(self) -> int:
        return len(self.ticks)

    @property
    def jobs(self) -> Sequence[Job]:
        return _Jobs(self)

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        return self._job_names or tuple(f"J{number}" for number in range(1, self.n_jobs + 1))

    @cached_property
    def job_indices(self) -> Ints:
        """The job of each operation."""
        return read_only(np.repeat(np.arange(self.n_jobs), np.diff(self.job_offsets)))

    @cached_property
    def loads(self) -> Ints:
        """Each machine's total work, in ticks."""
        # The weights pass through doubles, which is exact below MAX_TICKS.
        return read_only(np.bincount(self.machine_indices, self.ticks, self.n_machines).astype(np.int64))

    @property
    def no_idle_mask(self) -> Flags:
        """For each machine, whether it is no-idle."""
        chosen = set(self.no_idle)
        return np.array([machine in chosen for machine in self.machines])

    def operation(self, index: int) -> Operation:
        """The operation at a place in the flat arrays."""
        try:
            index = range(self.n_operations)[operator.index(index)]
        except TypeError:
            raise wrong_type("index", "a whole number", index) from None
        job = int(self.job_indices[index])
        return Operation(
            index,
            job_name(self, job),
            index - int(self.job_offsets[job]) + 1,
            self.machines[self.machine_indices[index]],
            from_ticks(self.ticks[index], self.decimals),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        if self._key() != other._key() or not np.array_equal(self.job_offsets, other.job_offsets):
            return False
        index_here = {machine: index for index, machine in enumerate(self.machines)}
        renumbered = np.array([index_here[machine] for machine in other.machines])[other.machine_indices]
        return np.array_equal(self.ticks, other.ticks) and np.array_equal(self.machine_indices, renumbered)

    def __hash__(self) -> int:
        return hash((self._key(), self.ticks.tobytes()))

    def _key(self) -> tuple[object, ...]:
        return self.decimals, self._job_names, frozenset(self.machines), frozenset(self.no_idle)

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, because NumPy would unpickle the arrays as writeable.
        return partial(Instance, **_fields(self)), ()

    def __repr__(self) -> str:
        return f"<Instance{' ' + quoted(self.name) if self.name else ''}: {describe(self)}>"


SHOP = of_type("an Instance, as from read() or parse()", Instance)


@attrs.frozen(eq=False, repr=False)
class _Jobs(Sequence[Job]):
    shop: Instance

    def __len__(self) -> int:
        return self.shop.n_jobs

    @overload
    def __getitem__(self, index: int) -> Job: ...
    @overload
    def __getitem__(self, index: slice) -> list[Job]: ...
    def __getitem__(self, index: int | slice) -> Job | list[Job]:
        if isinstance(index, slice):
            return [self[job] for job in range(len(self))[index]]
        try:
            job = range(len(self))[index]
        except TypeError:
            raise wrong_type("index", "a whole number or a slice", index) from None
        first, end = self.shop.job_offsets[job : job + 2]
        return Job(job_name(self.shop, job), tuple(map(self.shop.operation, range(first, end))))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"[{listed(map(repr, self), most=5)}]"


def _fields(shop: Instance) -> dict[str, Any]:
    return {field.name.lstrip("_"): getattr(shop, field.name) for field in attrs.fields(Instance)}


def evolve(shop: Instance, **changes: Any) -> Instance:
    return Instance(**_fields(shop) | changes)


def job_name(shop: Instance, job: int) -> str:
    """One job's name, without making them all."""
    return shop._job_names[job] if shop._job_names else f"J{job + 1}"


def has_job_names(shop: Instance) -> bool:
    return shop._job_names is not None


def followed(shop: Instance) -> Ints:
    """The operations `i` whose job goes on with operation `i + 1`."""
    goes_on = np.ones(shop.n_operations, dtype=bool)
    goes_on[shop.job_offsets[1:] - 1] = False
    return np.flatnonzero(goes_on)


def no_idle_text(shop: Instance) -> str:
    return "all" if shop.no_idle == shop.machines else listed(shop.no_idle) or "none"


def describe(shop: Instance) -> str:
    sizes = [(shop.n_jobs, "job"), (shop.n_machines, "machine"), (shop.n_operations, "operation")]
    return ", ".join(counted(*size) for size in sizes) + f"; no-idle: {no_idle_text(shop)}"
