"""The public way to a Gantt chart. Matplotlib is imported only when one is drawn."""

from typing import TYPE_CHECKING

from noidle_core.basics.arguments import check, of_type
from noidle_core.basics.errors import InputError
from noidle_core.schema.result import Result
from noidle_core.schema.schedule import Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".png", ".svg", ".pdf")


def gantt(schedule: Result | Schedule, ax: "Axes | None" = None) -> "Axes":
    """Draw a schedule on Matplotlib axes, or on those of a new pyplot figure."""
    from matplotlib.axes import Axes

    from noidle_core.charts import figure

    check(of_type("a Result or a Schedule", Result, Schedule, type(None)), schedule=schedule)
    check(of_type("Matplotlib axes", Axes).or_none, ax=ax)
    shown = schedule.schedule if isinstance(schedule, Result) else schedule
    if not isinstance(shown, Schedule):
        raise InputError("there is no schedule to draw")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=figure.figure_size(shown), layout="constrained").add_subplot()
    figure.draw(shown, ax)
    return ax


def _svg(schedule: Schedule) -> str:
    from noidle_core.charts import figure

    return figure.picture(schedule, "svg").decode()


Schedule._draw_svg = _svg
