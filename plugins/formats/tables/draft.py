"""A shop as a layout finds it, before the further sheets are added."""

import re
from collections.abc import Iterable
from typing import Any

import attrs

from noidle_core import Wait

from .times import Time

Step = tuple[str, Time] | dict[str, Time] | Wait


@attrs.define
class Draft:
    """`facts` has the releases, due dates and so on, each by job."""

    routes: dict[str, list[Step]]
    machines: list[str]
    facts: dict[str, dict[str, Any]] = attrs.Factory(dict)


def in_order(machines: Iterable[str]) -> list[str]:
    """Numbered machines by their numbers, and others as they come."""
    names = list(dict.fromkeys(machines))
    if all(re.fullmatch(r"M?[0-9]{1,9}", name) for name in names):
        names.sort(key=lambda name: int(name.lstrip("M")))
    return names
