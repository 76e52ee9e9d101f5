"""The sheet of settings: a name and a value in each row, for the start, the unit and the permutation rule."""

from noidle_core import Calendar, InputError

from ...features import warn_of_another_unit
from ..grid import Grid
from ..vocabulary import DASHES, key, plain, words

_TITLES = words("setting, option, parameter, clock, calendar, einstellungen")
_NAMES = {"start": words("start, start date, start time, plan start"), "unit": words("unit, time unit")}
_NAMES["permutation"] = words("permutation")
_YES = words("yes, y, true, 1, x, ja, wahr, oui, vrai, sí, sim, tak, да, 是")
_NO = words("no, n, false, 0, nein, falsch, non, faux, não, nie, нет, 否")


def is_yes(grid: Grid, row: int, column: int) -> bool:
    cell = grid.cell(row, column)
    if cell in ("✓", "✔") or key(cell) in _YES:
        return True
    if cell in DASHES or key(cell) in _NO:
        return False
    raise grid.error(f'"{cell}" is neither yes nor no', row, column)


def is_yes_or_no(cell: str) -> bool:
    return cell in ("✓", "✔") or key(cell) in _YES | _NO


def settings_in(grid: Grid) -> dict[str, tuple[int, int]]:
    """The place of each setting's value; nothing if this is another sheet."""
    if key(grid.title) not in _TITLES and grid.kind != "settings":
        return {}
    places: dict[str, tuple[int, int]] = {}
    for row, cells in enumerate(grid.rows):
        column = next(column for column, cell in enumerate(cells) if cell)
        places |= {name: (row, column + 1) for name, known in _NAMES.items() if key(cells[column]) in known}
    return places


def read_settings(grid: Grid, calendar: Calendar) -> tuple[Calendar, bool]:
    """The user's calendar, completed from the sheet, and whether the shop keeps one job order."""
    places = settings_in(grid)
    grid.source.note(f'sheet "{grid.title}": settings')
    for name, (row, column) in places.items():
        for fault in grid.faults([row], column):
            raise fault
        grid.source.note(f"  {name}: {grid.cell(row, column)}")
        try:
            if name != "permutation":
                calendar = calendar.completed(**{name: grid.cell(row, column) or None})
        except InputError as error:
            raise grid.error(str(error), row, column) from None
    if "unit" in places:
        warn_of_another_unit(grid.source, Calendar(unit=grid.cell(*places["unit"])).unit)
    known = {row for row, _ in places.values()}
    others = [next(filter(None, cells)) for row, cells in enumerate(grid.rows) if row not in known]
    if others := [
        name for name in others if plain(name) not in ("setting", "settings", "name", "option", "parameter")
    ]:
        grid.warn(f"ignored settings: {', '.join(others[:30])}; there are {', '.join(_NAMES)}")
    return calendar, "permutation" in places and is_yes(grid, *places["permutation"])
