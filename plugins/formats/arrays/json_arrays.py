"""Arrays in JSON: a bare list, the members of an object, or those of several objects."""

from noidle_core import Instance, Source

from ..json_documents import documents, is_json, read_documents
from .depth import depth_of


def deepest(source: Source) -> int:
    """The depth of the first document's deepest array; 0 if the file is no JSON."""
    if not is_json(source):
        return 0
    content = source.json()
    return depth_of(content) or max(map(depth_of, next(documents(source), ("", {}))[1].values()), default=0)


def read(source: Source) -> list[Instance]:
    from . import reader

    if depth_of(source.json()):
        return [reader.read_document(source, {"": source.json()})]
    return read_documents(source, reader.read_document, "name")
