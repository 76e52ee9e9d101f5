"""Our own JSON, which holds everything."""

from noidle_core import Calendar, Format, Instance, Source, hookimpl

from .features import EVERYTHING, warn_of_another_unit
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
    shop = Instance.from_dict(document, calendar=source.calendar)
    own = Calendar(document.get("start"), document.get("unit"), source.calendar.dates)
    warn_of_another_unit(source, own.unit)
    if own.start not in (None, shop.start) and not shop.is_plain:
        source.warn(f"its start is {document['start']}; the dates that it holds as numbers move with --start")
    return shop


def write(shop: Instance) -> str:
    return one_row_a_line(shop.to_dict(), "changeovers", "downtime", "hours", "campaigns", "jobs")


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
