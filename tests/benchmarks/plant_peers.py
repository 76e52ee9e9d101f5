"""PyJobShop as a peer of the plant benchmark. A peer gives a status, starts, machines and resources, to be verified.

Times and weights must be whole, and the objective one level of the terms that the benchmark uses.
"""

from itertools import pairwise, product

import numpy as np

_TERMS = {"makespan": "makespan", "tardiness": "total_tardiness", "flow-time": "total_flow_time"}
NO_ANSWER = "unknown", None, None, None


def options_of(shop):
    choices = shop.plant.choices
    pairs = list(zip(choices.machines.tolist(), choices.ticks.tolist(), strict=True))
    return [pairs[first:end] for first, end in pairwise(choices.offsets)]


def changeovers_on(shop, machine, operations):
    return shop.changeover_ticks(machine, np.array(operations)[:, None], np.array(operations)).tolist()


def needs_of(shop, operation, machine):
    """Its own and then its machine's, each as an amount and the resources that can meet it."""
    resources = shop.plant.resources
    rows = [
        table[row].tolist()
        for table, row in ((resources.by_operation, operation), (resources.by_machine, machine))
        if len(table)
    ]
    return [
        (int(resources.amounts[need]), resources.options[need]) for row in rows for need in row if need >= 0
    ]


def shortages(shop, resource, horizon):
    """Each start, end and amount that is away."""
    times, amounts = (column.tolist() for column in shop.plant.availability(resource, horizon))
    capacity = int(shop.plant.resources.capacities[resource])
    spans = zip(times, [*times[1:], horizon], amounts, strict=True)
    return [(start, end, capacity - left) for start, end, left in spans if left < capacity and start < end]


def pyjobshop_takes(shop, objective):
    """It has no campaigns or loads, no term for waiting or idle time, and a resource is there whole or not at all."""
    capacities, horizon = shop.plant.resources.capacities.tolist(), shop.plant.horizon()
    is_whole = all(
        away == whole for each, whole in enumerate(capacities) for *_, away in shortages(shop, each, horizon)
    )
    return is_whole and objective in _TERMS and not {"campaign", "batch", "pause", "pin"} & set(shop.rules)


def pyjobshop(shop, objective, seconds, workers, seed):
    from pyjobshop import Model

    model, options, tasks, modes = Model(), options_of(shop), [], []
    spans = list(
        zip(*(column.tolist() for column in shop.plant.downtime.spans(shop.plant.horizon())), strict=True)
    )
    machines = [
        model.add_machine([(start, end) for on, start, end in spans if on == machine], no_idle=bool(no_idle))
        for machine, no_idle in enumerate(shop.no_idle_mask)
    ]
    crews = [
        model.add_renewable(capacity, [span[:2] for span in shortages(shop, each, shop.plant.horizon())])
        for each, capacity in enumerate(shop.plant.resources.capacities.tolist())
    ]
    for job in shop.jobs:
        deadline = {} if job.deadline is None else {"deadline": job.deadline}
        group = model.add_job(job.weight, job.release, due_date=job.due, **deadline)
        tasks += [model.add_task(group) for _ in job.operations]
        for step in job.operations:
            for machine, ticks in options[step.index]:
                needs = needs_of(shop, step.index, machine)
                for team in product(*(each for _, each in needs)):
                    used = [machines[machine], *(crews[each] for each in team)]
                    model.add_mode(tasks[step.index], used, ticks, [0, *(amount for amount, _ in needs)])
                    modes.append((machine, team))
        for step in job.operations[:-1]:
            model.add_end_before_start(
                tasks[step.index], tasks[step.index + 1], step.wait.least if step.wait else 0
            )
            if step.wait and step.wait.most is not None:
                model.add_start_before_end(tasks[step.index + 1], tasks[step.index], -step.wait.most)
    here = [
        [index for index, each in enumerate(options) if machine in dict(each)]
        for machine in range(len(machines))
    ]
    for machine in np.flatnonzero(shop.plant.changeovers.longest):
        needed = changeovers_on(shop, machine, here[machine])
        for one, other in zip(*np.nonzero(needed), strict=True):
            model.add_setup_time(
                machines[machine], tasks[here[machine][one]], tasks[here[machine][other]], needed[one][other]
            )
    for one, other in pairwise(range(len(machines)) if shop.plant.permutation else ()):
        model.add_same_sequence(
            machines[one], machines[other], *([tasks[index] for index in here[each]] for each in (one, other))
        )
    for link in shop.links:
        before, after = (
            shop.jobs[shop.job_names.index(name)].operations for name in (link.before, link.after)
        )
        model.add_end_before_start(tasks[before[-1].index], tasks[after[0].index], link.least)
        if link.most is not None:
            model.add_start_before_end(tasks[after[0].index], tasks[before[-1].index], -link.most)
    model.set_objective(**{f"weight_{_TERMS[objective]}": 1})
    result = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if (status := result.status.name.lower()) not in ("optimal", "feasible"):
        return NO_ANSWER
    chosen = [modes[task.mode] for task in result.best.tasks]
    return status, [task.start for task in result.best.tasks], *zip(*chosen, strict=True)
