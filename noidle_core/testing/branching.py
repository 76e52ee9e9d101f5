"""Exhaustive search for tiny shops with times of any size: each overlap is resolved in both ways."""

from collections.abc import Collection, Sequence
from itertools import combinations

from noidle_core.testing.differences import Arc, cheapest_times

Route = Sequence[tuple[str, int]]

_ORIGIN, _FINISH = 0, 1


def optimum(routes: Sequence[Route], no_idle: Collection[str], objective: str) -> tuple[int, int] | None:
    """The best (makespan, idle time), or None if there is no schedule. Durations must be whole."""
    arcs: list[Arc] = [(_ORIGIN, _FINISH, 0)]
    work: dict[str, list[tuple[int, int]]] = {}  # each machine's operations, as (node, length)
    nodes = 2
    for route in routes:
        before, lag = _ORIGIN, 0
        for machine, length in route:
            arcs.append((before, nodes, lag))
            if length:
                work.setdefault(machine, []).append((nodes, length))
            before, lag, nodes = nodes, length, nodes + 1
        arcs.append((before, _FINISH, lag))
    windows = []
    for operations in (work[machine] for machine in work if machine in no_idle):
        opens, closes, load = nodes, nodes + 1, sum(length for _, length in operations)
        for node, length in operations:
            arcs += [(opens, node, 0), (node, closes, length)]
        arcs += [(_ORIGIN, opens, 0), (closes, _FINISH, 0), (opens, closes, load)]
        if objective == "makespan":
            arcs.append((closes, opens, -load))
        windows.append((opens, closes, load))
        nodes += 2

    # A weight beyond any figure of the second level ranks the two levels in one sum.
    first = 1 + (len(windows) + 1) * sum(length for route in routes for _, length in route)
    for_makespan, for_idle = (1, first) if objective == "idle-then-makespan" else (first, 1)
    costs = [-for_makespan, for_makespan, *[0] * (nodes - 2)]
    for opens, closes, _ in windows:
        costs[opens], costs[closes] = -for_idle, for_idle
    pairs = [pair for operations in work.values() for pair in combinations(operations, 2)]
    times = _best_times(costs, arcs, pairs)
    if times is None:
        return None
    return times[_FINISH] - times[_ORIGIN], sum(
        times[end] - times[start] - load for start, end, load in windows
    )


def _best_times(
    costs: list[int], arcs: list[Arc], pairs: Sequence[tuple[tuple[int, int], tuple[int, int]]]
) -> list[int] | None:
    best: tuple[int, list[int]] | None = None
    waiting = [arcs]
    while waiting:
        kept = waiting.pop()
        if (times := cheapest_times(costs, kept)) is None:
            continue
        cost = sum(each * time for each, time in zip(costs, times, strict=True))
        if best is not None and cost >= best[0]:  # more arcs can only cost more
            continue
        overlap, one, other = max(
            (
                (min(times[a] + p - times[b], times[b] + q - times[a]), (a, b, p), (b, a, q))
                for (a, p), (b, q) in pairs
            ),
            default=(0, kept[0], kept[0]),
        )
        if overlap > 0:
            waiting += [[*kept, one], [*kept, other]]
        else:
            best = cost, times
    return best[1] if best else None
