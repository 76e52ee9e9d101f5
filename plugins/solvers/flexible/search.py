"""Runs tabu search again and again, from blends of the best timetables that all workers have found."""

import functools
import threading
from typing import NamedTuple

import numpy as np

from noidle_core import Answer, Context, Instance

from ..shared.compiled import Floats, Ints, Pace, new_dice, run_compiled
from ..shared.first_schedules.balanced import first_timetable
from . import tuning
from .kernels import NODE, OPTION, RUN, Graph, Settings
from .kernels import search as tabu_search


class Member(NamedTuple):
    length: int
    work: int
    starts: Ints
    options: Ints


class Elite:
    def __init__(self, shop: Instance) -> None:
        self.shop, self.lock = shop, threading.Lock()
        self.members: list[Member] = []

    def admit(self, newcomer: Member) -> None:
        """It competes with members that have nearly its machines, or else with the worst."""
        with self.lock:
            members = [newcomer, *self.members]
            near = tuning.NEAR * self.shop.n_operations
            alike = [
                place
                for place, each in enumerate(members)
                if np.count_nonzero(each.options != newcomer.options) <= near
            ]
            if len(alike) > 1 or len(members) > tuning.ELITE:
                del members[
                    max(
                        alike if len(alike) > 1 else range(len(members)),
                        key=lambda place: (*members[place][:2], place),
                    )
                ]
            self.members = members

    def offspring(self, generator: np.random.Generator) -> tuple[Floats, Ints]:
        """Times and options. A blend of start times keeps every order that both parents agree on."""
        shop, members = self.shop, self.members
        parents = [members[place][2:] for place in generator.permutation(len(members))[:2]]
        if len(members) < tuning.ELITE:
            fresh = first_timetable(shop, generator)
            if len(members) < tuning.ELITE // 2:
                return fresh
            parents[1] = fresh
        (times, options), (other_times, other_options) = parents
        from_first = generator.random(shop.n_jobs if generator.random() < 0.5 else shop.n_operations) < 0.5
        from_first = from_first[shop.job_indices] if len(from_first) == shop.n_jobs else from_first
        return (times + other_times) / 2, np.where(from_first, options, other_options)


def search(shop: Instance, context: Context) -> None:
    def load_kernel() -> None:
        generator = np.random.default_rng(0)
        tabu_search(graph_of(shop, *first_timetable(shop, generator), generator), _settings(), 0)

    run_compiled(context, load_kernel, functools.partial(_work, shop, context, Elite(shop)))


def _settings() -> Settings:
    return Settings(*tuning.TENURE, tuning.RETURN_TENURE, tuning.THRIFT)


def graph_of(shop: Instance, times: Floats, options: Ints, generator: np.random.Generator) -> Graph:
    """The times must not fall along any job."""
    plant, count = shop.plant, shop.n_operations
    nodes, table = (
        np.zeros(count + shop.n_machines + 1, dtype=NODE),
        np.zeros(len(plant.choices.ticks), dtype=OPTION),
    )
    table["ticks"], table["ring"] = plant.choices.ticks, count + plant.choices.machines
    real, firsts, none = nodes[:count], shop.job_offsets[:-1], len(nodes) - 1
    real["before"], real["after"], real["wait"] = (
        np.arange(count) - 1,
        np.arange(count) + 1,
        np.roll(plant.waits.least, 1),
    )
    real["before"][firsts], real["after"][shop.job_offsets[1:] - 1], real["wait"][firsts] = (
        none,
        none,
        plant.releases.ticks,
    )
    real["first"], real["end"] = plant.choices.offsets[:-1], plant.choices.offsets[1:]
    real["option"], real["ticks"] = options, plant.choices.ticks[options]
    rings = np.append(table["ring"][options].astype(np.int64), np.arange(count, none))
    order = np.lexsort((np.append(times, np.full(shop.n_machines, np.inf)), rings))
    following, ends = np.roll(order, -1), np.flatnonzero(order >= count)
    following[ends] = order[np.append(0, ends[:-1] + 1)]
    nodes["next"][order], nodes["previous"][following] = following, order
    run = np.array([(0, 0, 2**62, 0, real["ticks"].sum())], dtype=RUN)
    return Graph(
        nodes,
        table,
        np.zeros(count, dtype=np.uint32),
        np.zeros((2, count), dtype=np.int64),
        run,
        new_dice(generator),
    )


def _work(shop: Instance, context: Context, elite: Elite, generator: np.random.Generator) -> None:
    choices, pace = shop.plant.choices, Pace()
    start = elite.offspring(generator)
    if (best := context.best) is not None and not elite.members and generator.random() < 0.5:
        start = best.starts.astype(np.float64), choices.find(best.machine_indices)
    while True:
        graph = graph_of(shop, *start, generator)
        run = graph.run[0]
        while run["iteration"] - run["improved_at"] < tuning.PATIENCE * shop.n_operations:
            with pace.burst() as iterations:
                tabu_search(graph, _settings(), iterations)
            if context.best is None or run["least"] < context.best.makespan:
                context.report(Answer(starts=graph.best[0], machines=choices.machines[graph.best[1]]))
            if context.should_stop():
                return
        elite.admit(Member(int(run["least"]), int(run["least_work"]), *graph.best))
        start = elite.offspring(generator)
