"""noidle, PyJobShop and a plain CP-SAT model side by side. Every schedule is verified.

python tests/benchmarks/search.py FOLDER    the rows of FOLDER/baseline.tsv
python tests/benchmarks/search.py           freshly generated shops
"""

import argparse
import csv
import importlib.util
import multiprocessing
import time
from pathlib import Path

import peers

import noidle_core as noidle

GENERATED = [
    ("job-shop", 15, 5, "all"),
    ("job-shop", 30, 10, "all"),
    ("job-shop", 50, 15, "all"),
    ("job-shop", 80, 20, "all"),
    ("job-shop", 15, 15, ["M1"]),
    ("job-shop", 30, 15, ["M2", "M7"]),
    ("flow-shop", 20, 5, "all"),
    ("flow-shop", 60, 10, "all"),
    ("flow-shop", 40, 10, ["M3", "M6"]),
]


def run_noidle(shop, seconds, workers, solver=None):
    """Also the seconds to the first schedule, and the bound."""
    warm_up = noidle.generate("flow-shop", jobs=4, machines=3)
    for name in ("anneal", "flowshop", "cpsat"):
        noidle.solve(warm_up, name, time_limit=1)
    found = []
    result = noidle.solve(
        shop,
        solver,
        time_limit=seconds,
        workers=workers,
        progress=lambda now: now.makespan and found.append(now.seconds),
    )
    starts = result.schedule and result.schedule.starts
    return result.status, starts, result.lower_bound, found[0] if found else None, result.seconds


def in_own_process(function, shop, seconds, *more):
    """A peer that is still building its model after three times the limit has no answer."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            patience = None if function is run_noidle else 3 * seconds
            status, starts, *figures = pool.apply_async(function, (shop, seconds, *more)).get(patience)
        except multiprocessing.TimeoutError:
            return ["unknown"]
    if starts is None:
        return [status, *figures]
    schedule = noidle.Schedule(shop, starts)
    assert noidle.verify(shop, schedule) == []
    return [f"{schedule.makespan}{'*' * (status == 'optimal')}", *figures]


def problems(folder, seed):
    if folder is None:
        for kind, jobs, machines, no_idle in GENERATED:
            yield noidle.generate(kind, jobs=jobs, machines=machines, seed=seed).replace(no_idle=no_idle)
        return
    with open(folder / "baseline.tsv") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            no_idle = "all" if row["no_idle"] == "all" else row["no_idle"].split(",")
            yield noidle.read(folder / row["file"]).replace(no_idle=no_idle)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=int(time.time()), help="of the generated shops")
    parser.add_argument("--alone", action="store_true", help="without the peers")
    options = parser.parse_args()
    if not options.alone and not importlib.util.find_spec("pyjobshop"):
        parser.error("install pyjobshop, or pass --alone")
    limits = options.seconds, options.workers
    print("| shop | no-idle | PyJobShop | plain CP-SAT | noidle | bound | first, s | done, s | `flowshop` |")
    print("|---" * 9 + "|")
    for shop in problems(options.folder, options.seed):
        others = [
            "" if options.alone else in_own_process(peer, shop, *limits)[0]
            for peer in (peers.pyjobshop, peers.plain_cpsat)
        ]
        answer, bound, *times = in_own_process(run_noidle, shop, *limits)
        is_flow_shop = any(each.name == "flowshop" and each.applies for each in noidle.explain(shop))
        common_order = in_own_process(run_noidle, shop, *limits, "flowshop")[0] if is_flow_shop else ""
        no_idle = "all" if shop.no_idle == shop.machines else " ".join(shop.no_idle)
        no_idle = "every other" if len(shop.no_idle) > 3 and shop.no_idle == shop.machines[::2] else no_idle
        seconds = ["" if each is None else f"{each:.2f}" for each in times]
        cells = [shop.name, no_idle, *others, answer, bound or "", *seconds, common_order]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
