"""By how much a solve ends after its limit, and when it has its first schedule. Each has a new process.

python tests/benchmarks/on_time.py [KIND ...]
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

from first_schedule import FirstSchedule
from rule_plants import KINDS, plant_with

import noidle_core as noidle

GENERATED = {"kilns": 4, "frit": 5, "bakery": 4, "casting": 3, "shifts": 5, "plant": 4}  # operations a job
SIZES = (600, 3000, 20_000)
RUNS = ((0.1, "tardiness"), (1, "makespan"), (2, "earliness+tardiness+waiting"))


def measure(kind, operations, seconds, objective):
    if kind in GENERATED:
        shop = noidle.generate(kind, jobs=operations // GENERATED[kind])
    else:
        shop = plant_with(kind, operations)
    noidle.default_registry()
    first, began = FirstSchedule(), time.perf_counter()
    noidle.solve(shop, None, objective, seconds, progress=first)
    return time.perf_counter() - began - seconds, first.seconds


def main(kinds):
    print("| plant | most past the limit, s | where | first schedule, s |\n" + "|---" * 4 + "|")
    for kind in kinds or [*KINDS, *GENERATED]:
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            runs = {
                (size, *run): pool.submit(measure, kind, size, *run).result()
                for size, run in product(SIZES, RUNS)
            }
        worst = max(runs, key=lambda run: runs[run][0])
        first = runs[SIZES[-1], *RUNS[-1]][1]
        where = f"{worst[0]:,} operations, {worst[1]} s"
        print(f"| {kind} | {runs[worst][0]:.2f} | {where} | {first:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
