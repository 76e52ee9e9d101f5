"""Our own JSON, which holds everything."""

from noidle_core import Format, Instance, Source, hookimpl

from .features import EVERYTHING
from .json_documents import has_keys, is_json, one_row_a_line


def detect(source: Source) -> float:
    if not is_json(source):
        return 0
    # Any other JSON comes here too if no other format takes it, to be told what is wrong.
    return 1 if has_keys(source, "version", "jobs") and not has_keys(source, "data") else 0.5


def read(source: Source) -> Instance:
    document = source.json()
    if isinstance(document, dict) and "schedule" in document and "jobs" not in document:
        raise source.error("is a saved schedule, not an instance")
    return Instance.from_dict(document)


def write(shop: Instance) -> str:
    return one_row_a_line(shop.to_dict(), "changeovers", "downtime", "campaigns", "jobs")


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="json",
            summary="Our own JSON, versioned and lossless",
            detect=detect,
            read=read,
            write=write,
            extensions=[".json"],
            holds=EVERYTHING,
        )
    ]
