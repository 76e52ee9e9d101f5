"""Draws a Gantt chart with Matplotlib: one collection for all bars, and only the labels that fit."""

import io
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from noidle_core.analysis.sharing import Bars, Load, bars_of, loads_of, uses_of
from noidle_core.basics.errors import warn
from noidle_core.basics.times import time_text
from noidle_core.charts.clock_axis import clock_of
from noidle_core.charts.figure.clock import show_clock
from noidle_core.charts.figure.lettering import job_legend, label_bars, set_as_typed, shown
from noidle_core.charts.figure.plant import add_marks, add_uses
from noidle_core.charts.figure.shapes import BAR_HEIGHT, MOST_LABELS, OUTLINE, add_bars
from noidle_core.charts.marks import JOB_COLOURS, LOAD_COLOUR, marks_of, value_text
from noidle_core.schema.schedule import Schedule

_GAP_STYLE: dict[str, Any] = {
    "facecolor": "#ffe3e3",
    "edgecolor": "#d00000",
    "hatch": "////",
    "linewidth": 0.8,
}
_THIN_GAP_STYLE: dict[str, Any] = {"facecolor": "#d00000", "linewidth": 0, "rasterized": True}
_BAND = "#f0f0f0"
_MOST_MACHINE_NAMES = 100


def figure_size(schedule: Schedule) -> tuple[float, float]:
    shop = schedule.instance
    height = 1.6 + 0.4 * shop.n_machines if shop.is_plain else 1.8 + 0.45 * _row_count(schedule)
    return 10 if shop.n_operations < 20 * shop.n_machines else 15, min(15, height)


def _row_count(schedule: Schedule) -> int:
    """The resources have rows under the machines."""
    return schedule.instance.n_machines + len(schedule.instance.resources)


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
    shop, unit, marks = schedule.instance, 10**schedule.instance.decimals, marks_of(schedule)
    length = float(schedule.makespan) or 1.0
    ax.set(xlim=(0, length), ylim=(_row_count(schedule) - 0.5, -0.5))
    ax.set_xlabel(f"time in {shop.unit}" if shop.unit else "time")
    box, points_a_dot = ax.get_window_extent(), 72 / ax.figure.dpi
    width, height = box.width * points_a_dot, box.height * points_a_dot
    points_a_tick, row_points = width / length / unit, height / _row_count(schedule)
    if calendar := clock_of(schedule):
        show_clock(ax, calendar, width)

    keys = _add_bands(schedule, ax, length)
    bars, loads = bars_of(schedule), loads_of(schedule)
    _add_operations(schedule, ax, bars, loads, points_a_tick)
    machines, opens, closes = marks.idle
    gap_style = _GAP_STYLE if len(machines) <= MOST_LABELS else _THIN_GAP_STYLE
    add_bars(ax, machines, opens / unit, closes / unit, **gap_style)
    keys += [Patch(label="idle gap", **gap_style)] * bool(len(machines))
    plant_keys = add_marks(ax, marks, shop.decimals, points_a_tick, row_points)
    plant_keys += add_uses(ax, uses_of(schedule), shop.n_machines, shop.decimals)
    is_shared = any(len(load.members) > 1 for load in loads.values())
    plant_keys += [Patch(facecolor=LOAD_COLOUR, edgecolor=OUTLINE, label="shared load")] * is_shared

    _name_machines(schedule, ax, height)
    # A longer title or legend would run into the other, so the title gets a line of its own.
    is_long = plant_keys or value_text(schedule) or shop.unit
    title = ax.set_title(_title(schedule), loc="left", pad=26 if is_long and keys + plant_keys else None)
    labels = label_bars(schedule, ax, bars, loads, points_a_tick, BAR_HEIGHT * row_points)
    if shop.n_jobs <= len(JOB_COLOURS) and {*map(shown, shop.job_names)} - {
        each.get_text() for each in labels
    }:
        labels += job_legend(schedule, ax)
    if keys := keys + plant_keys:
        ax.legend(
            handles=keys,
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=len(keys),
            frameon=False,
            borderaxespad=0,
            **({"fontsize": 9, "columnspacing": 1.2, "handletextpad": 0.5} if plant_keys else {}),
        )
    return set_as_typed([title, *ax.get_yticklabels(), *labels])


def _add_bands(schedule: Schedule, ax: Axes, length: float) -> list[Artist]:
    """Behind the no-idle machines. Gives their key."""
    rows = np.flatnonzero(schedule.instance.no_idle_mask)
    starts, ends = np.zeros(len(rows)), np.full(len(rows), length)
    add_bars(ax, rows, starts, ends, 0.92, facecolor=_BAND, linewidth=0, zorder=0.8, rasterized=False)
    return [Patch(facecolor=_BAND, edgecolor="#adb5bd", label="● no-idle machine")] if len(rows) else []


def _add_operations(
    schedule: Schedule, ax: Axes, bars: Bars, loads: dict[int, Load], points_a_tick: float
) -> None:
    shop, unit = schedule.instance, 10**schedule.instance.decimals
    colours = np.array(JOB_COLOURS)[shop.job_indices % len(JOB_COLOURS)]
    colours[[leader for leader, load in loads.items() if len(load.members) > 1]] = LOAD_COLOUR
    if len(paused := np.flatnonzero(np.bincount(bars.operations) > 1)):  # a thread joins their pieces
        times = schedule.starts[paused] / unit, schedule.ends[paused] / unit
        add_bars(
            ax,
            schedule.machine_indices[paused],
            *times,
            BAR_HEIGHT / 5,
            facecolors=colours[paused],
            edgecolor=OUTLINE,
            linewidth=0.3,
        )
    add_bars(
        ax,
        schedule.machine_indices[bars.operations],
        bars.starts / unit,
        bars.ends / unit,
        facecolors=colours[bars.operations],
        edgecolor=OUTLINE,
        # Outlines on thin bars would leave nothing but outline.
        linewidths=np.clip((bars.ends - bars.starts) * points_a_tick / 25, 0, 0.6),
    )


def _name_machines(schedule: Schedule, ax: Axes, height: float) -> None:
    shop, no_idle = schedule.instance, set(schedule.instance.no_idle)
    names, suffixes = [*shop.machines, *shop.resources], dict.fromkeys(no_idle, " ●")
    suffixes |= {name: f" ({time_text(most)})" for name, most in shop.resources.items() if most != 1}
    named = range(0, len(names), -(-len(names) // _MOST_MACHINE_NAMES))
    ax.set_yticks(named, [shown(names[each]) + suffixes.get(names[each], "") for each in named])
    ax.tick_params(axis="y", length=0, labelsize=min(10, 0.8 * height / len(named)))


def _title(schedule: Schedule) -> str:
    shop = schedule.instance
    figures = {"makespan": schedule.makespan, "idle time": schedule.idle_time}
    texts = [value_text(schedule), *(f"{name} {time_text(time)}" for name, time in figures.items())]
    text = ", ".join(filter(None, texts)) + (f" (in {shop.unit})" if shop.unit else "")
    return f"{shown(shop.name)}: {text}".removeprefix(": ")
