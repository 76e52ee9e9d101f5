"""From a file's bytes to text, however it was saved."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from noidle_core.basics.errors import InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ZIP_SIGNATURE, OLE_SIGNATURE = WORKBOOK_SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORD = r"[^\x00-/:-@\[-`{-\x7f]+"


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, empty for a binary file, and a warning if the encoding had to be assumed."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding or _wide(data)
    if data.startswith(WORKBOOK_SIGNATURES) or (not known and b"\0" in data[:4096]):
        return "", ""
    try:
        return normalised(data.decode(known or "utf-8")), ""
    except LookupError:
        raise InputError(f"unknown encoding {quoted(str(known))}; try utf-8, cp1250 or cp1251") from None
    except UnicodeError as error:
        place = getattr(error, "start", 0)
        # Valid UTF-8 letters before the bad byte mean damage, not a code page.
        if known or not data[:place].isascii():
            raise InputError(
                f"byte {place + 1} is not valid {known or 'utf-8'}; is the file damaged or cut off?"
            ) from None
    try:
        text = normalised(data.decode("cp1252"))
    except UnicodeError:
        raise InputError(
            "the file is neither UTF-8 nor Windows-1252; name its code page with --encoding"
        ) from None
    sample = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
    assert sample
    return text, (
        f"not UTF-8, so read as Windows-1252, which gives {quoted(sample[0])}; "
        "if that is wrong, name the code page with --encoding"
    )


def normalised(text: str) -> str:
    """One kind of line end, without the marks that some editors put at either end."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _in_one_form(text.lstrip("\ufeff").rstrip("\x1a"))


def common_spellings(texts: Iterable[str]) -> dict[str, str]:
    """What `normalised` would make of those among a file's one-line texts that it would change."""
    accented = sorted(text for text in texts if not text.isascii())
    respelled = _in_one_form("\n".join(accented)).split("\n")
    return {old: new for old, new in zip(accented, respelled, strict=False) if old != new}


def _in_one_form(text: str) -> str:
    """A word that comes in two Unicode forms gets the composed one. A word with one form keeps it."""
    if text.isascii() or unicodedata.is_normalized("NFC", text):
        return text
    forms: dict[str, list[str]] = {}
    for word in dict.fromkeys(re.findall(_WORD, text)):
        if not word.isascii():
            forms.setdefault(unicodedata.normalize("NFC", word), []).append(word)
    chosen = {word: composed for composed, words in forms.items() if len(words) > 1 for word in words}
    return re.sub(_WORD, lambda word: chosen.get(word[0], word[0]), text) if chosen else text


def _wide(data: bytes) -> str | None:
    """UTF-16 without a byte order mark shows as zeros in every other byte."""
    even, odd = data[:400:2], data[1:400:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 and letters.count(0) <= len(letters) / 20:
            return name
    return None
