"""Checks on names that people type."""

import unicodedata
from collections.abc import Iterable


def lookalikes(machines: Iterable[str]) -> tuple[str, str] | None:
    """The later of two machines that differ only in letter case or Unicode form, and what to say about it."""
    seen: dict[str, str] = {}
    for machine in machines:
        earlier = seen.setdefault(unicodedata.normalize("NFC", machine).casefold(), machine)
        if earlier != machine:
            alike = unicodedata.normalize("NFC", earlier) == unicodedata.normalize("NFC", machine)
            cause = "how an accent is encoded" if alike else "letter case"
            return machine, f'the machines "{earlier}" and "{machine}" differ only in {cause}'
    return None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question that names the nearest known name, or nothing if none is close."""
    import difflib

    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name[:200].casefold(), by_folded, n=1)
    return f'did you mean "{by_folded[close[0]]}"?' if close else ""
