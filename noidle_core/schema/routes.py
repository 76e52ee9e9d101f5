"""From routes of (machine, duration) pairs, choices and waits to the arrays of an Instance."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from noidle_core.basics.arguments import check, complaint, of_type
from noidle_core.basics.calendar import Calendar
from noidle_core.basics.errors import InputError, quoted, unknown_name
from noidle_core.basics.limits import MAX_OPERATIONS, MAX_TICKS, check_size
from noidle_core.basics.times import Time, to_ticks
from noidle_core.schema import validation
from noidle_core.schema.rules.choices import Choices
from noidle_core.schema.rules.pins import Pin
from noidle_core.schema.rules.plant import Plant
from noidle_core.schema.rules.resources import Need
from noidle_core.schema.rules.waits import Wait, Waits, in_numbers


def arrays_from_routes(
    jobs: Any, machines: Iterable[str] | None, wait: Wait | None, calendar: Calendar
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The constructor's arguments for a mapping or a list of routes, and the additions that the routes have."""
    if isinstance(jobs, str) or not isinstance(jobs, Iterable):
        wrong = complaint("jobs", "a mapping or a list of routes", jobs)
        raise InputError(f"{wrong}; for notation text, use parse()")
    check(of_type("a Wait", Wait).or_none, wait=wait)
    job_names = validation.names(jobs, "job") if isinstance(jobs, Mapping) else None
    routes = _Routes(_MachineNumbering(machines), wait and in_numbers(wait, calendar), calendar)
    for job, route in enumerate(jobs.values() if isinstance(jobs, Mapping) else jobs):
        try:
            routes.add(route)
        except (TypeError, ValueError) as error:
            problem = error if isinstance(error, InputError) else "expected a (machine, duration) pair"
            label = quoted(job_names[job]) if job_names else job + 1
            raise InputError(
                f"job {label}, operation {routes.count - routes.offsets[-1] + 1}: {problem}"
            ) from None
    additions = {"own_needs": routes.needs, "pins": routes.pins}
    return routes.arguments(job_names), {name: each for name, each in additions.items() if each}


class _Routes:
    def __init__(self, numbering: "_MachineNumbering", wait: Wait | None, calendar: Calendar) -> None:
        self.numbering, self.default_wait, self.calendar = numbering, wait, calendar
        self.offsets = [0]
        self.machines: list[int] = []
        self.durations: list[Time] = []
        self.further: list[int] = []  # the options that are not an operation's first
        self.waits: dict[int, Wait] = {}
        self.needs: dict[int, list[Need]] = {}
        self.pins: dict[int, Pin] = {}

    @property
    def count(self) -> int:
        return len(self.durations) - len(self.further)

    def add(self, route: Iterable[Any]) -> None:
        machines, durations, index = self.machines, self.durations, self.numbering.index
        exact = self.calendar.duration
        for step in route:
            if type(step) is not tuple and self._add_other(step):
                continue
            machine, duration = step
            machines.append(index(machine))
            is_whole = type(duration) is int and 0 <= duration <= MAX_TICKS  # spares most steps a call
            durations.append(duration if is_whole else exact(duration))
            if len(durations) > MAX_OPERATIONS:
                check_size(len(durations))
        if self.waits and self.count - 1 in self.waits:
            raise InputError("a wait needs an operation after it; delete it, or add one")
        if self.default_wait is not None:
            for operation in range(self.offsets[-1], self.count - 1):
                self.waits.setdefault(operation, self.default_wait)
        self.offsets.append(self.count)

    def _add_other(self, step: object) -> bool:
        if isinstance(step, Wait):
            if self.count == self.offsets[-1] or self.count - 1 in self.waits:
                raise InputError(
                    "a wait needs an operation before it; to start later, give the job a release"
                )
            self.waits[self.count - 1] = in_numbers(step, self.calendar)
        elif isinstance(step, Need | Pin):
            if self.count == self.offsets[-1]:
                raise InputError("a need or a pin follows its operation; move it there")
            if isinstance(step, Need):
                self.needs.setdefault(self.count - 1, []).append(step)
            elif self.pins.setdefault(self.count - 1, step) != step:
                raise InputError("the operation before this place has two pins; keep one")
        elif isinstance(step, Mapping):
            if not step:
                raise InputError("a choice needs at least one machine")
            options = {
                self.numbering.index(machine): self.calendar.duration(duration)
                for machine, duration in step.items()
            }
            if len(options) < len(step):
                raise InputError("a choice names one machine twice; keep one")
            check_size(len(self.durations) + len(options))
            self.further += range(len(self.durations) + 1, len(self.durations) + len(options))
            self.machines += options
            self.durations += options.values()
        return isinstance(step, Wait | Need | Pin | Mapping)

    def arguments(self, job_names: tuple[str, ...] | None) -> dict[str, Any]:
        machines = self.numbering.count or list(self.numbering.by_name)
        waits, for_waits = Waits.of(self.waits, self.count) if self.waits else (None, 0)
        ticks, decimals = to_ticks(self.durations, for_waits)
        arguments = {
            "job_offsets": self.offsets,
            "machine_indices": self.machines,
            "ticks": ticks,
            "decimals": decimals,
            "machines": machines,
            "job_names": job_names,
        }
        if not self.further and waits is None:
            return arguments
        count, indices = self.numbering.count or len(self.numbering.by_name), np.array(self.machines)
        firsts = np.delete(np.arange(len(ticks)), self.further)
        names = job_names or tuple(f"J{number}" for number in range(1, len(self.offsets)))
        plant = Plant.plain(indices[firsts], ticks[firsts], count, names)
        plant = attrs.evolve(
            plant,
            choices=Choices(np.append(firsts, len(ticks)), indices, ticks).renumbered(np.arange(count)),
            waits=waits.rescaled(10 ** (decimals - for_waits)) if waits else plant.waits,
        )
        return arguments | {"plant": plant}


class _MachineNumbering:
    def __init__(self, declared: Iterable[str] | None) -> None:
        self.declared = declared is not None
        known = () if declared is None else validation.names(declared, "machine", "machines")
        self.by_name = {name: index for index, name in enumerate(known)}
        self.count = 0  # of machines known by number alone

    def index(self, machine: object) -> int:
        if isinstance(machine, str):
            if machine not in self.by_name:
                if self.declared:
                    raise InputError(unknown_name("machine", machine, self.by_name))
                self.by_name[machine] = len(self.by_name)
            index = self.by_name[machine]
        elif isinstance(machine, numbers.Integral) and not isinstance(machine, bool) and int(machine) >= 0:
            index = int(machine)
            if not self.declared:
                check_size(machines=index + 1)
                self.count = max(self.count, index + 1)
            elif index >= len(self.by_name):
                raise InputError(f"there is no machine {index}; they count from 0 to {len(self.by_name) - 1}")
        else:
            raise InputError(f"a machine is a name or a number from 0, not {repr(machine)[:40]}")
        if self.count and self.by_name:
            raise InputError("give all machines by name or all by number")
        return index
