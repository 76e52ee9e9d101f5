"""Reads .xlsx. python-calamine gives the values; what it does not tell is looked up in the sheets' XML."""

import html
import io
import posixpath
import re
from collections.abc import Iterator
from datetime import date
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from noidle_core.files.workbooks.sheet import Place, Sheet, matters

_BUILT_IN_FORMATS = {"22": "m/d/yy h:mm"}
_TRUE = ("1", "true")
_Element = tuple[str, str, str]  # "row" or "c", its attributes, and what is inside

# No pattern reads past the next "<", so that a damaged sheet costs no more time than a sound one.
_ROW_OR_CELL = r"(row|c)(\s[^<>]*)?/?>((?:[^<]*+<(?!/?(?:c|row)[\s/>]))*+[^<]*)"
# A cell that may lie far out: past column Z or row 1,099,999, or without a reference of its own.
_FAR_CELL = re.compile(r'<c(?! r="[A-Z](?:10\d{5}|\d{1,6})")[\s>]')


def sheets(data: bytes, archive: ZipFile) -> list[Sheet]:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(parts.get(path.lower(), path))

    book = ElementTree.fromstring(part("xl/workbook.xml"))
    links = {link.get("Id"): link for link in ElementTree.fromstring(part("xl/_rels/workbook.xml.rels"))}
    formats = _formats(part("xl/styles.xml")) if "xl/styles.xml" in parts else {}
    values = CalamineWorkbook.from_filelike(io.BytesIO(data))
    scans = []
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        link = links[next((value for key, value in entry.items() if key.endswith("}id")), None)]
        if entry.get("state", "visible") == "visible" and link.get("Type", "").endswith("/worksheet"):
            path = posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            scans.append(scan := _Scan(Sheet(entry.get("name", ""))))
            scan.read(_without_prefix(part(path).decode(errors="replace")), values, formats)
    # A program that cannot calculate stores 0 for each result, and asks the spreadsheet to do so on opening.
    is_due = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
    for scan in scans:
        if is_due and not scan.has_results:
            for place, formula in scan.zeros.items():
                scan.sheet.lacks_result(place, formula)
    return [scan.sheet for scan in scans]


class _Scan:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.zeros: dict[Place, str] = {}  # the formulas whose stored result is 0
        self.has_results = False

    def read(self, xml: str, book: CalamineWorkbook, formats: dict[str, str]) -> None:
        """Going through all cells takes longer than loading them, so it is done only for a reason."""
        may_be_far = bool(_FAR_CELL.search(xml))
        is_scanned = (
            may_be_far or re.search(r"<f[\s/>]", xml) or any(mark in xml for mark in ('"e"', "'e'", "hidden"))
        )
        if is_scanned:
            self._scan(_elements(xml) if may_be_far else _notable_elements(xml, formats), formats)
        found = self.sheet.load(book)
        if "<mergeCell" in xml:
            self.sheet.merged = found.merged_cell_ranges or ()
        if not is_scanned and self._needs(formats):
            self._scan(_notable_elements(xml, formats), formats)
        for tag in re.findall(r"<col(\s[^<>]*)>", xml):
            if _is_hidden(column := _attributes(tag)):
                self.sheet.hidden_columns.append(range(int(column["min"]) - 1, int(column["max"])))

    def _needs(self, formats: dict[str, str]) -> bool:
        if any(code.isdigit() for code in formats.values()):
            return True
        return bool(formats) and any(date in map(type, row) for row in self.sheet.values)

    def _scan(self, elements: Iterator[_Element], formats: dict[str, str]) -> None:
        row = column = last_row = last_column = -1
        for kind, tag, inside in elements:
            attributes = _attributes(tag)
            if kind == "row":
                row, column = int(attributes.get("r", row + 2)) - 1, -1
                if _is_hidden(attributes):
                    self.sheet.hidden_rows.append(range(row, row + 1))
                continue
            place = _place(attributes["r"]) if "r" in attributes else (row, column + 1)
            column = place[1]
            if "<" in inside:
                last_row, last_column = max(last_row, place[0]), max(last_column, column)
                if code := formats.get(attributes.get("s", "0")):
                    self.sheet.formats[place] = code
                if "<f" in inside or attributes.get("t") == "e":
                    self._judge(place, attributes.get("t", "n"), inside)
        self.sheet.check_reach(last_row, last_column)

    def _judge(self, place: Place, kind: str, inside: str) -> None:
        formula, result = "=" + _content("f", inside), _content("v", inside)
        if kind == "e":
            self.sheet.has_failed(place, result or "#N/A")
        elif not result and kind == "n":
            self.sheet.lacks_result(place, formula)
        elif result == "0" and kind == "n":
            self.zeros[place] = formula
        else:
            self.has_results = True


def _elements(xml: str, skipped: str = "(?!)") -> Iterator[_Element]:
    pattern = f"<(?!{skipped}){_ROW_OR_CELL}"
    return ((found[1], found[2] or "", found[3]) for found in re.finditer(pattern, xml))


def _notable_elements(xml: str, formats: dict[str, str]) -> Iterator[_Element]:
    """Leaves out cells that hold a bare number or text. Only for a sheet whose cells all name their places."""
    plain_style = rf' s="(?!(?:{"|".join(formats)})")\d++"'
    without_style = "" if "0" in formats else "?"
    return _elements(xml, rf'c r="\w++"(?:{plain_style}){without_style}(?: t="[sn]")?><v>[^<]*+</v></c>')


def _attributes(tag: str) -> dict[str, str]:
    return dict(re.findall(r"""\s(\w++)\s*+=\s*+["']([^"']*+)""", tag))


def _content(name: str, inside: str) -> str:
    found = re.search(rf"<{name}(?:\s[^<>]*)?(?<!/)>([^<]*)", inside)
    return html.unescape(found[1]) if found else ""


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in _TRUE


def _place(reference: str) -> Place:
    letters, column = reference.rstrip("0123456789"), 0
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{reference[:20]} is no cell")
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1


def _without_prefix(xml: str) -> str:
    """Some programs write <x:c> for <c>."""
    return re.sub(r"<(/?)[\w.-]+:", r"<\1", xml) if re.search(r":(?:c|row)[\s>]", xml) else xml


def _formats(xml: bytes) -> dict[str, str]:
    """The number formats that matter, by the number of the style."""
    styles = ElementTree.fromstring(xml)
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    codes = _BUILT_IN_FORMATS | own
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(number): code for number, code in enumerate(used) if matters(code)}
