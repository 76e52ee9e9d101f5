"""What the lossless formats share."""

from noidle_core import Source

EVERYTHING = (
    *("job names", "machine names", "no-idle set", "decimals", "unused machines"),
    *("due dates", "weights", "families", "start and unit"),
    *("choice", "release", "deadline", "wait", "changeover", "downtime", "campaign", "permutation"),
    *("resource", "pause", "batch", "link", "pin", "sizes"),
)


def warn_of_another_unit(source: Source, own: str | None) -> None:
    if own and (given := source.calendar.unit) and given != own:
        source.warn(f"its unit is {own}; with --unit {given}, the same numbers count {given} instead")
