"""Writes an instance in the notation, one job to a line."""

import json
import re

from noidle_core import Instance


def write(shop: Instance) -> str:
    machines = [_name(machine) for machine in shop.machines]
    no_idle = "all" if shop.no_idle == shop.machines else " ".join(map(_name, shop.no_idle)) or "none"
    lines = [f"instance {_name(shop.name)}"] if shop.name else []
    lines += [f"machines {' '.join(machines)}", f"no-idle {no_idle}", ""]
    ticks = shop.ticks.tolist()
    durations = {length: _duration(length, shop.decimals) for length in set(ticks)}
    steps = [
        f"{machines[machine]}({durations[length]})"
        for machine, length in zip(shop.machine_indices.tolist(), ticks, strict=True)
    ]
    offsets = shop.job_offsets.tolist()
    lines += [
        f"{_name(name)}: {' '.join(steps[offsets[job] : offsets[job + 1]])}"
        for job, name in enumerate(shop.job_names)
    ]
    return "\n".join(lines) + "\n"


def _name(name: str) -> str:
    if re.fullmatch(r"\w+(?:[-.]\w+)*", name) and name.lower() not in ("all", "none"):
        return name
    return '"' + "".join(map(_escaped, name)) + '"'


def _escaped(letter: str) -> str:
    return letter if letter.isprintable() and letter not in '"\\' else json.dumps(letter)[1:-1]


def _duration(ticks: int, decimals: int) -> str:
    whole, fraction = divmod(ticks, 10**decimals)
    return f"{whole}.{fraction:0{decimals}}".rstrip("0") if fraction else str(whole)
