"""Speed and memory of the paper's solvers, the notation and the command line's start-up.

python tests/benchmarks/polynomial.py
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import noidle_core as noidle

TARGETS = {"johnson": 5, "jackson": 5, "two-job": 5, "ha": 20, "it": 20}


def median_seconds(action, repeats=5):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def shop_for(solver, operations):
    rng = np.random.default_rng(0)
    ticks = rng.integers(1, 100_000, operations)
    if solver == "two-job":
        sizes, firsts, ticks = np.full(2, operations // 2), np.array([0, 1]), np.tile(ticks[::2], 2)
    else:
        least, most = {"johnson": (2, 2), "jackson": (1, 2)}.get(solver, (1, 10))
        sizes = rng.integers(least, most + 1, operations)
        sizes = sizes[np.cumsum(sizes) <= operations]
        if solver == "it":  # one long job forces idle time, so that both S and S′ are built
            sizes = np.append(sizes[np.cumsum(sizes) <= operations // 3], 2 * operations // 3)
        firsts = rng.integers(0, 1 if solver == "johnson" else 2, len(sizes))
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    return noidle.Instance(
        job_offsets=offsets,
        machine_indices=(np.arange(offsets[-1]) + np.repeat(firsts - offsets[:-1], sizes)) % 2,
        ticks=np.ones(offsets[-1], dtype=int) if solver in ("ha", "it") else ticks[: offsets[-1]],
        machines=2,
        no_idle="none" if solver == "ha" else "all",
    )


def measure(solver):
    def solve_fresh(copies):
        result = noidle.solve(copies.pop(), objective="makespan-then-idle" if solver == "it" else "makespan")
        assert (result.status, result.solver) == ("optimal", solver)

    seconds = []
    for operations in (100_000, 1_000_000):
        copies = [shop_for(solver, operations) for _ in range(5)]  # an instance caches its derived arrays
        seconds.append(median_seconds(lambda copies=copies: solve_fresh(copies)))
    return *seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    keys = np.random.default_rng(0).integers(0, 2**31, 1_000_000)
    unit = median_seconds(lambda: np.argsort(keys, kind="stable"))
    print(
        f"unit: {unit:.3f} s\n\n| solver | units | target | 10 × size costs | peak MB |\n|---|---|---|---|---|"
    )
    for solver, target in TARGETS.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # a process of its own, for the peak
            small, large, megabytes = pool.submit(measure, solver).result()
        print(f"| `{solver}` | {large / unit:.1f} | {target} | {large / small:.1f} × | {megabytes:.0f} |")

    print()
    for size in (1, 2, 10):
        durations = np.random.default_rng(0).integers(1, 1000, (100_000 // size, size)).tolist()
        routes = (" ".join(f"m{step}({length})" for step, length in enumerate(row)) for row in durations)
        text = "".join(f"job{job}: {route}\n" for job, route in enumerate(routes))
        print(
            f"parsing 100,000 operations, {size} to a job: {median_seconds(lambda t=text: noidle.parse(t), 3):.2f} s"
        )

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "small.noidle")
        path.write_text("a: x(3) y(2)\nb: y(1) x(4)\n")
        command = [sys.executable, "-m", "noidle_core", "solve", path]
        seconds = median_seconds(lambda: subprocess.run(command, check=True, capture_output=True), 11)
    print(f"noidle solve on a small file, whole process: {seconds:.2f} s")


if __name__ == "__main__":
    main()
