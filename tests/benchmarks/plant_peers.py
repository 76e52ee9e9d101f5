"""The two peers of the plant benchmark. Each gives a status, starts and machines, which the caller verifies.

Times and weights must be whole, and the objective one level of the terms that the benchmark uses.
"""

from itertools import combinations, pairwise, permutations

import numpy as np

NO_ANSWER = "unknown", None, None


def _options(shop):
    choices = shop.plant.choices
    pairs = list(zip(choices.machines.tolist(), choices.ticks.tolist(), strict=True))
    return [pairs[first:end] for first, end in pairwise(choices.offsets)]


def _changeovers(shop, machine, operations):
    return shop.changeover_ticks(machine, np.array(operations)[:, None], np.array(operations)).tolist()


def direct_cpsat(shop, objective, seconds, workers, seed):
    """Optional intervals, a window on each no-idle machine, and a circuit where there are changeovers."""
    from ortools.sat.python import cp_model

    model, horizon, options = cp_model.CpModel(), shop.plant.horizon(), _options(shop)
    starts, ends = ([model.new_int_var(0, horizon, "") for _ in options] for _ in range(2))
    chosen = [{machine: model.new_bool_var("") for machine, _ in each} for each in options]
    for index, each in enumerate(options):
        model.add_exactly_one(chosen[index].values())
        model.add(ends[index] == starts[index] + sum(ticks * chosen[index][on] for on, ticks in each))
    terms = _direct_jobs(model, shop, starts, ends, horizon)
    for members in shop.plant.campaigns.operations:
        for one, other in pairwise(members):
            model.add(starts[other] == ends[one])
            for machine, literal in chosen[one].items():
                model.add(literal == chosen[other].get(machine, 0))
    for machine in range(shop.n_machines):
        here = {index: ticks for index, each in enumerate(options) for on, ticks in each if on == machine}
        _direct_machine(model, shop, machine, here, starts, [each.get(machine) for each in chosen], horizon)
    if shop.plant.permutation:
        for one, other in combinations(shop.jobs, 2):
            first = model.new_bool_var("")
            for early, late in zip(one.operations, other.operations, strict=True):
                model.add(ends[early.index] <= starts[late.index]).only_enforce_if(first)
                model.add(ends[late.index] <= starts[early.index]).only_enforce_if(~first)
    model.minimize(sum(int(10 * factor) * terms[term] for term, factor in objective.levels[0].items()))
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds, parameters.num_workers, parameters.random_seed = seconds, workers, seed
    status = solver.status_name(solver.solve(model)).lower()
    if status not in ("optimal", "feasible"):
        return NO_ANSWER
    machines = [next(on for on, literal in each.items() if solver.value(literal)) for each in chosen]
    return status, [solver.value(start) for start in starts], machines


def _direct_jobs(model, shop, starts, ends, horizon):
    terms = {"makespan": model.new_int_var(0, horizon, "")}
    terms |= dict.fromkeys(("tardiness", "earliness", "flow-time", "waiting"), 0)
    for job in shop.jobs:
        end = ends[job.operations[-1].index]
        model.add(starts[job.operations[0].index] >= job.release)
        model.add(end <= terms["makespan"])
        model.add(end <= (horizon if job.deadline is None else job.deadline))
        for step in job.operations[:-1]:
            least, most = (step.wait.least, step.wait.most) if step.wait else (0, None)
            waited = starts[step.index + 1] - ends[step.index]
            model.add_linear_constraint(waited, least, horizon if most is None else most)
            terms["waiting"] += waited - least
        terms["flow-time"] += job.weight * (end - job.release)
        for term, sign in (("tardiness", 1), ("earliness", -1)) if job.due is not None else ():
            amount = model.new_int_var(0, horizon, "")
            model.add(amount >= sign * (end - job.due))
            terms[term] += job.weight * amount
    return terms


def _direct_machine(model, shop, machine, here, starts, chosen, horizon):
    intervals = [model.new_optional_fixed_size_interval_var(starts[i], here[i], chosen[i], "") for i in here]
    for on, start, end in zip(*shop.plant.downtime.spans(horizon), strict=True):
        intervals += (
            [model.new_fixed_size_interval_var(int(start), int(end - start), "")] if on == machine else []
        )
    model.add_no_overlap(intervals)
    load, operations = sum(here[index] * chosen[index] for index in here), list(here)
    if here and shop.plant.changeovers.longest[machine]:
        needed = _changeovers(shop, machine, operations)
        arcs = [(0, 0, model.new_bool_var("")), *((node, node, ~chosen[i]) for node, i in enumerate(here, 1))]
        for one, other in permutations(range(-1, len(here)), 2):
            arcs.append((one + 1, other + 1, follows := model.new_bool_var("")))
            if min(one, other) >= 0:
                ready = starts[operations[one]] + here[operations[one]] + needed[one][other]
                model.add(starts[operations[other]] >= ready).only_enforce_if(follows)
                load += needed[one][other] * follows
        model.add_circuit(arcs)
    if shop.no_idle_mask[machine]:
        opens, closes = (model.new_int_var(0, horizon, "") for _ in range(2))
        model.add(closes == opens + load)
        for index in here:
            model.add(starts[index] >= opens).only_enforce_if(chosen[index])
            model.add(starts[index] + here[index] <= closes).only_enforce_if(chosen[index])


def pyjobshop(shop, objective, seconds, workers, seed):
    """It has no term for waiting, and so does not get the casting shops."""
    from pyjobshop import Model

    model, options, tasks, modes = Model(), _options(shop), [], []
    spans = list(
        zip(*(column.tolist() for column in shop.plant.downtime.spans(shop.plant.horizon())), strict=True)
    )
    machines = [
        model.add_machine([(start, end) for on, start, end in spans if on == machine], no_idle=bool(no_idle))
        for machine, no_idle in enumerate(shop.no_idle_mask)
    ]
    for job in shop.jobs:
        deadline = {} if job.deadline is None else {"deadline": job.deadline}
        group = model.add_job(job.weight, job.release, due_date=job.due, **deadline)
        tasks += [model.add_task(group) for _ in job.operations]
        for step in job.operations:
            for machine, ticks in options[step.index]:
                model.add_mode(tasks[step.index], machines[machine], ticks)
                modes.append(machine)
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
        needed = _changeovers(shop, machine, here[machine])
        for one, other in zip(*np.nonzero(needed), strict=True):
            model.add_setup_time(
                machines[machine], tasks[here[machine][one]], tasks[here[machine][other]], needed[one][other]
            )
    for one, other in pairwise(range(len(machines)) if shop.plant.permutation else ()):
        model.add_same_sequence(
            machines[one], machines[other], *([tasks[index] for index in here[each]] for each in (one, other))
        )
    names = {"makespan": "makespan", "tardiness": "total_tardiness", "flow-time": "total_flow_time"}
    model.set_objective(**{f"weight_{names[objective]}": 1})
    result = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if (status := result.status.name.lower()) not in ("optimal", "feasible"):
        return NO_ANSWER
    return (
        status,
        [task.start for task in result.best.tasks],
        [modes[task.mode] for task in result.best.tasks],
    )
