"""Time and memory of each format at two sizes, for a plain shop and for plants with many rules of each kind.

python tests/benchmarks/formats.py [plain] [plants] [FORMAT ...]
"""

import resource
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from pathlib import Path

from rule_plants import KINDS, plant_with

import noidle_core as noidle

PLAIN_SIZES, PLANT_SIZES = (100_000, 1_000_000), (10_000, 100_000)  # operations


def measure(format, kind, operations):
    """Seconds to write, seconds to read with detection, and the megabytes that both add."""
    warnings.simplefilter("ignore", noidle.NoidleWarning)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shop")
        for size in (40, operations):  # the first round loads the code
            shop = (
                plant_with(kind, size) if kind else noidle.generate("flow-shop", jobs=size // 20, machines=20)
            )
            before, began = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
            noidle.write(shop, path, format)
            written = time.perf_counter()
            found = noidle.read(path)
            done = time.perf_counter()
            assert found.rules == shop.rules if kind else found == shop
    return (
        written - began,
        done - written,
        (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024,
    )


def row(format, kind=None):
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        small, large = pool.map(measure, [format] * 2, [kind] * 2, PLANT_SIZES if kind else PLAIN_SIZES)
    growth = f"{sum(large[:2]) / sum(small[:2]):.0f} × | {large[2] / max(1, small[2]):.0f} ×"
    return f"| `{format}`{f', {kind}' if kind else ''} | {large[0]:.2f} | {large[1]:.2f} | {large[2]:.0f} | {growth} |"


def holds(format, kind):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        try:
            noidle.write(plant_with(kind, 40), Path(folder, "shop"), format)
        except noidle.InputError:
            return False
    return True


def main(words):
    writers = [name for name, each in noidle.Registry().formats.items() if each.write]
    formats = [name for name in writers if name in words] or writers
    print("| format | write, s | read, s | MB | 10 × size: time | memory |\n" + "|---" * 6 + "|")
    for format in formats if "plain" in words or "plants" not in words else ():
        print(row(format), flush=True)
    for format, kind in product(formats, KINDS) if "plants" in words or "plain" not in words else ():
        if holds(format, kind):
            print(row(format, kind), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
