"""Writes .xlsx. Plain values need little of the format, and libraries for all of it take several times as long."""

import io
import itertools
import math
import numbers
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from html import escape
from typing import NamedTuple

from noidle_core.basics.arguments import wrong_type
from noidle_core.basics.errors import InputError, quoted, warn
from noidle_core.files.cell_text import cell_name, column_letters

_CELL_LENGTH = 32_767
_COLUMNS = 16_384
_TITLE_LENGTH = 31
_DAY_ZERO = datetime(1899, 12, 30)
_FIRST_DAY = datetime(1900, 3, 1)  # spreadsheets disagree about the days before it

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"

# A cell's style is its format's place here, counted from 1.
_FORMATS = ("yyyy-mm-dd", "yyyy-mm-dd hh:mm", "yyyy-mm-dd hh:mm:ss", "[h]:mm:ss", "hh:mm:ss")
_DAY, _MINUTE, _SECOND, _LENGTH, _TIME_OF_DAY = range(1, 6)
_MARKED = len(_FORMATS) + 1  # each style comes again so many places on, for a marked row
_HEADING = 2 * _MARKED
_WIDTHS, _ROWS_FOR_WIDTHS = (7, 45), 2000


class Look(NamedTuple):
    """Makes a sheet fit to hand out: bold headings with filters, fitting widths, and a page's width in print."""

    marked_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    has_seconds: bool = False


def workbook(
    sheets: Mapping[str, Sequence[Sequence[object]]], looks: Mapping[str, Look] | None = None
) -> bytes:
    titles, looks = _allowed_titles(list(sheets)), looks or {}
    texts: dict[str, int] = {}
    parts = {
        f"worksheets/sheet{number}.xml": ("worksheet", "".join(_sheet(rows, texts, looks.get(title))))
        for number, (title, rows) in enumerate(sheets.items(), 1)
    }
    shared = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in texts)
    parts["sharedStrings.xml"] = "sharedStrings", f"<sst {_MAIN}>{shared}</sst>"
    parts["styles.xml"] = "styles", _styles(bool(looks))
    listing = "".join(
        f'<sheet name="{escape(title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, title in enumerate(titles, 1)
    )
    repeated = "".join(
        f'<definedName name="_xlnm.Print_Titles" localSheetId="{place}">{_quoted_title(title)}!$1:$1</definedName>'
        for place, (given, title) in enumerate(zip(sheets, titles, strict=True))
        if given in looks
    )
    kinds = {name: kind for name, (kind, _) in parts.items()}
    files = {
        "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main", **kinds}),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{listing}</sheets>{repeated and f'<definedNames>{repeated}</definedNames>'}</workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(kinds),
        **{f"xl/{name}": xml for name, (_, xml) in parts.items()},
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, xml in files.items():
            declared = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + xml
            archive.writestr(zipfile.ZipInfo(name), declared, zipfile.ZIP_DEFLATED, 4)
    return content.getvalue()


def _quoted_title(title: str) -> str:
    return "'" + escape(title.replace("'", "''"), quote=False) + "'"


def _allowed_titles(titles: Sequence[str]) -> list[str]:
    """Excel also forbids a long name, an apostrophe at either end, and "History". Those are mended."""
    for title in titles:
        if not re.fullmatch(r"[^\\/*?:\[\]\x00-\x1f]+", title):
            raise InputError(f"a sheet cannot be called {quoted(title)}; leave out \\ / * ? : [ and ]")
    if len({title.casefold() for title in titles}) < len(titles):
        raise InputError("the names of two sheets differ only in letter case")
    allowed: list[str] = []
    taken = {"", "history"} | {title.casefold() for title in titles if title == fitted_title(title, "")}
    for title in titles:
        if title == fitted_title(title, "") and title.casefold() != "history":
            allowed.append(title)
            continue
        variants = (fitted_title(title, f" {number}" * (number > 1)) for number in itertools.count(1))
        allowed.append(next(each for each in variants if each.casefold() not in taken))
        taken.add(allowed[-1].casefold())
        warn(f"Excel forbids a sheet called {quoted(title)}, so it is called {quoted(allowed[-1])}")
    return allowed


def fitted_title(title: str, ending: str) -> str:
    """Excel counts in UTF-16."""
    units = title.lstrip("'").encode("utf-16-le", errors="replace")[: 2 * (_TITLE_LENGTH - len(ending))]
    return units.decode("utf-16-le", errors="ignore").rstrip("'") + ending


def _sheet(rows: Sequence[Sequence[object]], texts: dict[str, int], look: Look | None) -> Iterator[str]:
    if (width := max(map(len, rows), default=0)) > _COLUMNS:
        raise InputError(f"{width:,} columns are more than a sheet's {_COLUMNS:,}; use CSV")
    letters = [column_letters(column) for column in range(width)]
    dated: set[int] = set()

    @lru_cache(maxsize=None, typed=True)
    def stored(column: int, value: object) -> str:
        if isinstance(value, date):
            dated.add(column + 1)
        cell = _cell(value, texts)
        return cell.replace(f' s="{_SECOND}"', f' s="{_MINUTE}"') if look and not look.has_seconds else cell

    def line_of(line: int, row: Sequence[object]) -> str:
        cells = map(stored, range(width), row)
        if look and (line == 1 or line - 1 in look.marked_rows):
            return "".join(
                f'<c r="{letter}{line}"{_restyled(cell, _HEADING if line == 1 else _MARKED)}</c>'
                for letter, cell in zip(letters, cells, strict=False)
            )
        return "".join(
            [f'<c r="{letters[column]}{line}"{cell}</v></c>' for column, cell in enumerate(cells) if cell]
        )

    lines = [f'<row r="{line}">{line_of(line, row)}</row>' for line, row in enumerate(rows, 1)]
    extent = f"A1:{column_letters(max(0, width - 1))}{len(rows) or 1}"
    yield f"<worksheet {_MAIN}>" + '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>' * bool(look)
    yield f'<dimension ref="{extent}"/><sheetViews><sheetView workbookViewId="0">'
    yield '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
    # In a column of the usual width, a date shows as ####.
    widths = _fitting_widths(rows, width) if look else dict.fromkeys(sorted(dated), 20)
    columns = "".join(
        f'<col min="{each}" max="{each}" width="{size}" customWidth="1"'
        + ' hidden="1"' * bool(look and each - 1 in look.hidden_columns)
        + "/>"
        for each, size in widths.items()
    )
    yield from (columns and f"<cols>{columns}</cols>", "<sheetData>", *lines, "</sheetData>")
    if look:
        yield f'<autoFilter ref="{extent}"/><printOptions gridLines="1"/>'
        yield '<pageMargins left="0.5" right="0.5" top="0.8" bottom="0.7" header="0.4" footer="0.3"/>'
        yield '<pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/><headerFooter>'
        yield "<oddHeader>&amp;L&amp;B&amp;A&amp;R&amp;F</oddHeader><oddFooter>&amp;R&amp;P / &amp;N</oddFooter>"
        yield "</headerFooter>"
    yield "</worksheet>"


def _restyled(cell: str, by: int) -> str:
    own = re.match(r' s="(\d+)"', cell)
    rest = f"{cell[own.end() if own else 0 :]}</v>" if cell else ">"
    return f' s="{by + (int(own[1]) if own else 0)}"{rest}'


def _fitting_widths(rows: Sequence[Sequence[object]], count: int) -> dict[int, int]:
    """By column, counted from 1. A heading needs room for its filter's button."""
    widths = [len(str(heading)) + 2 for heading in rows[0]] + [0] * (count - len(rows[0]))
    for row in rows[1 :: 1 + len(rows) // _ROWS_FOR_WIDTHS]:
        for column, cell in enumerate(row):
            widths[column] = max(widths[column], 0 if cell is None else len(str(cell)))
    return {column: min(max(width + 2, _WIDTHS[0]), _WIDTHS[1]) for column, width in enumerate(widths, 1)}


def _cell(value: object, texts: dict[str, int]) -> str:
    """From after a cell's reference to the end of its value; nothing for an empty one."""
    if isinstance(value, str):
        if len(value) > _CELL_LENGTH:
            raise InputError(f"a name is longer than a cell's {_CELL_LENGTH:,} characters")
        return (text := cell_name(value)) and f' t="s"><v>{texts.setdefault(text, len(texts))}'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}'
    if isinstance(value, numbers.Real | Decimal):
        spelled = f"{value:f}" if isinstance(value, Decimal) else f"{float(value):.16g}"
        return f"><v>{spelled}" if math.isfinite(value) else ""
    if isinstance(value, date | time | timedelta):
        if isinstance(value, date) and value.toordinal() < _FIRST_DAY.toordinal():
            return _cell(str(value), texts)
        style, elapsed = _as_elapsed(value)
        return f' s="{style}"><v>{elapsed / timedelta(days=1)!r}'
    if value is not None:
        raise wrong_type("each cell", "text, a number, a date or None", value)
    return ""


def _as_elapsed(value: date | time | timedelta) -> tuple[int, timedelta]:
    if isinstance(value, datetime):
        return _SECOND if value.second else _MINUTE, value.replace(tzinfo=None) - _DAY_ZERO
    if isinstance(value, date):
        return _DAY, value - _DAY_ZERO.date()
    if isinstance(value, time):
        return _TIME_OF_DAY, datetime.combine(_DAY_ZERO, value, tzinfo=None) - _DAY_ZERO
    return _LENGTH, value


def _escaped(text: str) -> str:
    """A spreadsheet would take _x0041_ for the letter A."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(text, quote=False))


def _styles(has_looks: bool) -> str:
    own = dict(enumerate(_FORMATS, 164))  # lower numbers are built in
    formats = "".join(f'<numFmt numFmtId="{number}" formatCode="{code}"/>' for number, code in own.items())
    plain = 'fontId="0" fillId="0" borderId="0"'
    styles = [f'<xf numFmtId="{each}" {plain} xfId="0" applyNumberFormat="1"/>' for each in (0, *own)]
    fonts = ['<font><sz val="11"/><name val="Calibri"/></font>']
    fills = [f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")]
    if has_looks:
        fonts.append(fonts[0].replace("<sz", "<b/><sz"))
        for colour, kinds in (("FFFFD8CC", (0, *own)), ("FFDDE3EA", (0,))):
            fills.append(
                f'<fill><patternFill patternType="solid"><fgColor rgb="{colour}"/></patternFill></fill>'
            )
            bold = f'fontId="1" fillId="{len(fills) - 1}" borderId="0" applyFont="1" applyFill="1"'
            styles += (f'<xf numFmtId="{each}" {bold} xfId="0" applyNumberFormat="1"/>' for each in kinds)
        # A number at the right would run into the next cell's text, far from its own heading.
        styles = [
            each.replace("/>", ' applyAlignment="1"><alignment horizontal="left"/></xf>') for each in styles
        ]
    return (
        f'<styleSheet {_MAIN}><numFmts count="{len(own)}">{formats}</numFmts>'
        f'<fonts count="{len(fonts)}">{"".join(fonts)}</fonts><fills count="{len(fills)}">{"".join(fills)}</fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        f'<cellStyleXfs count="1"><xf numFmtId="0" {plain}/></cellStyleXfs>'
        f'<cellXfs count="{len(styles)}">{"".join(styles)}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


def _relationships(kinds: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{name}"/>'
        for number, (name, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>'


def _content_types(kinds: Mapping[str, str]) -> str:
    parts = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPES}.{kind}+xml"/>' for name, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{parts}</Types>'
    )
