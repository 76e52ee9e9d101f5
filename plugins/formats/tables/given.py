"""The roles that the user has given to columns."""

import unicodedata
from collections.abc import Sequence

from noidle_core import Source

from ..names import suggestion
from .sheet_kinds import RULE_ROLES
from .vocabulary import ROLES

IGNORE = "ignore"


def _folded(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFC", heading).casefold().split())


def flag(heading: str, role: str) -> str:
    """The option that gives a column this role, ready for a shell."""
    pair = f"{heading}={role}"
    return f"--column {pair}" if heading.isalnum() or not heading else f'--column "{pair}"'


def ignoring(heading: str) -> str:
    return f"--ignore-column {heading}" if heading.isalnum() else f'--ignore-column "{heading}"'


class Given:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._roles = {
            heading: role.strip().lower().replace("_", "-") for heading, role in source.columns.items()
        }
        self._roles |= dict.fromkeys(source.ignore_columns, IGNORE)
        self._by_folded = {_folded(heading): role for heading, role in self._roles.items()}
        self._seen: dict[str, str] = {}

    def check_roles(self) -> None:
        known = [*dict.fromkeys([*ROLES, *RULE_ROLES])]
        for heading, role in self._roles.items():
            if role not in known and role != IGNORE:
                advice = suggestion(role, known) or f"choose from {', '.join(known)}"
                if heading in known:
                    advice = f"the heading comes first, as in {flag(self.source.columns[heading], heading)}"
                raise self.source.error(f'unknown role "{role}" for the column "{heading}"; {advice}')

    def among(self, cells: Sequence[str]) -> dict[int, str]:
        """By column. An empty heading stands for the last one before the table's first heading."""
        if not self._roles:
            return {}
        corner = next((column for column, cell in enumerate(cells) if cell), 0) - 1
        named = {column: _folded(cell) for column, cell in enumerate(cells) if cell or column == corner}
        return {column: self._by_folded[name] for column, name in named.items() if name in self._by_folded}

    def meet(self, headings: Sequence[str]) -> None:
        if self._roles:
            self._seen |= {_folded(heading): heading for heading in headings}

    def check_all_met(self) -> None:
        for heading in self._roles:
            if _folded(heading) not in self._seen:
                known = [*filter(None, self._seen.values())]
                advice = suggestion(heading, known) or f"there are {', '.join(known[:30])}"
                raise self.source.error(f'no column is called "{heading}"; {advice}')
