"""What the JSON formats share."""

import json
import re
from collections.abc import Iterator
from typing import Any

from noidle_core import InputError, Source


def is_json(source: Source) -> bool:
    return bool(re.match(r"\s*[{\[]\s*(?:[\"'{\[\]}]|$)", source.text))


def has_keys(source: Source, *keys: str) -> bool:
    """Whether the file is JSON, and its first document has these keys."""
    try:
        return is_json(source) and any(
            all(key in first for key in keys) for _, first in [*documents(source)][:1]
        )
    except InputError:
        return False


def documents(source: Source) -> Iterator[tuple[str, dict[str, Any]]]:
    """The file's one object, or those of a list or of an object by name, each with its name if it has one."""
    content = source.json()
    if isinstance(content, dict) and content and all(isinstance(member, dict) for member in content.values()):
        yield from content.items()
    elif isinstance(content, dict):
        yield "", content
    elif isinstance(content, list) and all(isinstance(member, dict) for member in content):
        yield from (("", member) for member in content)
    else:
        raise source.error("expected a JSON object")


def one_row_a_line(document: dict[str, Any], *lists: str) -> str:
    """JSON in which each member of the named lists has a line, which reads and compares well."""
    dump = json.JSONEncoder(ensure_ascii=False).encode

    def value(key: str) -> str:
        if key not in lists:
            return dump(document[key])
        return "[\n    " + ",\n    ".join(map(dump, document[key])) + "\n  ]"

    return "{\n" + ",\n".join(f"  {dump(key)}: {value(key)}" for key in document) + "\n}\n"
