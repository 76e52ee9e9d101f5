"""What a cell's number format makes of its value, as far as that changes its meaning."""

import functools
import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from noidle_core.basics.length_text import UNIT_WORDS

BUILT_IN = {
    **dict.fromkeys(range(14, 18), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), 45, 47), "h:mm"),
    22: "yyyy-mm-dd h:mm",
    46: "[h]:mm:ss",
}

_LITERAL = r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]'  # also padding, colours and locales
_MOST_DAYS = 10**8


class Look(NamedTuple):
    """All fields are false for a format that shows a number as it is."""

    digits: int = 0  # job 1 shows as 001
    has_day: bool = False
    has_time: bool = False
    unit: str = ""  # 20 shows as 20 h

    @property
    def is_length(self) -> bool:
        return self.has_time and not self.has_day


@functools.lru_cache(maxsize=1024)
def look_of(code: str) -> Look:
    literals = "".join(quoted or escaped for quoted, escaped in re.findall(_LITERAL, code.split(";")[0]))
    bare = re.sub("general|am/pm|a/p", "", re.sub(_LITERAL, "", code.lower()).split(";")[0])
    has_time = bool(re.search(r"[hs]|\[m", bare))
    has_day = bool(re.search("[yd]", bare)) or ("m" in bare and not has_time)
    if has_time or has_day:
        return Look(has_day=has_day, has_time=has_time)
    if (unit := literals.strip(" .")).lower() in UNIT_WORDS:
        return Look(unit=unit)
    return Look(digits=len(code) if re.fullmatch("00+", code) else 0)


def as_shown(value: object, look: Look, days: float | None) -> object:
    """`days` is the number that the file stores, if it is known. As a time of day, 26:00 would be 02:00."""
    if look.is_length and days is not None and not 0 <= days < 1 and abs(days) < _MOST_DAYS:
        return timedelta(milliseconds=round(days * 86_400_000))
    if look.has_day and look.has_time and type(value) is date:
        return datetime.combine(value, time())
    if look.has_day and not look.has_time and isinstance(value, datetime) and value.time() == time():
        return value.date()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    number = int(value) if float(value).is_integer() and abs(value) < 1e16 else value
    if look.unit:
        return f"{number} {look.unit}"
    return str(number).zfill(look.digits) if isinstance(number, int) and number >= 0 else value
