"""Expands `*` and `?` in file names, which the shells of Windows leave to the program."""

import glob
import os
from collections.abc import Iterable

from noidle_core.basics.errors import InputError, listed, printable


def expanded(words: Iterable[str]) -> list[str]:
    """As in a Unix shell, a word that matches nothing stays."""
    return [file for word in words for file in _matches(word) or [word]]


def one_file(word: str) -> str:
    first, *others = files = expanded([word])
    if others:
        raise InputError(f"{printable(word)}: matches {len(files)} files; name one of {listed(files)}")
    return first


def _matches(word: str) -> list[str]:
    if not {"*", "?"} & set(word) or os.path.lexists(word):
        return []
    # Brackets are ordinary letters on Windows, as in "orders [old]".
    return sorted(glob.glob(word.replace("[", "[[]")))
