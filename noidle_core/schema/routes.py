"""From routes of (machine, duration) pairs to the arrays of an Instance."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from noidle_core.basics.arguments import complaint
from noidle_core.basics.errors import InputError, quoted, unknown_name
from noidle_core.basics.limits import MAX_OPERATIONS, check_size
from noidle_core.basics.times import Time, exact_time, to_ticks
from noidle_core.schema import validation


def arrays_from_routes(jobs: Any, machines: Iterable[str] | None) -> dict[str, Any]:
    """The constructor's arguments for a mapping or a list of routes."""
    if isinstance(jobs, str) or not isinstance(jobs, Iterable):
        wrong = complaint("jobs", "a mapping or a list of routes", jobs)
        raise InputError(f"{wrong}; for notation text, use parse()")
    job_names = validation.names(jobs, "job") if isinstance(jobs, Mapping) else None
    numbering = _MachineNumbering(machines)
    offsets, indices = [0], []
    durations: list[Time] = []
    for job, route in enumerate(jobs.values() if isinstance(jobs, Mapping) else jobs):
        try:
            for machine, duration in route:
                indices.append(numbering.index(machine))
                durations.append(exact_time(duration))
                if len(durations) > MAX_OPERATIONS:
                    check_size(len(durations))
        except (TypeError, ValueError) as error:
            problem = error if isinstance(error, InputError) else "expected a (machine, duration) pair"
            label = quoted(job_names[job]) if job_names else job + 1
            raise InputError(
                f"job {label}, operation {len(durations) - offsets[-1] + 1}: {problem}"
            ) from None
        offsets.append(len(durations))
    ticks, decimals = to_ticks(durations)
    return {
        "job_offsets": offsets,
        "machine_indices": indices,
        "ticks": ticks,
        "decimals": decimals,
        "machines": numbering.count or list(numbering.by_name),
        "job_names": job_names,
    }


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
