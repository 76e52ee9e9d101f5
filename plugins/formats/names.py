"""Checks on names that people type."""

import re
import unicodedata
from collections.abc import Iterable


def lookalikes(names: Iterable[str], kind: str = "machines") -> tuple[str, str] | None:
    """The later of two names that differ only in letter case or Unicode form, and what to say about it."""
    seen: dict[str, str] = {}
    for name in names:
        earlier = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if earlier != name:
            cause = (
                "letter case"
                if earlier.casefold() == name.casefold()
                else "a full stop or how a letter is encoded"
            )
            return name, f'the {kind} "{earlier}" and "{name}" differ only in {cause}'
    return None


def spaced_alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Two names that differ only in spaces, dashes or leading zeros, as KilnA and Kiln A do."""
    seen: dict[str, str] = {}
    for name in names:
        parts = re.findall(r"\d+|[^\d\s._-]", name.casefold())
        earlier = seen.setdefault(" ".join(part.lstrip("0") for part in parts), name)
        if earlier != name:
            return earlier, name
    return None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question that names the nearest known name, or nothing if none is close."""
    import difflib

    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name[:200].casefold(), by_folded, n=1)
    return f'did you mean "{by_folded[close[0]]}"?' if close else ""
