"""Arrays whose entries have their indices beside them, as [| 1: 5, 7 | 2: 6, 4 |] and #["cup": 5, "jug": 6]#."""

import re
from collections import defaultdict
from typing import Any

import attrs

from noidle_core import InputError


@attrs.frozen
class Label:
    """One index for each dimension."""

    indices: tuple[int | str, ...]

    @staticmethod
    def of(token: str) -> "Label":
        """From text such as  2:  cup:  Job(2):  or  (1, 2):"""
        text = token.removesuffix(":").strip()
        if text.startswith(('"', "'")):
            return Label((text[1:-1],))
        words = re.findall(r"-?\w++(?!\()", text)
        return Label(tuple(int(word) if re.fullmatch(r"-?[0-9]{1,18}", word) else word for word in words))


@attrs.frozen
class Labelled:
    """The labels and values as written. With `is_matrix`, the entries are rows, and the first may label the columns."""

    entries: list[Any]
    is_matrix: bool = False

    def members(self) -> dict[int | str, Any]:
        """The values by their first index."""
        entries = _labelled_rows(self.entries) if self.is_matrix else self.entries
        labels = [entry for entry in entries if isinstance(entry, Label)]
        values = [entry for entry in entries if not isinstance(entry, Label)]
        has_first_only = len(values) > 1 and labels == entries[:1] and len(labels[0].indices) == 1
        if not labels or (has_first_only and not self.is_matrix):
            return dict(enumerate(values))
        if labels != entries[::2] or len(labels) != len(values):
            raise InputError("some entries have an index and some have none")
        if len({*labels}) < len(labels) or len({len(label.indices) for label in labels}) > 1:
            raise InputError("an index appears twice, or has too few parts")
        if len(labels[0].indices) == 1:
            return {label.indices[0]: value for label, value in zip(labels, values, strict=True)}
        groups: dict[int | str, list[Any]] = defaultdict(list)
        for label, value in zip(labels, values, strict=True):
            groups[label.indices[0]] += [Label(label.indices[1:]), value]
        return {index: Labelled(group) for index, group in groups.items()}


def _labelled_rows(rows: list[Any]) -> list[Any]:
    """Each row after its label, with the labels of the columns inside it."""
    rows = [row.entries if isinstance(row, Labelled) else row for row in rows]
    headings = rows.pop(0) if all(isinstance(entry, Label) for entry in rows[0]) else []
    entries: list[Any] = []
    for number, row in enumerate(rows, 1):
        if isinstance(row[0], Label):
            entries.append(row[0])
            row = row[1:]
        if any(isinstance(entry, Label) for entry in row) or (headings and len(row) != len(headings)):
            raise InputError(f"row {number} does not fit the indices of the columns")
        cells = [entry for pair in zip(headings, row, strict=False) for entry in pair]
        entries.append(Labelled(cells) if headings else row)
    return entries
