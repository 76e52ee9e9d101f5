"""A plugin that declares rules and terms, for its solver and for its format."""

import numpy as np

import noidle_core as noidle

HEADER = "tickets:"


def applies(shop, objective):
    if shop.n_machines > 1 or shop.n_operations > shop.n_jobs:
        return False, "there is more than one machine, or a job has several operations"
    if objective != "makespan":
        return False, "the objective is not the makespan alone"
    return True, "one machine, and one operation for each job"


def solve(shop, context):
    # The order of release never leaves the machine waiting while there is work.
    releases = shop.plant.releases.ticks
    schedule = context.time_sequences([np.argsort(releases, kind="stable")])
    schedule = context.retime(schedule)
    context.report(noidle.Answer(bound=[int(releases.min() + shop.ticks.sum())]))
    assert context.bound[0] <= schedule.makespan <= shop.plant.horizon() < shop.plant.never
    return noidle.Answer(starts=schedule.starts, machines=schedule.machine_indices, status="optimal")


def read(source):
    rows = [line.split() for line in source.text.splitlines()[1:]]
    return noidle.Instance.from_jobs(
        {job: [(machine, source.duration(time))] for job, machine, time, _ in rows},
        release=[source.calendar.release(release) for *_, release in rows],
    )


def write(shop):
    lines = [
        f"{job.name} {step.machine} {step.duration} {job.release}"
        for job in shop.jobs
        for step in job.operations
    ]
    return "\n".join([HEADER, *lines]) + "\n"


@noidle.hookimpl
def noidle_solvers():
    return [
        noidle.Solver(
            name="first-come",
            summary="One machine with releases",
            guarantee="polynomial",
            applies=applies,
            solve=solve,
            rank=100,
            rules=["release", "zero-length"],
            terms=["makespan"],
        )
    ]


@noidle.hookimpl
def noidle_formats():
    return [
        noidle.Format(
            name="tickets",
            summary="A job, its machine, its duration and its release on each line",
            detect=lambda source: source.text.startswith(HEADER),
            read=read,
            write=write,
            extensions=[".tickets"],
            holds=["job names", "machine names", "decimals", "release"],
        )
    ]
