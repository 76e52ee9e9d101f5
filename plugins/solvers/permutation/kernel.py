"""Branch and bound on one job order for a line whose inner machines are all no-idle.

The makespan is the last machine's load plus one lag for each pair of neighbouring machines. A pair's lag is the
largest, over the jobs, of the first machine's work through that job less the second's before it. The jobs
fixed at the front and at the back give their part of each lag exactly, and Johnson's order the least for the rest.

    front           open                back
    [ c  a ]   [ b  d  e  f ]   [ g  h ]        a child takes one open job to the front, or one to the back
"""

from typing import NamedTuple

import numpy as np

from ..shared.compiled import Flags, Ints, inlined, kernel

_LOW = -(2**60)


class Tree(NamedTuple):
    """Arrays by depth hold the path of a depth-first search, so that it can pause."""

    firsts: Ints  # by pair and job: the time on the first machine
    excesses: Ints  # and that less the time on the second
    johnson: Ints  # by pair: all jobs in Johnson's order
    lags: Ints  # by depth and pair: what the fixed jobs need
    ahead: Ints  # the excess of the front jobs
    behind: Ints  # and that of all but the back ones
    children: Ints  # by depth: the open jobs that may be better, the best last
    bounds: Ints  # and their bounds
    counts: Ints
    at_back: Flags  # by depth: where its children go
    path: Ints  # the job that was fixed at each depth
    is_open: Flags
    scratch: Ints
    best: Ints  # the path of the best order, and whether each job went to the back
    state: Ints  # the depth, whether that node is still to be expanded, and the least total lag so far


@kernel
def explore(tree: Tree, root: int, nodes: int) -> bool:
    """Whether all is searched below the node at depth `root`. Otherwise so many more nodes have been."""
    depth, jobs = tree.state[0], len(tree.is_open)
    while depth >= root and nodes:
        if tree.state[1]:
            _expand(tree, depth)
            tree.state[1], nodes = 0, nodes - 1
        elif not tree.counts[depth] or tree.bounds[depth, tree.counts[depth] - 1] >= tree.state[2]:
            depth -= 1
            tree.is_open[tree.path[max(depth, 0)]] |= depth >= root
        else:
            tree.counts[depth] -= 1
            tree.path[depth] = tree.children[depth, tree.counts[depth]]
            if depth == jobs - 1:
                tree.state[2] = tree.bounds[depth, tree.counts[depth]]
                for step in range(jobs):
                    tree.best[0, step], tree.best[1, step] = tree.path[step], tree.at_back[step]
            else:
                fix(tree, depth)
                depth, tree.state[1] = depth + 1, 1
    tree.state[0] = depth
    return bool(depth < root)


@kernel
def fix(tree: Tree, depth: int) -> None:
    """Make the node below this depth, by fixing the job that `path` has there."""
    job, is_back = tree.path[depth], tree.at_back[depth]
    tree.is_open[job] = False
    for pair in range(len(tree.firsts)):
        ahead, behind, excess = tree.ahead[depth, pair], tree.behind[depth, pair], tree.excesses[pair, job]
        lag = (behind - excess if is_back else ahead) + tree.firsts[pair, job]
        tree.lags[depth + 1, pair] = max(tree.lags[depth, pair], lag)
        tree.ahead[depth + 1, pair], tree.behind[depth + 1, pair] = (
            ahead + excess * (not is_back),
            behind - excess * is_back,
        )


@inlined
def _expand(tree: Tree, depth: int) -> None:
    """Bound every child at both ends, and branch at the end that leaves the least to search."""
    fronts, backs, limit = tree.scratch[0], tree.scratch[1], tree.state[2]
    for job in range(len(tree.is_open)):
        fronts[job] = backs[job] = 0
    for pair in range(len(tree.firsts)):
        _add_pair(tree, depth, pair)
    front_room = back_room = 0.0
    for job in range(len(tree.is_open)):
        front_room += tree.is_open[job] * max(0, limit - fronts[job])
        back_room += tree.is_open[job] * max(0, limit - backs[job])
    tree.at_back[depth] = back_room < front_room
    chosen, children, bounds, count = (
        backs if back_room < front_room else fronts,
        tree.children[depth],
        tree.bounds[depth],
        0,
    )
    for job in range(len(tree.is_open)):
        if tree.is_open[job] and chosen[job] < limit:
            place = count
            while place and bounds[place - 1] < chosen[job]:
                children[place], bounds[place] = children[place - 1], bounds[place - 1]
                place -= 1
            children[place], bounds[place], count = job, chosen[job], count + 1
    tree.counts[depth] = count


@inlined
def _add_pair(tree: Tree, depth: int, pair: int) -> None:
    """Without one job, the peaks before it in Johnson's order stay, and those after it sink by its excess."""
    firsts, excesses, order, earlier = (
        tree.firsts[pair],
        tree.excesses[pair],
        tree.scratch[2],
        tree.scratch[3],
    )
    count = 0
    for job in tree.johnson[pair]:
        order[np.uint64(count)] = job
        count += tree.is_open[np.uint64(job)]
    fixed, ahead, behind = tree.lags[depth, pair], tree.ahead[depth, pair], tree.behind[depth, pair]
    level, peak = ahead, _LOW
    for place in range(count):
        job = np.uint64(order[place])
        earlier[place], peak, level = peak, max(peak, level + firsts[job]), level + excesses[job]
    later = _LOW
    for place in range(count - 1, -1, -1):
        job, before = np.uint64(order[np.uint64(place)]), earlier[np.uint64(place)]
        first, excess = firsts[job], excesses[job]
        tree.scratch[0, job] += max(max(fixed, ahead + first), max(before + excess, later))
        tree.scratch[1, job] += max(max(fixed, behind - excess + first), max(before, later - excess))
        level -= excess
        later = max(later, level + first)
