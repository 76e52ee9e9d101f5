"""Draws a Gantt chart with Matplotlib: one collection for all bars, and only the labels that fit."""

import io
import re
import warnings
from contextlib import suppress
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Patch

from noidle_core.basics.arrays import Ints
from noidle_core.basics.errors import printable, warn
from noidle_core.basics.times import time_text
from noidle_core.schema.instance import job_name
from noidle_core.schema.schedule import Schedule, idle_gaps

# No red, which is kept for idle time.
_JOB_COLOURS = np.array(
    [
        "#8ecae6",
        "#ffd166",
        "#95d5b2",
        "#cdb4db",
        "#c9ada7",
        "#a3b9f0",
        "#d9ed92",
        "#7fd8d0",
        "#e6ccb2",
        "#b5c99a",
        "#ced4da",
    ]
)
_GAP_STYLE: dict[str, Any] = {
    "facecolor": "#ffe3e3",
    "edgecolor": "#d00000",
    "hatch": "////",
    "linewidth": 0.8,
}
_THIN_GAP_STYLE: dict[str, Any] = {"facecolor": "#d00000", "linewidth": 0, "rasterized": True}
_BAND, _OUTLINE = "#f0f0f0", "#343a40"
_BAR_HEIGHT = 0.7
_LABEL_POINTS = 8
_MOST_LABELS = 300
_MOST_MACHINE_NAMES = 100
_MOST_VECTOR_BARS = 3000
_LONGEST_NAME = 60


def figure_size(schedule: Schedule) -> tuple[float, float]:
    shop = schedule.instance
    return 10 if shop.n_operations < 20 * shop.n_machines else 15, min(15, 1.6 + 0.4 * shop.n_machines)


def picture(schedule: Schedule, format: str) -> bytes:
    """A PNG, SVG or PDF file. An SVG keeps its text as text, for the viewer's fonts to draw."""
    figure, content = Figure(figure_size(schedule), layout="constrained"), io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        lacking = draw(schedule, figure.add_subplot())
        figure.savefig(content, format=format, dpi=130)
    if lacking and format != "svg":
        warn(f"no installed font has the letters {lacking[:10]}; an .svg chart keeps them")
    return content.getvalue()


def draw(schedule: Schedule, ax: Axes) -> str:
    """Gives the letters for which there is no font."""
    shop, unit = schedule.instance, 10**schedule.instance.decimals
    length = float(schedule.makespan) or 1.0
    ax.set(xlim=(0, length), ylim=(shop.n_machines - 0.5, -0.5), xlabel="time")
    box, points_a_dot = ax.get_window_extent(), 72 / ax.figure.dpi
    width, height = box.width * points_a_dot, box.height * points_a_dot

    no_idle = np.flatnonzero(shop.no_idle_mask)
    bands = _bars(no_idle, np.zeros(len(no_idle)), np.full(len(no_idle), length), 0.92)
    ax.add_collection(PolyCollection(bands, facecolor=_BAND, linewidth=0), autolim=False)
    working = np.flatnonzero(shop.ticks)
    bars = PolyCollection(
        _bars(shop.machine_indices[working], schedule.starts[working] / unit, schedule.ends[working] / unit),
        facecolors=_JOB_COLOURS[shop.job_indices[working] % len(_JOB_COLOURS)],
        edgecolor=_OUTLINE,
        # Outlines on thin bars would leave nothing but outline.
        linewidths=np.clip(shop.ticks[working] / unit / length * width / 25, 0, 0.6),
        rasterized=len(working) > _MOST_VECTOR_BARS,
    )
    ax.add_collection(bars, autolim=False)
    machines, opens, closes = idle_gaps(schedule)
    gap_style = _GAP_STYLE if len(machines) <= _MOST_LABELS else _THIN_GAP_STYLE
    gaps = PolyCollection(_bars(machines, opens / unit, closes / unit), **gap_style)
    ax.add_collection(gaps, autolim=False)

    named = range(0, shop.n_machines, -(-shop.n_machines // _MOST_MACHINE_NAMES))
    is_no_idle = shop.no_idle_mask
    ax.set_yticks(
        named, [_shown(shop.machines[machine]) + " ●" * bool(is_no_idle[machine]) for machine in named]
    )
    ax.tick_params(axis="y", length=0, labelsize=min(10, 0.8 * height / len(named)))
    figures = f"makespan {time_text(schedule.makespan)}, idle time {time_text(schedule.idle_time)}"
    title = ax.set_title(f"{_shown(shop.name)}: {figures}".removeprefix(": "), loc="left")
    keys = [Patch(facecolor=_BAND, edgecolor="#adb5bd", label="● no-idle machine")] * bool(len(no_idle))
    keys += [Patch(label="idle gap", **gap_style)] * bool(len(machines))
    labels = _label_bars(schedule, ax, width / length / unit, _BAR_HEIGHT * height / shop.n_machines)
    if shop.n_jobs <= len(_JOB_COLOURS) and {*map(_shown, shop.job_names)} - {
        each.get_text() for each in labels
    }:
        labels += _job_legend(schedule, ax)
    if keys:
        ax.legend(
            handles=keys, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderaxespad=0
        )
    return _set_as_typed([title, *ax.get_yticklabels(), *labels])


def _bars(rows: Ints, starts: Any, ends: Any, height: float = _BAR_HEIGHT) -> Any:
    low, high = rows - height / 2, rows + height / 2
    return np.array([[starts, low], [starts, high], [ends, high], [ends, low]]).transpose(2, 0, 1)


def _shown(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")


def _label_bars(schedule: Schedule, ax: Axes, points_a_tick: float, height: float) -> list[Any]:
    """Across the bar if the name fits, else upright, else cut short."""
    shop, labels = schedule.instance, []
    if height < _LABEL_POINTS:
        return []
    letter = 0.62 * _LABEL_POINTS
    for index in np.argsort(-shop.ticks, kind="stable")[:_MOST_LABELS].tolist():
        name, room = (
            _shown(job_name(shop, int(shop.job_indices[index]))),
            shop.ticks[index] * points_a_tick - 2,
        )
        needed = letter * (len(name) + len(re.findall("[\u2e80-\uffff]", name)))
        upright = needed > room >= _LABEL_POINTS and needed <= height
        if needed > room and not upright:
            if room < 5 * letter:
                continue
            name = name[: int(len(name) * room / needed) - 1] + "…"
        middle = (schedule.starts[index] + shop.ticks[index] / 2) / 10**shop.decimals
        style = {
            "ha": "center",
            "va": "center",
            "size": _LABEL_POINTS,
            "rotation": 90 * upright,
            "color": "black",
        }
        labels.append(ax.text(middle, shop.machine_indices[index], name, style, in_layout=False))
    return labels


def _job_legend(schedule: Schedule, ax: Axes) -> list[Any]:
    """For a few jobs, of which one has no bar that its name fits in."""
    names = schedule.instance.job_names
    patches = [Patch(facecolor=colour, edgecolor=_OUTLINE) for colour in _JOB_COLOURS[: len(names)]]
    legend = Legend(
        ax,
        patches,
        [*map(_shown, names)],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=_LABEL_POINTS,
    )
    ax.add_artist(legend).set_clip_on(False)
    return list(legend.get_texts())


def _set_as_typed(texts: list[Any]) -> str:
    """No text is a formula, and letters that the default font lacks come from another. Gives those that none has."""

    def lacking_in(path: str) -> set[str]:
        known = font_manager.get_font(path).get_charmap()
        return {letter for letter in lacking if ord(letter) not in known}

    lacking = set("".join(text.get_text() for text in texts))
    lacking = lacking_in(font_manager.findfont(font_manager.FontProperties()))
    families: list[str] = []
    for font in font_manager.fontManager.ttflist:
        # Matplotlib keeps its list for good, so a font in it may be gone or damaged by now.
        with suppress(OSError, RuntimeError, ValueError):
            if lacking and "Last Resort" not in font.name and lacking_in(font.fname) != lacking:
                # Text is given a family, for which Matplotlib may pick another file than this one.
                family = font_manager.FontProperties(family=[font.name])
                if (rest := lacking_in(font_manager.findfont(family, fallback_to_default=False))) != lacking:
                    lacking, families = rest, [*families, font.name]
    for text in texts:
        text.set(parse_math=False, usetex=False, fontfamily=[*text.get_fontfamily(), *families])
    return "".join(sorted(lacking))
