"""Difference constraints `time[head] - time[tail] >= weight`, solved by longest paths."""

import numpy as np

from noidle_core.basics.arrays import Flags, Ints

# Stands for "no path". A few of them, plus any real times, still fit in int64.
NO_PATH = -(2**60)


def is_path(lengths: Ints) -> Flags:
    return lengths > NO_PATH // 2


def earliest_times(releases: Ints, tails: Ints, heads: Ints, weights: Ints, horizon: int) -> Ints | None:
    """The least solution at or after `releases`, or None if a positive cycle forbids one.

    No least solution goes past `horizon`. Stopping there also keeps the sums from overflowing.
    """
    times = releases.copy()
    for _ in range(len(times) + 1):
        reached = times[tails] + weights
        late = reached > times[heads]
        if not late.any():
            return times
        if reached.max() > horizon:
            break
        np.maximum.at(times, heads[late], reached[late])
    return None


def closure(weights: Ints) -> Ints | None:
    """The longest path between each pair of nodes, or None if there is a positive cycle."""
    lengths = weights.copy()
    for middle in range(len(lengths)):
        np.maximum(lengths, lengths[:, middle, None] + lengths[middle], out=lengths)
        if (lengths.diagonal() > 0).any():
            return None
    return np.where(is_path(lengths), lengths, NO_PATH)


def shortest_positive_cycle(weights: Ints) -> list[int]:
    """The nodes of a positive cycle with the fewest arcs, which is the easiest to explain. One must exist."""
    walks = [weights]  # the longest walks with exactly 1, 2, ... arcs
    while walks[-1].diagonal().max() <= 0:
        longer = np.array([(row[:, None] + weights).max(axis=0) for row in walks[-1]])
        walks.append(np.where(is_path(longer), longer, NO_PATH))
    start = int(walks.pop().diagonal().argmax())
    backwards = [start]
    for walk in reversed(walks):
        backwards.append(int((walk[start] + weights[:, backwards[-1]]).argmax()))
    return backwards[::-1]
