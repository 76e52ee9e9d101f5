"""One operation or one job of an instance, in the user's names and unit."""

from collections.abc import Mapping

import attrs

from noidle_core.basics.errors import listed, quoted
from noidle_core.basics.pickles import GrowingRecord
from noidle_core.basics.times import Time, time_text
from noidle_core.schema.rules.pins import Pin
from noidle_core.schema.rules.resources import Need
from noidle_core.schema.rules.waits import Wait


@attrs.frozen
class Operation(GrowingRecord):
    """A view of one operation. `index` is its place in the flat arrays; `step` counts from 1 in its job.

    choices: each machine that can run it, with its duration. `machine` and `duration` are the quickest.
    wait: the one between its end and its job's next operation, if there is one.
    needs: its own, without those of its machine.
    details: its cells in the columns that are no rule. A job has such too.
    """

    index: int
    job: str
    step: int
    machine: str
    duration: Time
    choices: tuple[tuple[str, Time], ...] = attrs.field(
        default=attrs.Factory(lambda self: ((self.machine, self.duration),), takes_self=True), repr=False
    )
    wait: Wait | None = attrs.field(default=None, repr=False)
    needs: tuple[Need, ...] = attrs.field(default=(), repr=False)
    pin: Pin | None = attrs.field(default=None, repr=False)
    details: Mapping[str, str] = attrs.field(
        default=attrs.Factory(lambda _: {}, takes_self=True), repr=False, eq=False
    )

    def __index__(self) -> int:
        return self.index


@attrs.frozen(repr=False)
class Job(GrowingRecord):
    """A view of one job: its operations in the order in which they must run, and its dates."""

    name: str
    operations: tuple[Operation, ...]
    release: Time = 0
    deadline: Time | None = None
    due: Time | None = None
    weight: Time = 1
    family: str = attrs.Factory(lambda self: self.name, takes_self=True)
    size: Time = 1
    details: Mapping[str, str] = attrs.field(default=attrs.Factory(lambda _: {}, takes_self=True), eq=False)

    def __repr__(self) -> str:
        steps = (
            "|".join(f"{machine}({time_text(duration)})" for machine, duration in step.choices)
            for step in self.operations
        )
        return f"<Job {quoted(self.name)}: {listed(steps, most=8)}>"
