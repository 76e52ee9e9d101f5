"""Says which way round a matrix of durations was read."""

from noidle_core import Source


def report(source: Source, jobs: int, machines: int, *, row: str, doubt: str = "") -> None:
    """`row` is "job" or "machine". A doubt makes it a warning, unless the user has chosen with --transpose."""
    reading = f"a flow shop of {_counted(jobs, 'job')} on {_counted(machines, 'machine')}, in which a row is a {row}"
    source.note(f"layout: {reading}")
    if doubt and not source.transpose:
        other = "machine" if row == "job" else "job"
        source.warn(f"{doubt}; it is read as {reading}. If a row is a {other}, give --transpose")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
