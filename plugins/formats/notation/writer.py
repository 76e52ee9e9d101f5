"""Writes an instance in the notation, one job to a line."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal

from noidle_core import Calendar, Hours, Instance, Job, Link, Need, Wait


def write(shop: Instance) -> str:
    machines = [_name(machine) for machine in shop.machines]
    no_idle = "all" if shop.no_idle == shop.machines else " ".join(map(_name, shop.no_idle)) or "none"
    lines = [f"instance {_name(shop.name)}"] if shop.name else []
    lines += [f"start {shop.calendar.text(0)}"] if shop.start else []
    lines += [f"unit {shop.unit}"] if shop.unit else []
    lines += [f"machines {' '.join(machines)}", f"no-idle {no_idle}", ""]
    if not shop.is_plain:
        rules = list(_rules(shop))
        return (
            "\n".join([*lines, *rules, *[""] * bool(rules), *(_job(job, shop.calendar) for job in shop.jobs)])
            + "\n"
        )
    ticks = shop.ticks.tolist()
    durations = {length: _duration(length, shop.decimals) for length in set(ticks)}
    steps = [
        f"{machines[machine]}({durations[length]})"
        for machine, length in zip(shop.machine_indices.tolist(), ticks, strict=True)
    ]
    offsets = shop.job_offsets.tolist()
    lines += [
        f"{_name(name)}: {' '.join(steps[offsets[job] : offsets[job + 1]])}"
        for job, name in enumerate(shop.job_names)
    ]
    return "\n".join(lines) + "\n"


def _rules(shop: Instance) -> Iterator[str]:
    if "permutation" in shop.rules:
        yield "permutation"
    resources = shop.resources
    for name, capacity in resources.items():
        yield f"resource {_quoted_if_unclear(name)} {_number(capacity)}"
    for machine, needs in shop.needs.items():
        yield from (f"needs {_name(machine)} {_need(need)}" for need in needs)
    if shop.pauses:
        yield f"pauses {' '.join(map(_name, shop.pauses))}"
    for batch in shop.batches:
        yield f"batch {_name(batch.machine)} {_number(batch.capacity)}{' by family' * batch.by_family}"
    for link in shop.links:
        wait = f" {_wait(link)}" if link.least or link.most is not None else ""
        yield f"link {_name(link.before)} to {_name(link.after)}{wait}"
    for each in shop.changeovers:
        pair = (
            f" from {_name(each.from_family)} to {_name(each.to_family)}"
            if each.from_family and each.to_family
            else ""
        )
        yield f"changeover {_name(each.machine)} {_number(each.duration)}{pair}"
    for span in shop.stated_downtime:
        subject = (f"{_number(span.amount)} " if span.amount else "") + (
            _quoted_if_unclear if span.machine in resources else _name
        )(span.machine)
        if isinstance(span, Hours):
            yield f"hours {subject} {span.hours.replace(';', ',')}"
            continue
        repeats = (f" every {_number(span.every)}" if span.every else "") + (
            f" * {span.times}" if span.times else ""
        )
        start, end = _moment(span.start, shop.calendar), _moment(span.end, shop.calendar)
        yield f"down {subject} {start} to {end}{repeats}"
    for cast in shop.campaigns:
        yield f"campaign {'|'.join(map(_name, cast.machines))} {' '.join(map(_name, cast.jobs))}"


def _job(job: Job, calendar: Calendar) -> str:
    words = [f"{_name(job.name)}:"]
    for step in job.operations:
        words.append("|".join(f"{_name(machine)}({_number(duration)})" for machine, duration in step.choices))
        words += [f"with {_need(need)}" for need in step.needs]
        if step.pin and step.pin.at is not None:
            words.append(f"at {_moment(step.pin.at, calendar)}")
        if step.pin and step.pin.earliest is not None:
            words.append(f"from {_moment(step.pin.earliest, calendar)}")
        if step.wait:
            words.append(_wait(step.wait))
    for trait, usual in (("release", 0), ("deadline", None), ("due", None), ("weight", 1), ("size", 1)):
        if (value := getattr(job, trait)) != usual:
            words.append(f"{trait} {_number(value) if usual == 1 else _moment(value, calendar)}")
    return " ".join(words + [f"family {_name(job.family)}"] * (job.family != job.name))


def _wait(wait: Wait | Link) -> str:
    return f"wait {_number(wait.least)}" + ("" if wait.most is None else f" to {_number(wait.most)}")


def _need(need: Need) -> str:
    return f"{_number(need.amount)} " * (need.amount != 1) + "|".join(map(_quoted_if_unclear, need.resources))


def _quoted_if_unclear(resource: str) -> str:
    """Its name could be taken for an amount, or for the beginning of a date."""
    name = _name(resource)
    return f'"{name}"' if re.match(r"\d|[MTWFS][a-z][a-z]$", name) else name


def _moment(time: int | Decimal, calendar: Calendar) -> str:
    """A date, where that reads back as exactly this time."""
    return text if calendar.moment(text := calendar.text(time)) == time else _number(time)


def _number(time: int | Decimal) -> str:
    return f"{Decimal(time):f}"


def _name(name: str) -> str:
    if re.fullmatch(r"\w+(?:[-.]\w+)*", name) and name.lower() not in ("all", "none"):
        return name
    return '"' + "".join(map(_escaped, name)) + '"'


def _escaped(letter: str) -> str:
    return letter if letter.isprintable() and letter not in '"\\' else json.dumps(letter)[1:-1]


def _duration(ticks: int, decimals: int) -> str:
    whole, fraction = divmod(ticks, 10**decimals)
    return f"{whole}.{fraction:0{decimals}}".rstrip("0") if fraction else str(whole)
