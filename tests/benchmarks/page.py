"""How fast a page of 10,000 operations is written, opens and pans in a headless Chromium.

python tests/benchmarks/page.py

It fails if a page takes over 2 s to open, or if more than one frame in twenty takes over 34 ms.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import noidle_core as noidle

sys.path.insert(0, str(Path(__file__).parent.parent))
from browser import DESKTOP, MISSING, PHONE, chromium, find_chromium
from charted import drawn_with_its_plant, on_the_clock

# The second frame begins only when the first is on the screen.
OPENED = """async () => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    return performance.now();
}"""
PAN = """async () => {
    const canvas = document.getElementById("canvas"), times = [];
    for (let frame = 0; frame <= 90; frame++) {
        canvas.dispatchEvent(new WheelEvent("wheel", { deltaX: frame % 30 < 15 ? 8 : -8, cancelable: true }));
        await new Promise(requestAnimationFrame);
        times.push(performance.now());
    }
    return times;
}"""


def plans():
    yield "plant, 9 machines", on_the_clock(drawn_with_its_plant("plant", 2500, objective="tardiness"))
    shop = noidle.generate("flow-shop", jobs=100, machines=100).replace(no_idle="none")
    ends = np.zeros((101, 101), dtype=np.int64)
    for (job, machine), ticks in np.ndenumerate(shop.ticks.reshape(100, 100)):
        ends[job + 1, machine + 1] = max(ends[job, machine + 1], ends[job + 1, machine]) + ticks
    yield "flow shop, 100 machines", noidle.Schedule(shop, ends[1:, 1:].ravel() - shop.ticks)


def measure(browser, path, device):
    """The seconds to open it, and each frame's milliseconds while panning over a half and over a 32nd of it."""
    page, frames = browser.new_page(offline=True, **device), []
    page.goto(path.as_uri())
    seconds = page.evaluate(OPENED) / 1000
    for presses in (1, 4):
        for _ in range(presses):
            page.press("#chart", "+")
        frames += np.diff(page.evaluate(PAN)).tolist()
    page.close()
    return seconds, frames


def main():
    if not find_chromium():
        sys.exit(MISSING)
    print(
        "| plan | screen | write, s | kB | open, s | frame, ms: median | 95% | longest |\n" + "|---" * 8 + "|"
    )
    is_quick = True
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for name, schedule in plans():
            path, began = Path(folder, "plan.html"), time.perf_counter()
            noidle.write_gantt(schedule, path)
            written = f"{time.perf_counter() - began:.2f} | {path.stat().st_size / 1000:.0f}"
            for screen, device in (("desktop", DESKTOP), ("phone", PHONE)):
                seconds, frames = measure(browser, path, device)
                median, most, longest = np.percentile(frames, [50, 95, 100])
                print(
                    f"| {name} | {screen} | {written} | {seconds:.2f} | {median:.0f} | {most:.0f} | {longest:.0f} |"
                )
                is_quick &= seconds <= 2 and most <= 34
    sys.exit(0 if is_quick else "too slow")


if __name__ == "__main__":
    main()
