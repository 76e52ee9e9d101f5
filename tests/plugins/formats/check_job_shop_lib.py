"""Has the real job-shop-lib read what we write. It pins an older OR-Tools, so it needs its own environment.

python3 -m venv .venv-lib && .venv-lib/bin/pip install job-shop-lib
python tests/plugins/formats/check_job_shop_lib.py .venv-lib/bin/python
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import noidle_core as noidle

THEIR_READER = """
import json, sys
from job_shop_lib import JobShopInstance
for path in sys.argv[1:]:
    if path.endswith(".json"):
        shop = JobShopInstance.from_matrices(**json.load(open(path)))
    else:
        shop = JobShopInstance.from_taillard_file(path)  # its name for the OR-Library layout
    print(json.dumps({
        "jobs": [[[[machine, step.duration] for machine in step.machines] for step in job] for job in shop.jobs],
        "release": [job[0].release_date for job in shop.jobs],
        "deadline": [job[-1].deadline for job in shop.jobs],
        "due": [job[-1].due_date for job in shop.jobs],
    }))
"""
PLANT = "J1: M1|M2(3) M2(4) release 2 due 9; J2: M2(1) M1(5) deadline 30"


def from_theirs(jobs, **dates):
    return noidle.Instance.from_jobs([map(dict, job) for job in jobs], **dates)


def main(their_python):
    kinds = ("job-shop", "flow-shop", "alternating", "two-step")
    plain = [noidle.generate(kind, seed=seed) for kind in kinds for seed in range(10)]
    with tempfile.TemporaryDirectory() as folder:
        for format, suffix in (("jobshoplib", "json"), ("orlib", "txt")):
            shops = [*plain, noidle.parse(PLANT)] if format == "jobshoplib" else plain
            paths = [Path(folder, f"{number}.{suffix}") for number in range(len(shops))]
            for shop, path in zip(shops, paths, strict=True):
                noidle.write(shop, path, format)
            lines = subprocess.check_output([their_python, "-c", THEIR_READER, *paths]).splitlines()
            assert [from_theirs(**json.loads(line)) for line in lines] == shops
            print(f"{format}: {len(shops)} shops read back equal")


if __name__ == "__main__":
    main(sys.argv[1])
