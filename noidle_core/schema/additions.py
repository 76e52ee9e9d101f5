"""Adds rules, as users write them, to a plant. Each may need a finer unit than the plant has so far."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from noidle_core.basics.arguments import check, of_type
from noidle_core.basics.arrays import Ints
from noidle_core.basics.calendar import Calendar
from noidle_core.schema.rules.campaigns import Campaigns
from noidle_core.schema.rules.changeovers import Changeovers, Families
from noidle_core.schema.rules.dates import Dates, Weights
from noidle_core.schema.rules.downtime import Downtimes
from noidle_core.schema.rules.part import Part
from noidle_core.schema.rules.permutation import check_flow_shop
from noidle_core.schema.rules.plant import Plant

ByJob = Mapping[str, Any] | Iterable[Any] | None


def with_additions(
    plant: Plant,
    decimals: int,
    machines: tuple[str, ...],
    jobs: tuple[str, ...],
    job_offsets: Ints,
    given: dict[str, Any],
    calendar: Calendar,
) -> tuple[Plant, int]:
    """Each addition replaces its part of the plant. Gives the new decimal places too."""
    timed: dict[str, tuple[Part, int]] = {}
    others: dict[str, Any] = {}
    for kind in ("release", "deadline", "due"):
        if kind in given:
            timed[f"{kind}s"] = Dates.of(kind, given[kind], jobs, calendar)
    if "weight" in given:
        others["weights"] = Weights.of(given["weight"], jobs)
    families = plant.families
    if "family" in given:
        given.setdefault("changeovers", plant.changeovers.records(machines, families.names, decimals))
        families = others["families"] = Families.of(given["family"], jobs)
    if "changeovers" in given:
        timed["changeovers"] = Changeovers.of(given["changeovers"], machines, families.names, calendar)
    if "downtime" in given:
        timed["downtime"] = Downtimes.of(given["downtime"], machines, calendar)
    if "campaigns" in given:
        others["campaigns"] = Campaigns.of(given["campaigns"], machines, jobs, job_offsets, plant.choices)
    if "permutation" in given:
        check(of_type("True or False", bool, np.bool_), permutation=given["permutation"])
        others["permutation"] = bool(given["permutation"])
        if others["permutation"]:
            check_flow_shop(
                machines, jobs, np.repeat(np.arange(len(jobs)), np.diff(job_offsets)), plant.choices
            )
    finest = max([decimals, *(own for _, own in timed.values())])
    others |= {name: part.rescaled(10 ** (finest - own)) for name, (part, own) in timed.items()}
    return attrs.evolve(plant.rescaled(10 ** (finest - decimals)), **others), finest
