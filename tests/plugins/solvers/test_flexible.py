import numpy as np
from plants import plants

import noidle_core as noidle
from noidle_core.solving.reduction import Reduction
from noidle_plugins.solvers.flexible import kernels
from noidle_plugins.solvers.flexible.search import graph_of
from noidle_plugins.solvers.shared.first_schedules.balanced import first_timetable

SETTINGS = kernels.Settings(2, 4, 4, 0.3)


def graph_for(shop, seed):
    generator = np.random.default_rng(seed)
    return graph_of(shop, *first_timetable(shop, generator), generator)


def test_every_timetable_is_valid_and_as_long_as_the_kernel_says():
    for seed in range(8):
        shop = noidle.generate("flexible", jobs=8, seed=seed).replace(release=[3 * job for job in range(8)])
        graph = graph_for(shop, seed)
        for _ in range(40):
            graph.run["least"] = 2**62
            kernels.search(graph, SETTINGS, 1)
            schedule = noidle.Schedule(
                shop, graph.best[0], machines=shop.plant.choices.machines[graph.best[1]]
            )
            assert noidle.verify(shop, schedule) == []
            assert (schedule.makespan, schedule.ticks.sum()) == (
                graph.run["least"][0],
                graph.run["least_work"][0],
            )
            kernels.search(graph, SETTINGS, 20)


def test_it_reaches_the_optimum_of_tiny_shops():
    for seed, case in enumerate(plants(40, rules=["choice", "release"], terms=[])):
        shop = Reduction.of(case.shop.replace(no_idle="none")).shop
        graphs = [graph_for(shop, seed + run) for run in range(3)]
        for graph in graphs:
            kernels.search(graph, SETTINGS, 500)
        best = type(case)(shop, noidle.Objective.MAKESPAN).optimum()
        assert (min(graph.run["least"][0] for graph in graphs),) == best


def test_brandimartes_first_shop_is_proved(instances):
    result = noidle.solve(
        noidle.read(instances / "formats" / "mk01.txt").replace(no_idle="none"), time_limit=60
    )
    assert (result.status, result.makespan) == ("optimal", 40)
