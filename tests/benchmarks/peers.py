"""The two peers of the search benchmark. Each gives a status and start times, which the caller verifies."""

import numpy as np


def plain_cpsat(shop, seconds, workers):
    """No overlap on each machine, and each no-idle machine's operations inside a window as long as its load."""
    from ortools.sat.python import cp_model

    model, horizon, ticks = cp_model.CpModel(), int(shop.loads.sum()), shop.ticks.tolist()
    starts = [model.new_int_var(0, horizon, "") for _ in ticks]
    makespan = model.new_int_var(0, horizon, "")
    for index, start in enumerate(starts):
        is_last = index + 1 == shop.job_offsets[shop.job_indices[index] + 1]
        model.add(start + ticks[index] <= (makespan if is_last else starts[index + 1]))
    for machine, load in enumerate(shop.loads.tolist()):
        here = np.flatnonzero(shop.machine_indices == machine).tolist()
        model.add_no_overlap(model.new_fixed_size_interval_var(starts[i], ticks[i], "") for i in here)
        if shop.no_idle_mask[machine]:
            opens = model.new_int_var(0, horizon, "")
            for index in here:
                model.add_linear_constraint(starts[index] - opens, 0, load - ticks[index])
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    status = solver.status_name(solver.solve(model)).lower()
    return status, [solver.value(start) for start in starts] if status in ("optimal", "feasible") else None


def pyjobshop(shop, seconds, workers):
    from pyjobshop import Model

    model = Model()
    machines = [model.add_machine(no_idle=bool(no_idle)) for no_idle in shop.no_idle_mask]
    for job in shop.jobs:
        group, previous = model.add_job(), None
        for step in job.operations:
            task = model.add_task(group)
            model.add_mode(task, machines[shop.machine_indices[step.index]], step.duration)
            if previous is not None:
                model.add_end_before_start(previous, task)
            previous = task
    result = model.solve(time_limit=seconds, display=False, num_workers=workers)
    status = result.status.name.lower()
    if status not in ("optimal", "feasible"):
        return "infeasible" if status == "infeasible" else "unknown", None
    return status, [task.start for task in result.best.tasks]
