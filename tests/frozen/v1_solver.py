import noidle_core as noidle


def applies(shop, objective):
    routes = {tuple((step.machine, step.duration) for step in job.operations) for job in shop.jobs}
    if len(routes) > 1:
        return False, "the jobs differ"
    if shop.n_operations > shop.n_jobs * shop.n_machines:
        return False, "a job returns to a machine"
    return True, "all jobs are the same"


def solve(shop, context):
    # Equal jobs can trade places, so taking them in one order on every machine loses nothing.
    steps = [step for job in shop.jobs for step in job.operations]
    sequences = {name: [step for step in steps if step.machine == name] for name in shop.machines}
    return noidle.Answer(sequences=sequences, status="optimal", reason="Equal jobs may go in any order.")


@noidle.hookimpl
def noidle_solvers():
    summary = "Copies of one job"
    return [
        noidle.Solver(name="copies", summary=summary, guarantee="polynomial", applies=applies, solve=solve)
    ]
