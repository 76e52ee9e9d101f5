"""Tabu search on the critical path of the disjunctive graph, for shops in which most machines may idle.

A window turns no-idle into a classical constraint: the machine's operations are released at the window's
start and must be delivered `target - its end` early. A longest path of at most `target` is then a schedule.
Windows slide away from the critical path as the search goes.

The nodes are the operations, then one for each machine, which closes its sequence into a ring and carries
its release and delivery times, then one that stands for "none".
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...anneal import tuning
from ..compiled import Dice, Ints, below, inlined, kernel

Nodes = NDArray[np.uint32]

RUN = np.dtype([("target", "i8"), ("least_length", "i8"), ("iteration", "i8"), ("improved_at", "i8")])
TABU_SLOTS = 1 << 16
_BEFORE, _AFTER = 0, 1


class Graph(NamedTuple):
    """Arrays with two rows serve both directions of time: row 0 looks back and row 1 looks ahead."""

    ticks: Ints
    in_job: Nodes  # each node's neighbours in its job
    on_machine: Nodes  # and on its machine
    longest: Ints  # the longest path from time 0 through a node, and from it to the end; both include it
    order: Nodes  # topological
    place: Nodes  # in that order
    spans: Ints  # each machine's window; 0 if it has none
    path: Nodes
    scratch: Ints
    marked: NDArray[np.bool_]
    tabu: Ints
    best_starts: Ints
    nearest: Ints  # the nodes' starts when the longest path was least
    run: NDArray[Any]
    dice: Dice


@kernel
def search(graph: Graph, floor: int, iterations: int, tenure: int, step: float) -> int:
    """Each time that the target is met, keep the starts and aim `step` of the way to `floor` lower.

    Gives the makespan in `best_starts`, or 0 if the target was never met.
    """
    count, run, found = len(graph.order), graph.run[0], 0
    _update(graph, 0, count - 1)
    for _ in range(iterations):
        run.iteration += 1
        size, opener, closer, length = _critical_path(graph)
        if length < run.least_length:
            run.least_length, run.improved_at = length, run.iteration
            for node in range(len(graph.nearest)):
                graph.nearest[node] = graph.longest[_BEFORE, node] - graph.ticks[node]
        if length <= run.target:
            found = _keep_starts(graph)
            if found <= floor:
                break
            _lower_target(graph, found - max(1, int((found - floor) * step)))
            continue
        mover, anchor, side = _best_move(graph, size, run.iteration, run.least_length)
        stale_from, stale_to = count, -1
        if mover != anchor:
            _forbid_return(graph, mover, anchor, side, run.iteration + tenure + below(graph.dice, tenure))
            stale_from, stale_to = _apply_move(graph, mover, anchor, side)
        if opener != closer:
            by = 1 + below(graph.dice, min(2**30, 1 + (length - run.target) // tuning.WINDOW_SLIDE))
            if _slide_window(graph, opener, -by) | _slide_window(graph, closer, by):
                stale_from, stale_to = 0, count - 1
        _update(graph, stale_from, stale_to)
    return found


@inlined
def _update(graph: Graph, stale_from: int, stale_to: int) -> None:
    for place in range(stale_from, len(graph.order)):
        _relax(graph, graph.order[np.uint64(place)], _BEFORE)
    for place in range(stale_to, -1, -1):
        _relax(graph, graph.order[np.uint64(place)], _AFTER)


@inlined
def _relax(graph: Graph, node: Any, side: int) -> None:
    longest = graph.longest[side]
    longest[node] = graph.ticks[node] + max(
        longest[graph.in_job[side, node]], longest[graph.on_machine[side, node]]
    )


@inlined
def _critical_path(graph: Graph) -> tuple[int, int, int, int]:
    """Fill `path` from its end backwards. Gives its size, the machines whose windows it starts and ends at
    (or -1), and its length."""
    count, heads, tails = len(graph.order), graph.longest[_BEFORE], graph.longest[_AFTER]
    length, closer, ties = -1, 0, 0
    for machine in range(len(graph.spans)):
        through = heads[graph.on_machine[_BEFORE, count + machine]] + tails[count + machine]
        ties = 1 if through > length else ties + (through == length)
        if through >= length and not below(graph.dice, ties):
            length, closer = through, machine
    node, size = graph.on_machine[_BEFORE, count + closer], 0
    while node < count:
        graph.path[size] = node
        size += 1
        in_job, on_machine = graph.in_job[_BEFORE, node], graph.on_machine[_BEFORE, node]
        tie = heads[in_job] == heads[on_machine] and below(graph.dice, 2)
        node = in_job if heads[in_job] > heads[on_machine] or tie else on_machine
    return size, node - count if node - count < len(graph.spans) else -1, closer, length


@inlined
def _best_move(graph: Graph, size: int, iteration: int, aspiration: int) -> tuple[Any, Any, int]:
    """Within each run of the path on one machine, try taking an operation to either end, and the ends inwards.

    Gives the operation, the one that it goes next to, and on which side. If all moves are
    tabu, it is a random one; if there are none, the two operations are the same.
    """
    path = graph.path
    best, best_value, ties = (path[0], path[0], 0), 2**62, 0
    last = 0  # the path runs backwards, so a run's last operation comes first
    while last < size:
        first = last
        while first + 1 < size and graph.on_machine[_BEFORE, path[first]] == path[first + 1]:
            first += 1
        for distance in range(1, min(first - last, tuning.FARTHEST) + 1):
            for kind in range(4):
                # Only a new first or last operation can shorten the path, and not at the path's own ends.
                at_front, side = kind < 2, kind % 2
                if (first == size - 1 if at_front else last == 0) or (distance == 1 and side):
                    continue
                early = first if at_front else last + distance
                mover, anchor = (
                    (path[early], path[early - distance]) if side else (path[early - distance], path[early])
                )
                if not _keeps_acyclic(graph, mover, anchor, side):
                    continue
                estimate, is_tabu = _estimate(graph, mover, anchor, side, iteration)
                value = 2**62 if is_tabu and estimate >= aspiration else estimate
                ties = 1 if value < best_value else ties + (value == best_value)
                if value <= best_value and not below(graph.dice, ties):
                    best, best_value = (mover, anchor, side), value
        last = first + 1
    return best


@inlined
def _keeps_acyclic(graph: Graph, mover: Any, anchor: Any, side: int) -> Any:
    """A path from the mover's job neighbour to the anchor would make that neighbour's own path the longer."""
    neighbour = graph.in_job[side, mover]
    return (
        neighbour != anchor
        and graph.longest[side, anchor] > graph.longest[side, neighbour] - graph.ticks[neighbour]
    )


@inlined
def _slot(early: Any, late: Any) -> Any:
    return (early * 40503 + late) & (TABU_SLOTS - 1)


@inlined
def _estimate(graph: Graph, mover: Any, anchor: Any, side: int, iteration: int) -> tuple[Any, bool]:
    """The longest path through the reordered operations, if all others kept their heads and tails."""
    behind, ahead, ticks = graph.longest[1 - side], graph.longest[side], graph.ticks
    reached, node, estimate, is_tabu = behind[graph.on_machine[1 - side, mover]], mover, 0, False
    while node != anchor:
        node = graph.on_machine[side, node]
        reached = max(reached, behind[graph.in_job[1 - side, node]]) + ticks[node]
        estimate = max(estimate, reached + ahead[graph.in_job[side, node]])
        is_tabu |= graph.tabu[_slot(node, mover) if side else _slot(mover, node)] > iteration
    reached = max(reached, behind[graph.in_job[1 - side, mover]]) + ticks[mover]
    beyond = max(ahead[graph.in_job[side, mover]], ahead[graph.on_machine[side, anchor]])
    return max(estimate, reached + beyond), is_tabu


@inlined
def _forbid_return(graph: Graph, mover: Any, anchor: Any, side: int, until: int) -> None:
    node = mover
    while node != anchor:
        node = graph.on_machine[side, node]
        graph.tabu[_slot(mover, node) if side else _slot(node, mover)] = until


@inlined
def _apply_move(graph: Graph, mover: Any, anchor: Any, side: int) -> tuple[int, int]:
    """Relink the machine and mend the topological order. Gives the range of places that changed."""
    links = graph.on_machine
    links[side, links[1 - side, mover]], links[1 - side, links[side, mover]] = (
        links[side, mover],
        links[1 - side, mover],
    )
    links[side, mover], links[1 - side, mover] = links[side, anchor], anchor
    links[1 - side, links[side, anchor]] = mover
    links[side, anchor] = mover

    # Between the two, whatever hangs on the mover goes with it to the anchor's far side.
    start, stop, step = np.int64(graph.place[mover]), np.int64(graph.place[anchor]), 2 * side - 1
    free, carried = start, 0
    for place in range(start, stop + step, step):
        node = graph.order[place]
        if node == mover or graph.marked[graph.in_job[1 - side, node]] or graph.marked[links[1 - side, node]]:
            graph.marked[node], graph.scratch[carried] = True, node
            carried += 1
        else:
            graph.order[free], graph.place[node] = node, free
            free += step
    for node in graph.scratch[:carried]:
        graph.order[free], graph.place[node], graph.marked[node] = node, free, False
        free += step
    return int(min(start, stop)), int(max(start, stop))


@inlined
def _slide_window(graph: Graph, machine: int, by: int) -> bool:
    if machine < 0 or not graph.spans[machine]:
        return False
    node = len(graph.order) + machine
    by = min(max(by, -graph.longest[_BEFORE, node]), graph.longest[_AFTER, node])
    graph.longest[_BEFORE, node] += by
    graph.longest[_AFTER, node] -= by
    return by != 0


@inlined
def _keep_starts(graph: Graph) -> int:
    makespan = 0
    for node in range(len(graph.order)):
        graph.best_starts[node] = graph.longest[_BEFORE, node] - graph.ticks[node]
        makespan = max(makespan, graph.longest[_BEFORE, node])
    return makespan


@inlined
def _lower_target(graph: Graph, target: int) -> None:
    run = graph.run[0]
    for machine in range(len(graph.spans)):
        if graph.spans[machine]:
            node = len(graph.order) + machine
            graph.longest[_AFTER, node] -= run.target - target
            _slide_window(graph, machine, 0)
    run.target, run.least_length = target, 2**62
    _update(graph, 0, len(graph.order) - 1)
