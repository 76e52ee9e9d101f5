"""A Gantt chart in plain text."""

from itertools import groupby

import numpy as np

from noidle_core.basics.arrays import Ints
from noidle_core.basics.errors import printable
from noidle_core.basics.times import from_ticks, time_text
from noidle_core.charts.text_layout import cells, clipped, padded
from noidle_core.schema.instance import job_name
from noidle_core.schema.schedule import Schedule, idle_gaps, machine_sequences

MOST_MACHINES = 30

_FREE, _GAP = -1, -2


def chart(schedule: Schedule, width: int) -> str:
    shop = schedule.instance
    names = [clipped(printable(name), max(4, width // 4)) for name in shop.machines[:MOST_MACHINES]]
    margin = max(map(cells, names)) + 1
    columns = max(1, min(width, 200) - margin - 3)
    gaps, is_no_idle = idle_gaps(schedule), shop.no_idle_mask
    lines = []
    for machine, (name, sequence) in enumerate(zip(names, machine_sequences(schedule), strict=False)):
        owners = _owners(
            schedule, sequence, gaps[1][gaps[0] == machine], gaps[2][gaps[0] == machine], columns
        )
        bars = "".join(_bar(schedule, owner, len(list(run))) for owner, run in groupby(owners.tolist()))
        lines.append(f"{padded(name, margin)}{'*' if is_no_idle[machine] else ' '}|{bars}|")
    lines.append(" " * (margin + 1) + _axis(schedule, columns + 2))
    keys = ["* no-idle machine"] * bool(shop.no_idle) + ["! idle gap"] * bool(len(gaps[0]))
    keys += ["# short operations"] * any("#" in line for line in lines)
    fits = len("   ".join(keys)) <= width
    return "\n".join([*lines, ("   " if fits else "\n").join(keys)]).rstrip()


def _owners(schedule: Schedule, sequence: Ints, opens: Ints, closes: Ints, columns: int) -> Ints:
    """What happens in the middle of each column. The longest gaps show even if they are narrower than one."""
    if not len(sequence):
        return np.full(columns, _FREE)
    ticks_a_column = int(schedule.ends.max()) / columns
    middles = (np.arange(columns) + 0.5) * ticks_a_column
    latest = sequence[np.maximum(np.searchsorted(schedule.starts[sequence], middles, side="right") - 1, 0)]
    owners = np.where((schedule.starts[latest] <= middles) & (middles < schedule.ends[latest]), latest, _FREE)
    if len(opens):
        owners[(owners == _FREE) & (opens[0] <= middles) & (middles < closes[-1])] = _GAP
        longest = np.argsort(opens - closes)[: 1 + columns // 8]
        owners[((opens + closes)[longest] / 2 / ticks_a_column).astype(np.int64)] = _GAP
    return owners


def _bar(schedule: Schedule, owner: int, width: int) -> str:
    if owner < 0 or width < 3:
        return {_FREE: " ", _GAP: "!"}.get(owner, "#") * width
    name = printable(job_name(schedule.instance, int(schedule.instance.job_indices[owner])))
    if cells(name) == width - 1:
        return f"[{name}"
    label = clipped(name, width - 2) if cells(name) < width or width > 5 else ""
    return f"[{label}{'=' * (width - 2 - cells(label))}]"


def _axis(schedule: Schedule, width: int) -> str:
    """Round times, each starting at its own column, and the makespan at the right."""
    length, decimals = int(schedule.ends.max()), schedule.instance.decimals
    last = time_text(schedule.makespan)
    steps = (factor * 10**power for power in range(17) for factor in (1, 2, 5))
    step = next(step for step in steps if step * max(1, width // (len(last) + decimals + 8)) >= length)
    line = "0"
    for ticks in range(step, length, step):
        label, column = time_text(from_ticks(ticks, decimals)), 1 + round(ticks / length * (width - 2))
        if len(line) < column < width - len(last) - len(label):
            line = line.ljust(column) + label
    return line + last.rjust(width - len(line)) if len(line) + len(last) < width else line
