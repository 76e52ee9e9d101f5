"""Users' names in a figure: only those that fit, as they were typed, and in a font that has their letters."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.patches import Patch

from noidle_core.analysis.sharing import Bars, Load, label_of
from noidle_core.basics.errors import printable
from noidle_core.charts.figure.shapes import MOST_LABELS, OUTLINE
from noidle_core.charts.marks import JOB_COLOURS
from noidle_core.schema.schedule import Schedule

_LABEL_POINTS = 8
_LONGEST_NAME = 60


def shown(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")


def label_bars(
    schedule: Schedule, ax: Axes, bars: Bars, loads: dict[int, Load], points_a_tick: float, height: float
) -> list[Any]:
    """Across the bar if the name fits, else upright, else cut short."""
    shop, labels = schedule.instance, []
    if height < _LABEL_POINTS:
        return []
    letter = 0.62 * _LABEL_POINTS
    for place in np.argsort(bars.starts - bars.ends, kind="stable")[:MOST_LABELS].tolist():
        index, start, end = (int(column[place]) for column in bars)
        name, room = shown(label_of(schedule, index, loads)), (end - start) * points_a_tick - 2
        needed = letter * (len(name) + len(re.findall("[\u2e80-\uffff]", name)))
        upright = needed > room >= _LABEL_POINTS and needed <= height
        if needed > room and not upright:
            if room < 5 * letter:
                continue
            name = name[: int(len(name) * room / needed) - 1] + "…"
        middle = (start + end) / 2 / 10**shop.decimals
        style = {
            "ha": "center",
            "va": "center",
            "size": _LABEL_POINTS,
            "rotation": 90 * upright,
            "color": "black",
        }
        labels.append(ax.text(middle, schedule.machine_indices[index], name, style, in_layout=False))
    return labels


def job_legend(schedule: Schedule, ax: Axes) -> list[Any]:
    """For a few jobs, of which one has no bar that its name fits in."""
    names = schedule.instance.job_names
    patches = [Patch(facecolor=colour, edgecolor=OUTLINE) for colour in JOB_COLOURS[: len(names)]]
    legend = Legend(
        ax,
        patches,
        [*map(shown, names)],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=_LABEL_POINTS,
    )
    ax.add_artist(legend).set_clip_on(False)
    return list(legend.get_texts())


def set_as_typed(texts: list[Any]) -> str:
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
