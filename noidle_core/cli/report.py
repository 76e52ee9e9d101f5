"""A result as text for people."""

from collections.abc import Iterator

from noidle_core.basics.errors import counted
from noidle_core.basics.times import from_ticks, time_text
from noidle_core.charts.terminal import MOST_MACHINES
from noidle_core.charts.text_layout import columns
from noidle_core.schema.instance import Instance, describe
from noidle_core.schema.objective import Objective, Status
from noidle_core.schema.result import Result
from noidle_core.schema.schedule import Schedule, machine_sequences

_MOST_ENTRIES = 12


def summary(shop: Instance, result: Result, choice: str, time_limit: float, width: int) -> str:
    """`choice` says why the solver was chosen."""
    rows = [
        ("shop", f"{shop.name}: {describe(shop)}".removeprefix(": ")),
        ("status", f"{result.status}, in {result.seconds:.2f} s"),
        ("solver", f"{result.solver} ({choice})" if choice else result.solver),
        *([] if result.objective is Objective.MAKESPAN else [("objective", str(result.objective))]),
    ]
    if result.schedule is not None and result.lower_bound is not None:
        gap = f" (gap {result.gap:.2%})" if result.gap else ""
        rows += [
            ("makespan", time_text(result.schedule.makespan)),
            ("lower bound", time_text(result.lower_bound) + gap),
            ("idle time", time_text(result.schedule.idle_time)),
        ]
    rows.append(("reason", result.reason))
    if advice := _advice(result, time_limit):
        rows.append(("next", advice))
    return columns(rows, width)


def _advice(result: Result, time_limit: float) -> str:
    nearest = "--objective idle-then-makespan always gives a schedule, with as little idle time as it can."
    if result.status is Status.INFEASIBLE:
        return f"{nearest} Or name fewer machines with --no-idle."
    if result.status is Status.UNKNOWN:
        return f"Try --time-limit {max(10, 6 * time_limit):g}, or another --seed, without --solver. {nearest}"
    return ""


def timetable(schedule: Schedule, width: int) -> str:
    """Each machine's operations in order, without the middle of a long list."""
    return columns(list(_timetable_rows(schedule)), width)


def _timetable_rows(schedule: Schedule) -> Iterator[tuple[str, str]]:
    shop = schedule.instance
    for machine, sequence in enumerate(machine_sequences(schedule)[:MOST_MACHINES]):
        long = len(sequence) > _MOST_ENTRIES
        entries = [schedule[index] for index in ([*sequence[:2], sequence[-1]] if long else sequence)]
        texts = [f"{entry.job} {time_text(entry.start)}-{time_text(entry.end)}" for entry in entries]
        if long:
            texts.insert(2, f"({len(sequence) - 3:,} more)")
        line = ", ".join(texts) or "no work"
        if len(sequence) and shop.machines[machine] in shop.no_idle:
            idle = int(schedule.ends[sequence[-1]] - schedule.starts[sequence[0]] - shop.loads[machine])
            line += f"; idle for {time_text(from_ticks(idle, shop.decimals))}" if idle else ""
        yield shop.machines[machine], line
    if shop.n_machines > MOST_MACHINES:
        yield "...", f"{counted(shop.n_machines - MOST_MACHINES, 'more machine')}; --json lists everything"
