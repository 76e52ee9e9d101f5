"""Our own JSON, which holds everything."""

from typing import Any

from noidle_core import Calendar, Format, InputError, Instance, Source, hookimpl

from .features import EVERYTHING, warn_of_another_unit
from .json_documents import is_json, one_row_a_line

_STEP_KEYS = {"machine", "duration", "choices", "wait", "with", "at", "from"}
_NEAREST = (
    'The closest are jobs with operations, as {"jobs": [{"name": "cup", "operations": [{"machine": "saw", '
    '"duration": 5}]}]}, and matrices, as {"machines": [[0, 1]], "durations": [[5, 7]]}'
)


def detect(source: Source) -> float:
    if not is_json(source):
        return 0
    # Any other JSON comes here too if no other format takes it, to be told what is wrong.
    try:
        return 1 if _is_ours(source.json()) else 0.5
    except InputError:
        return 0.5


def _is_ours(document: Any) -> bool:
    """Other programs have a "version" and "jobs" too, so without our "format" the jobs must look like ours."""
    if not isinstance(document, dict):
        return False
    if document.get("format") == "noidle-instance":
        return True
    match document:
        case {"format": _} | {"data": _}:
            return False
        case {"version": int(), "jobs": []}:
            return True
        case {"jobs": [{"name": _, "operations": [dict(step), *_]}, *_]} if step.keys() <= _STEP_KEYS:
            return "no_idle" in document or type(document.get("version")) is int
    return False


def _unknown_layout(source: Source, document: Any) -> InputError:
    keys = ", ".join(f'"{key[:30]}"' for key in [*document][:6]) if isinstance(document, dict) else ""
    return source.error(
        f"is JSON in an unknown layout{f', with the keys {keys}' if keys else ''}\n{_NEAREST}"
    )


def read(source: Source) -> Instance:
    document = source.json()
    if isinstance(document, dict) and "schedule" in document and "jobs" not in document:
        raise source.error("is a saved schedule, not an instance")
    if not _is_ours(document):
        raise _unknown_layout(source, document)
    shop = Instance.from_dict(document, calendar=source.calendar)
    own = Calendar(document.get("start"), document.get("unit"), source.calendar.dates)
    warn_of_another_unit(source, own.unit)
    if own.start not in (None, shop.start) and not shop.is_plain:
        source.warn(f"its start is {document['start']}; the dates that it holds as numbers move with --start")
    return shop


def write(shop: Instance) -> str:
    lists = "resources", "needs", "changeovers", "downtime", "hours", "campaigns", "batches", "links", "jobs"
    return one_row_a_line(shop.to_dict(), *lists)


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
