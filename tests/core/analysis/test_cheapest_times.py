import random

import numpy as np
import pytest

from noidle_core.analysis.timing.cheapest_times import binding_arcs
from noidle_core.testing.differences import cheapest_times


def cost_of(costs, times):
    return sum(cost * time for cost, time in zip(costs, times, strict=True))


@pytest.mark.parametrize("longest", [5, 10**15])
def test_any_times_that_keep_the_binding_arcs_tight_are_the_cheapest(longest):
    rng = random.Random(longest)
    for nodes in [2, 5, 40, 60] * 3:
        times = [rng.randint(0, longest) for _ in range(nodes)]
        pairs = [(node - 1, node) for node in range(1, nodes)] + [(nodes - 1, 0)]
        pairs += [rng.sample(range(nodes), 2) for _ in range(2 * nodes)]
        # Slacks that nearly tie are told apart only by the finest step.
        arcs = [
            (a, b, times[b] - times[a] - rng.randint(0, 3) * (longest // 3) - rng.randint(0, 2))
            for a, b in pairs
        ]
        costs = [rng.randint(-3, 3) for _ in range(nodes - 1)]
        costs.append(-sum(costs))
        binding = binding_arcs(np.array(costs), *np.array(arcs).T, np.array(times))
        reverses = [(b, a, -lag) for (a, b, lag), binds in zip(arcs, binding, strict=True) if binds]
        tight = cheapest_times([0] * nodes, arcs + reverses)
        assert cost_of(costs, tight) == cost_of(costs, cheapest_times(costs, arcs))
