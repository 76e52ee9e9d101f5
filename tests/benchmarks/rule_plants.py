"""Job shops that have very many rules of one kind, for any number of operations."""

import math
import random

import noidle_core as noidle
from noidle_core import Batch, Campaign, Changeover, Downtime, Hours, Link, Need, Pin, Wait

MACHINES = ["saw", "lathe", "kiln", "pack"]
MIXED = ("choice", "dates", "wait", "changeover", "hours", "campaign")
KINDS = (*MIXED, "downtime", "permutation", "mixed", "resource", "pause", "batch", "link", "pin")


def plant_with(kind, operations, seed=0):
    rng, jobs = random.Random(seed), [f"order{number}" for number in range(operations // len(MACHINES))]
    kinds = set(MIXED) if kind == "mixed" else {kind, "hours"} if kind == "pause" else {kind}
    routes = {job: _route(rng, kinds) for job in jobs}
    rules = {"due": [rng.randint(0, 50 * len(jobs)) for _ in jobs], "no_idle": "none"}
    if "dates" in kinds:
        rules["release"] = [rng.randint(0, 20 * len(jobs)) for _ in jobs]
        rules["deadline"] = [rng.randint(400 * len(jobs), 500 * len(jobs)) + 20_000 for _ in jobs]
    if "changeover" in kinds:
        families = [f"colour{number}" for number in range(min(len(jobs), math.isqrt(operations // 2)))]
        rules["family"] = [families[number % len(families)] for number in range(len(jobs))]
        rules["changeovers"] = [
            Changeover(machine, rng.randint(1, 20), one, other)
            for machine in ("saw", "kiln")
            for one in families
            for other in families
            if one != other
        ]
    if "downtime" in kinds:
        starts = (100 * number + rng.randint(0, 30) for number in range(len(jobs)))
        rules["downtime"] = [Downtime(machine, start, start + 10) for start in starts for machine in MACHINES]
    if "hours" in kinds:
        rules["downtime"] = [
            Hours("saw", "Mon-Fri 06:00-12:00 12:30-22:00"),
            Hours("pack", "Mon-Sat 06:00-14:00"),
        ]
        rules |= {"start": "2027-01-04 06:00", "unit": "minutes"}
    if "campaign" in kinds:
        rules["campaigns"] = [Campaign("kiln", jobs[first : first + 2]) for first in range(0, len(jobs), 2)]
    if "resource" in kinds:
        rules["resources"] = dict.fromkeys(["P1", "P2", "P3"], 1) | {"mould": 2}
        rules["needs"] = {"saw": Need(["P1", "P2"]), "lathe": Need(["P2", "P3"]), "pack": Need(["P1", "P3"])}
    if "pause" in kinds:
        rules["pauses"] = ["saw", "pack"]
    if "batch" in kinds:
        rules |= {"batches": [Batch("kiln", 10)], "size": [rng.randint(1, 5) for _ in jobs]}
    if "link" in kinds:
        rules["links"] = [
            Link(job, jobs[number | 3]) for number, job in enumerate(jobs[:-3]) if number % 4 < 3
        ]
    return noidle.Instance.from_jobs(routes, permutation="permutation" in kinds, **rules)


def _route(rng, kinds):
    route = []
    for machine in MACHINES if "permutation" in kinds else rng.sample(MACHINES, len(MACHINES)):
        if route and "wait" in kinds:
            route.append(Wait(5, rng.randint(80, 240)))
        hosts = [machine, f"{machine}2"] if "choice" in kinds and machine != "kiln" else [machine]
        route.append({host: rng.randint(5, 60) for host in hosts})
        route += [Need("mould")] if "resource" in kinds and machine == "kiln" else []
        route += [Pin(earliest=rng.randint(1, 10_000))] if "pin" in kinds else []
    return route
