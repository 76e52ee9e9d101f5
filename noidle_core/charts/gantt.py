"""The public ways to a Gantt chart. Matplotlib is imported only when one is drawn."""

from typing import TYPE_CHECKING

from noidle_core.basics.arguments import check, checked_path, of_type
from noidle_core.basics.errors import InputError
from noidle_core.files.disk import PathLike, suffix_among, write_atomically
from noidle_core.schema.result import Result
from noidle_core.schema.schedule import Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".png", ".svg", ".pdf", ".html")


def gantt(schedule: Result | Schedule, ax: "Axes | None" = None) -> "Axes":
    """Draw a schedule on Matplotlib axes, or on those of a new pyplot figure."""
    from matplotlib.axes import Axes

    from noidle_core.charts import figure

    shown = _to_draw(schedule)
    check(of_type("Matplotlib axes", Axes).or_none, ax=ax)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=figure.figure_size(shown), layout="constrained").add_subplot()
    figure.draw(shown, ax)
    return ax


def write_gantt(schedule: Result | Schedule, path: PathLike) -> None:
    """Save a chart in one step. The path's ending picks the format: .png, .svg, .pdf, or .html for a page.

    The page of a Result gives its status and bounds too.
    """
    path = checked_path(path)
    write_atomically(path, file_content(schedule, suffix_among(path, SUFFIXES)))


def file_content(schedule: Result | Schedule, suffix: str) -> bytes:
    shown = _to_draw(schedule)
    if suffix == ".html":
        from noidle_core.charts.page import page

        return page(shown, schedule if isinstance(schedule, Result) else None)
    from noidle_core.charts.figure import picture

    return picture(shown, suffix[1:])


def _to_draw(schedule: Result | Schedule) -> Schedule:
    check(of_type("a Result or a Schedule", Result, Schedule, type(None)), schedule=schedule)
    shown = schedule.schedule if isinstance(schedule, Result) else schedule
    if not isinstance(shown, Schedule):
        raise InputError("there is no schedule to draw")
    return shown


def _svg(schedule: Schedule) -> str:
    return file_content(schedule, ".svg").decode()


Schedule._draw_svg = _svg
