"""Time and memory of each format at two sizes.

python tests/benchmarks/formats.py [FORMAT ...]
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import noidle_core as noidle


def measure(format, operations):
    """Seconds to write, seconds to read with detection, and the megabytes that both add."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shop")
        for jobs in (1, operations // 20):  # the first round loads the code
            shop = noidle.generate("flow-shop", jobs=jobs, machines=20)
            before, began = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
            noidle.write(shop, path, format)
            written = time.perf_counter()
            assert noidle.read(path) == shop
    done = time.perf_counter()
    return (
        written - began,
        done - written,
        (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024,
    )


def main(formats):
    print("| format | write, s | read, s | MB | 10 × size: time | memory |\n" + "|---" * 6 + "|")
    for format in formats or [name for name, each in noidle.Registry().formats.items() if each.write]:
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            small, large = pool.map(measure, [format] * 2, [100_000, 1_000_000])
        growth = f"{sum(large[:2]) / sum(small[:2]):.0f} × | {large[2] / max(1, small[2]):.0f} ×"
        print(f"| `{format}` | {large[0]:.2f} | {large[1]:.2f} | {large[2]:.0f} | {growth} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
