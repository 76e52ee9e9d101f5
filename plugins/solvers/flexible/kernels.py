"""Tabu search that takes an operation of the critical path to the best place on any of its machines.

    before   M1  a [V] b          after   M1  a b
             M2  c d e                    M2  c [V] d e

A move is priced from the heads and tails as they stand, and places that could close a cycle are left out.
The nodes are the operations, then one for each machine, which closes its sequence into a ring, then "none".
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..shared.compiled import Dice, Ints, below, inlined, kernel

# `head` is the earliest end and `tail` the longest path from the start. `wait` is before it, or the release.
NODE = np.dtype(
    [
        *((name, "i8") for name in ("ticks", "wait", "head", "tail", "rests_until")),
        *(
            (name, "u4")
            for name in ("before", "after", "previous", "next", "option", "pending", "first", "end")
        ),
    ]
)
OPTION = np.dtype([("ticks", "i8"), ("tabu_until", "i8"), ("ring", "u8")])
RUN = np.dtype(
    [("iteration", "i8"), ("improved_at", "i8"), ("least", "i8"), ("least_work", "i8"), ("work", "i8")]
)


class Graph(NamedTuple):
    nodes: NDArray[Any]
    options: NDArray[Any]
    order: NDArray[np.uint32]  # topological
    best: Ints  # the starts and the options of the shortest timetable
    run: NDArray[Any]
    dice: Dice


class Settings(NamedTuple):
    tenure: int
    more_tenure: int
    return_tenure: int
    thrift: float


@kernel
def search(graph: Graph, settings: Settings, iterations: int) -> None:
    nodes, run = graph.nodes, graph.run[0]
    for _ in range(iterations):
        run.iteration += 1
        last = _time_all(graph)
        length = nodes[last].head
        if length < run.least or (length == run.least and run.work < run.least_work):
            run.least, run.least_work, run.improved_at = length, run.work, run.iteration
            for node in range(len(graph.order)):
                graph.best[0, node], graph.best[1, node] = (
                    nodes[node].head - nodes[node].ticks,
                    nodes[node].option,
                )
        mover, option, anchor = _best_move(graph, settings, last)
        if anchor != len(nodes) - 1:
            nodes[mover].rests_until = (
                run.iteration + settings.tenure + below(graph.dice, settings.more_tenure)
            )
            if option != nodes[mover].option:
                graph.options[nodes[mover].option].tabu_until = nodes[mover].rests_until + below(
                    graph.dice, settings.return_tenure
                )
            _relink(graph, mover, option, anchor)


@inlined
def _time_all(graph: Graph) -> Any:
    """Heads and tails. Gives a random one of the operations that end last."""
    nodes, order, count, found = graph.nodes, graph.order, len(graph.order), 0
    for index in range(count):
        node = nodes[index]
        node.pending = (node.before < count) + (node.previous < count)
        order[np.uint64(found)] = index
        found += node.pending == 0
    last, ties = order[0], 0
    for place in range(count):
        node = nodes[order[place]]
        node.head = node.ticks + max(nodes[node.before].head + node.wait, nodes[node.previous].head)
        for successor in (node.after, node.next):
            nodes[successor].pending -= 1
            if nodes[successor].pending == 0 and successor < count:
                order[np.uint64(found)] = successor
                found += 1
        if node.after >= count and node.head >= nodes[last].head:
            ties = 1 if node.head > nodes[last].head else ties + 1
            last = last if below(graph.dice, ties) else order[place]
    for place in range(count - 1, -1, -1):
        node = nodes[order[np.uint64(place)]]
        node.tail = node.ticks + max(nodes[node.after].tail + nodes[node.after].wait, nodes[node.next].tail)
    return last


@inlined
def _best_move(graph: Graph, settings: Settings, last: Any) -> tuple[Any, Any, Any]:
    """The operation, its new option, and the node that it goes after. If all moves are tabu, a random one."""
    nodes, run, none = graph.nodes, graph.run[0], np.uint32(len(graph.nodes) - 1)
    best, least, ties, mover = (last, nodes[last].option, none), np.inf, 0, last
    while mover < len(graph.order):
        node = nodes[mover]
        for option in range(node.first, node.end):
            if option == node.option:
                estimate, anchor = _best_along(graph, mover)
            else:
                estimate, anchor = _best_across(graph, mover, graph.options[option])
            is_tabu = (
                max(node.rests_until, graph.options[option].tabu_until * (option != node.option))
                > run.iteration
            )
            value = estimate + settings.thrift * (graph.options[option].ticks - node.ticks)
            value = 1e30 if is_tabu and estimate >= run.least else value
            if anchor != none and value <= least:
                ties = 1 if value < least else ties + 1
                if not below(graph.dice, ties):
                    best, least = (mover, np.uint32(option), anchor), value
        by_job, by_machine = nodes[node.before].head + node.wait, nodes[node.previous].head
        mover = (
            node.before
            if by_job > by_machine or (by_job == by_machine and below(graph.dice, 2))
            else node.previous
        )
    return best


@inlined
def _may_follow(nodes: Any, mover: Any, other: Any) -> Any:
    """Whether surely no path leads from the mover's job successor to the other operation."""
    after = nodes[mover].after
    if after == len(nodes) - 1:
        return True
    return other != after and (
        nodes[after].head > nodes[other].head - nodes[other].ticks
        or nodes[other].tail > nodes[after].tail - nodes[after].ticks
    )


@inlined
def _may_precede(nodes: Any, mover: Any, other: Any) -> Any:
    before = nodes[mover].before
    if before == len(nodes) - 1:
        return True
    return other != before and (
        nodes[other].head > nodes[before].head - nodes[before].ticks
        or nodes[before].tail > nodes[other].tail - nodes[other].ticks
    )


@inlined
def _best_across(graph: Graph, mover: Any, option: Any) -> tuple[Any, Any]:
    nodes, count, node = graph.nodes, len(graph.order), graph.nodes[mover]
    ready, rest = nodes[node.before].head + node.wait, nodes[node.after].tail + nodes[node.after].wait
    least, best, anchor, ties = 2**62, np.uint32(len(nodes) - 1), np.uint32(option.ring), 0
    while (
        nodes[anchor].next < count
        and nodes[nodes[anchor].next].head <= ready
        and nodes[nodes[anchor].next].tail > rest
    ):
        anchor = nodes[anchor].next  # any earlier place would be no better
    while anchor >= count or _may_follow(nodes, mover, anchor):
        following = nodes[anchor].next
        estimate = max(ready, nodes[anchor].head) + option.ticks + max(rest, nodes[following].tail)
        if estimate <= least and (following >= count or _may_precede(nodes, mover, following)):
            ties = 1 if estimate < least else ties + 1
            least, best = estimate, best if below(graph.dice, ties) else anchor
        if nodes[following].tail <= rest:
            break
        anchor = following
    return least, best


@inlined
def _best_along(graph: Graph, mover: Any) -> tuple[Any, Any]:
    """Only a place at or past an end of its critical block can shorten the path, unless it is such an end itself."""
    nodes, count, node = graph.nodes, len(graph.order), graph.nodes[mover]
    ready, rest = nodes[node.before].head + node.wait, nodes[node.after].tail + nodes[node.after].wait
    opens, closes = (
        nodes[node.previous].head < node.head - node.ticks,
        nodes[node.next].tail < node.tail - node.ticks,
    )
    least, best = 2**62, np.uint32(len(nodes) - 1)
    other, reached, through = node.next, nodes[node.previous].head, 0
    while not closes and other < count and _may_follow(nodes, mover, other):
        passed = nodes[other]
        reached = max(reached, nodes[passed.before].head + passed.wait) + passed.ticks
        through = max(through, reached + nodes[passed.after].tail + nodes[passed.after].wait)
        is_end = passed.next >= count or nodes[passed.next].tail < passed.tail - passed.ticks
        estimate = max(through, max(reached, ready) + node.ticks + max(rest, nodes[passed.next].tail))
        if (opens or is_end) and estimate < least:
            least, best = estimate, other
        other = np.uint32(count) if is_end else passed.next
    other, reached, through = node.previous, nodes[node.next].tail, 0
    while not opens and other < count and _may_precede(nodes, mover, other):
        passed = nodes[other]
        reached = max(reached, nodes[passed.after].tail + nodes[passed.after].wait) + passed.ticks
        through = max(through, reached + nodes[passed.before].head + passed.wait)
        is_end = passed.previous >= count or nodes[passed.previous].head < passed.head - passed.ticks
        estimate = max(through, max(reached, rest) + node.ticks + max(ready, nodes[passed.previous].head))
        if (closes or is_end) and estimate < least:
            least, best = estimate, passed.previous
        other = np.uint32(count) if is_end else passed.previous
    return least, best


@inlined
def _relink(graph: Graph, mover: Any, option: Any, anchor: Any) -> None:
    nodes, node = graph.nodes, graph.nodes[mover]
    nodes[node.previous].next, nodes[node.next].previous = node.next, node.previous
    node.previous, node.next = anchor, nodes[anchor].next
    nodes[node.next].previous, nodes[anchor].next = mover, mover
    graph.run[0].work += graph.options[option].ticks - node.ticks
    node.option, node.ticks = option, graph.options[option].ticks
