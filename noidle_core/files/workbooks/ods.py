"""Reads .ods. python-calamine gives the values; what it does not tell is looked up in the XML."""

import io
import re
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from noidle_core.basics.length_text import UNIT_WORDS, seconds_with_units
from noidle_core.files.workbooks.number_formats import Look
from noidle_core.files.workbooks.sheet import Place, Sheet

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_TYPE = f"{_OFFICE}value-type"
_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def sheets(data: bytes, archive: ZipFile) -> list[Sheet]:
    # All sheets are measured first, because the library unfolds every repeated cell as it opens the file.
    with archive.open("content.xml") as content:
        found = list(_scanned(ElementTree.iterparse(content, ("start", "end"))))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    visible = {each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible}
    found = [sheet for sheet in found if sheet.title in visible]
    for sheet in found:
        sheet.load(book)
    return found


def _scanned(events: Iterator[tuple[str, Element]]) -> Iterator[Sheet]:
    scan = _Scan("")
    for event, element in events:
        kind = element.tag.removeprefix(_TABLE)
        if event == "start":
            if kind == "table":
                scan = _Scan(element.get(f"{_TABLE}name", ""))
        elif kind == "table-column":
            scan.add_columns(element)
        elif kind == "table-row":
            scan.add_rows(element)
            element.clear()
        elif kind == "table":
            yield scan.sheet


class _Scan:
    def __init__(self, title: str) -> None:
        self.merged: list[tuple[Place, Place]] = []
        self.sheet = Sheet(title, merged=self.merged)
        self.rows = self.columns = self.width = 0

    def add_columns(self, element: Element) -> None:
        span = range(self.columns, self.columns + _count(element, "columns-repeated"))
        self.sheet.hidden_columns += [span] * _is_hidden(element)
        self.columns = span.stop

    def add_rows(self, element: Element) -> None:
        rows, columns = range(self.rows, self.rows + _count(element, "rows-repeated")), range(0)
        self.sheet.hidden_rows += [rows] * _is_hidden(element)
        self.rows = rows.stop
        for cell in element:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if len(cell) or cell.get(_TYPE) or cell.get(f"{_TABLE}formula"):
                self.width = max(self.width, columns.stop)
                self.sheet.check_reach(rows.stop - 1, self.width - 1)
                self._add_cells(cell, rows, columns)

    def _add_cells(self, cell: Element, rows: range, columns: range) -> None:
        # A comment is a child of the cell too, with paragraphs of its own.
        paragraphs = cell.findall(_PARAGRAPH)
        shown = "".join(text for each in paragraphs for text in each.itertext()).strip()
        formula = cell.get(f"{_TABLE}formula")
        down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
        if down or across:
            self.merged.append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
        if cell.get(_OWN_TYPE) == "error":
            for place in product(rows, columns):
                self.sheet.has_failed(place, shown or "#N/A")
        elif formula and not cell.get(_TYPE) and not paragraphs:
            for place in product(rows, columns):
                self.sheet.lacks_result(place, formula.removeprefix("of:"))
        elif any(look := _look_of(cell.get(_TYPE), shown)):
            self.sheet.looks |= dict.fromkeys(product(rows, columns), (look, _days(cell)))


def _look_of(kind: str | None, shown: str) -> Look:
    """The file has each cell's text as it is shown, which spares reading the styles."""
    if kind in ("date", "time"):
        return Look(has_day=kind == "date", has_time=kind == "time" or ":" in shown)
    if (unit := shown.lstrip("0123456789.,- \xa0").rstrip(".")).lower() in UNIT_WORDS:
        return Look(unit=unit)
    return Look(digits=len(shown) if re.fullmatch(r"0\d+", shown) else 0)


def _days(cell: Element) -> float | None:
    text = cell.get(f"{_OFFICE}time-value", "")
    seconds = seconds_with_units(re.sub(r"(\.\d{6})\d+", r"\1", text.replace("-", "")))
    return None if seconds is None else float(seconds) / 86400 * (-1 if "-" in text else 1)


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
