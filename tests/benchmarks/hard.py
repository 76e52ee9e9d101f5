"""The hard cases, with all machines no-idle, and plants of about a thousand jobs. Each run has a new process.

python tests/benchmarks/hard.py FOLDER [idle] [undecided] [permutation] [large]
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from first_schedule import FirstSchedule

import noidle_core as noidle

IDLE = ["la01", "ft10", "la16", "la21", "ta01", "ta41", "ta61"]
UNDECIDED = ["la27", "la29", "swv09", "ta32", "ta54", "ta61", "ta62"]
LINES = {"tfs001": 10, "tfs031": 10, "tfs011": 60, "tfs021": 60}
LARGE = {
    "frit": (800, "makespan"),
    "line": (1000, "tardiness"),
    "pottery": (700, "tardiness"),
    "furnaces": (1000, "tardiness+load-time"),
    "skills": (600, "flow-time"),
    "assembly": (2400, "makespan"),
}


def _solve(shop, objective, seconds, seed):
    first = FirstSchedule()
    result = noidle.solve(shop, None, objective, seconds, seed, 2, progress=first)
    return result, first.seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def solve(shop, objective="makespan", seconds=10, seed=0):
    """The result, the seconds to its first schedule, and the peak megabytes."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_solve, shop, objective, seconds, seed).result()


def idle(folder):
    yield "shop", "idle time with seeds 0 to 4", "bound"
    for name in IDLE:
        shop = noidle.read(folder / "jobshop" / f"{name}.txt")
        results = [solve(shop, "idle-then-makespan", seed=seed)[0] for seed in range(5)]
        yield name, ", ".join(str(each.idle_time) for each in results), min(each.bound[0] for each in results)


def undecided(folder):
    yield "shop", "status"
    for name in UNDECIDED:
        yield name, solve(noidle.read(folder / "jobshop" / f"{name}.txt"))[0].status


def permutation(folder):
    yield "shop", "status", "makespan", "bound", "seconds"
    for name, seconds in LINES.items():
        result, *_ = solve(
            noidle.read(folder / "flowshop" / f"{name}.txt").replace(permutation=True), seconds=seconds
        )
        yield name, result.status, result.makespan, result.lower_bound, f"{result.seconds:.1f}"


def large(_):
    yield "plant", "objective", "value", "bound", "first, s", "peak MB"
    for kind, (jobs, objective) in LARGE.items():
        result, first, megabytes = solve(noidle.generate(kind, jobs=jobs), objective)
        yield (
            f"{kind}, {jobs} jobs",
            f"`{objective}`",
            *result.value,
            *result.bound,
            f"{first:.2f}",
            megabytes,
        )


if __name__ == "__main__":
    for table in (idle, undecided, permutation, large):
        if table.__name__ in (sys.argv[2:] or [table.__name__]):
            for number, row in enumerate(table(Path(sys.argv[1]))):
                print(
                    "|",
                    " | ".join(map(str, row)),
                    "|" + ("\n" + "|---" * len(row) + "|") * (not number),
                    flush=True,
                )
            print()
