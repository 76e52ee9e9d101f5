"""Arrays in JSON: a bare list, the members of an object, or those of several objects."""

from typing import Any

from noidle_core import Instance, Source

from ..json_documents import documents, is_json, read_documents
from .depth import depth_of

_ROUTES = 3  # the depth of a list of pairs for each job


def deepest(source: Source) -> int:
    """The depth of the first document's deepest array; 0 if the file is no JSON."""
    if not is_json(source):
        return 0
    if document := _only_document(source):
        return max(map(_depth, document.values()))
    return max(map(_depth, next(documents(source), ("", {}))[1].values()), default=0)


def _depth(value: Any) -> int:
    from .records import holds_records

    return _ROUTES if holds_records(value) else depth_of(value)


def _only_document(source: Source) -> dict[str, Any]:
    """Nothing, if the file may be a collection. Records of jobs look like one at first sight."""
    from .records import holds_records

    content = source.json()
    if isinstance(content, dict) and any(map(holds_records, content.values())):
        return content
    return {"": content} if _depth(content) else {}


def read(source: Source) -> list[Instance]:
    from . import reader

    if document := _only_document(source):
        name = document.get("name")
        return [reader.read_document(source, document).replace(name=name if isinstance(name, str) else "")]
    return read_documents(source, reader.read_document, "name")
