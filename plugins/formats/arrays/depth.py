"""How deeply lists are nested. Two levels make a matrix, and three a list of routes."""

from typing import Any


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def depth_of(value: Any) -> int:
    """The levels above the first entry; 0 if that is neither a number nor a name."""
    depth = 0
    while is_list(value) and value:
        depth, value = depth + 1, next((entry for entry in value if entry not in (None, [])), None)
    return 0 if value is None or isinstance(value, bool | dict | list | tuple) else depth
