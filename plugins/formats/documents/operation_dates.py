"""Turns dates that a file gives for each operation into the dates of jobs."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from noidle_core import InputError, Instance, Source


def with_dates(source: Source, shop: Instance, columns: Mapping[str, tuple[str, Sequence[Any]]]) -> Instance:
    """`columns` has the file's key and a value or None for each operation, by release, deadline, due or weight."""
    borders = list(pairwise(shop.job_offsets.tolist())) if columns else []
    dates: dict[str, Any] = {}
    for kind, (key, given) in columns.items():
        try:
            values = [None if value is None else source.number(value, "value") for value in given]
        except InputError as error:
            raise InputError(f'"{key}": {error}') from None
        jobs = [values[first:end] for first, end in borders]
        dates[kind] = [job[0] if kind == "release" else job[-1] for job in jobs]
        if kind in ("release", "deadline"):
            _check_implied(shop, kind, key, jobs)
        elif any(set(job) - {None, job[-1]} for job in jobs):
            source.warn(f'of "{key}", only the value of each job\'s last operation is used')
    return shop.replace(**dates) if dates else shop


def _check_implied(shop: Instance, kind: str, key: str, jobs: list[list[Any]]) -> None:
    """A date inside a job can be dropped only if keeping the job's own date keeps that one too."""
    for job, dates in enumerate(jobs):
        own = (dates[0] or 0) if kind == "release" else dates[-1]
        if set(dates) <= {None, own}:
            continue
        ticks = shop.ticks[shop.job_offsets[job] : shop.job_offsets[job + 1]].tolist()
        done = [Fraction(total, 10**shop.decimals) for total in accumulate(ticks, initial=0)]
        for step, date in enumerate(dates):
            if date is None:
                continue
            if kind == "release":
                is_implied = Fraction(date) <= Fraction(own) + done[step]
            else:
                is_implied = own is not None and Fraction(date) >= Fraction(own) - done[-1] + done[step + 1]
            if not is_implied:
                raise InputError(
                    f'"{key}": job J{job + 1}, operation {step + 1} has a {kind} of its own, and only whole jobs '
                    f"can have one; move it to the {'first' if kind == 'release' else 'last'} operation, or remove it"
                )
