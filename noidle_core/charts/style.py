"""The user's choices for a chart."""

import attrs

from noidle_core.charts.colours import JOB


@attrs.frozen
class Style:
    colour_by: str = JOB
    fold: bool = False


PLAIN = Style()
