"""A tiny linear programme on differences of times, solved exactly in Python's unbounded integers."""

from collections.abc import Sequence

# (early, late, lag) stands for time[late] - time[early] >= lag.
Arc = tuple[int, int, int]


def cheapest_times(costs: Sequence[int], arcs: Sequence[Arc]) -> list[int] | None:
    """Times that keep all arcs at the least sum of cost × time, or None if no times keep them.

    The costs must add up to 0, and the least sum must be finite. The times are best when a flow along the
    tight arcs carries each negative cost to the positive ones.
    """
    times = _feasible_times(len(costs), arcs)
    if times is None:
        return None
    flows, lacking = [0] * len(arcs), list(costs)
    while min(lacking) < 0:
        source = lacking.index(min(lacking))
        paths = _tight_paths(source, times, arcs, flows)
        sink = next((node for node in paths if lacking[node] > 0), None)
        if sink is None:
            # All that hangs on the source gains by being later, until another arc becomes tight.
            leaving = (arc for arc in arcs if arc[0] in paths and arc[1] not in paths)
            delay = min(times[late] - times[early] - lag for early, late, lag in leaving)
            times = [time + delay * (node in paths) for node, time in enumerate(times)]
            continue
        amount = min(-lacking[source], lacking[sink], *(flows[arc] for arc, sign in paths[sink] if sign < 0))
        for arc, sign in paths[sink]:
            flows[arc] += sign * amount
        lacking[source] += amount
        lacking[sink] -= amount
    return times


def _feasible_times(count: int, arcs: Sequence[Arc]) -> list[int] | None:
    times = [0] * count
    for _ in range(count + 1):
        before = times[:]
        for early, late, lag in arcs:
            times[late] = max(times[late], times[early] + lag)
        if times == before:
            return times
    return None


def _tight_paths(
    source: int, times: Sequence[int], arcs: Sequence[Arc], flows: Sequence[int]
) -> dict[int, list[tuple[int, int]]]:
    """The way to each node that more flow can reach: along tight arcs (1), or back along used ones (-1)."""
    steps: list[list[tuple[int, int, int]]] = [[] for _ in times]
    for arc, (early, late, lag) in enumerate(arcs):
        if times[late] - times[early] == lag:
            steps[early].append((late, arc, 1))
        if flows[arc]:
            steps[late].append((early, arc, -1))
    paths: dict[int, list[tuple[int, int]]] = {source: []}
    queue = [source]
    for node in queue:
        for neighbour, arc, sign in steps[node]:
            if neighbour not in paths:
                paths[neighbour] = [*paths[node], (arc, sign)]
                queue.append(neighbour)
    return paths
