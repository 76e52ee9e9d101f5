import numpy as np
from plants import plants
from shops import any_shop, many

import noidle_core as noidle
from noidle_core.solving.reduction import Reduction
from noidle_plugins.solvers.shared.first_schedules.balanced import balanced_timetable
from noidle_plugins.solvers.shared.tabu.graph import graph_of
from noidle_plugins.solvers.shared.tabu.kernel import search


def graph_for(shop, seed, spans=None, target=0):
    generator = np.random.default_rng(seed)
    spans = np.zeros(shop.n_machines, dtype=np.int64) if spans is None else spans
    return graph_of(shop, *balanced_timetable(shop, generator), spans, target, generator)


def longest_paths(graph, side):
    """By repeating until nothing changes, which needs no topological order."""
    count = len(graph.order)
    lengths = [0] * count + graph.longest[side, count:].tolist()
    for _ in range(count + 1):
        previous = lengths[:]
        for node in range(count):
            by_job = lengths[graph.in_job[side, node]] + (
                0 if graph.waits is None else graph.waits[side, node]
            )
            lengths[node] = graph.ticks[node] + max(by_job, lengths[graph.on_machine[side, node]])
        if lengths == previous:
            return lengths
    raise AssertionError("the graph has a cycle")


def test_heads_and_tails_stay_exact_while_windows_slide():
    for seed, shop in enumerate(many(any_shop, 60, jobs=9, machines=4, steps=6, durations=range(1, 30))):
        graph = graph_for(shop, seed, shop.loads * shop.no_idle_mask, int(shop.loads.max()) + 3)
        for _ in range(10):
            search(graph, int(shop.loads.max()), 7, 4, 0.0)
            assert graph.longest.tolist() == [longest_paths(graph, 0), longest_paths(graph, 1)]


def test_with_choices_and_waits_every_timetable_is_valid_and_as_long_as_the_kernel_says():
    for seed in range(8):
        jobs = noidle.generate("flexible", jobs=8, seed=seed).jobs
        shop = noidle.Instance.from_jobs(
            [[dict(step.choices) for step in job.operations] for job in jobs],
            no_idle="none",
            wait=noidle.Wait(seed),
            release=[30 * job for job in range(8)],
        )
        graph = graph_for(shop, seed)
        for _ in range(40):
            graph.run["least_length"] = 2**62
            search(graph, 0, 1, 2, 0.0)
            starts, options = graph.nearest
            schedule = noidle.Schedule(shop, starts, machines=shop.plant.choices.machines[options])
            assert noidle.verify(shop, schedule) == []
            assert (schedule.makespan, schedule.ticks.sum()) == graph.run[
                ["least_length", "least_work"]
            ].item()
            search(graph, 0, 20, 2, 0.0)
        assert graph.longest.tolist() == [longest_paths(graph, 0), longest_paths(graph, 1)]


def test_it_reaches_the_optimum_of_tiny_shops():
    for seed, case in enumerate(plants(40, rules=["choice", "release"], terms=[])):
        shop = Reduction.of(case.shop.replace(no_idle="none")).shop
        graphs = [graph_for(shop, seed + run) for run in range(3)]
        for graph in graphs:
            search(graph, 0, 500, 2, 0.0)
        best = type(case)(shop, noidle.Objective.MAKESPAN).optimum()
        assert (min(graph.run["least_length"][0] for graph in graphs),) == best
