"""A cell means what a spreadsheet shows in it."""

import io
import struct
import zipfile
from datetime import datetime

import openpyxl
import pytest
from shops import SAMPLES
from workbooks import edited, workbook

import noidle_core as noidle

CLOCK = {"start": "2027-01-04 06:00", "unit": "minutes"}


def table_of(content):
    content = (SAMPLES / "cells" / content).read_bytes() if isinstance(content, str) else content
    return noidle.Source(content).tables()[0]


@pytest.mark.parametrize(
    ("sample", "column", "shown"),
    [
        ("comment.ods", 0, ["001", "002", "002"]),
        ("comment.ods", 3, ["2027-01-05"] * 3),
        ("day_iso.xlsx", 3, ["2027-01-05"]),
        ("midnight_quoted.xlsx", 3, ["2027-01-05 00:00:00", "2027-01-05 06:00:00"]),
        ("format_hours.xlsx", 3, ["20 h", "60 h", "30 h", "60 h"]),
        ("negative_time.xlsx", 2, ["-1:00:00", "02:00:00"]),
        ("release26.xlsx", 3, ["26:00:00", "02:00:00"]),
        ("long26.ods", 2, ["26:00:00", "01:30:00"]),
        ("minutes26.xls", 2, ["26:00:00", "1:30:00"]),
    ],
)
def test_a_column_reads_as_it_is_shown(sample, column, shown):
    assert [row[column] for row in table_of(sample).rows[1:]] == shown


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (1.5, r"0.0\ \m\i\n", "1.5 min"),
        (20, '#,##0" Std.";[Red]-0', "20 Std"),
        (20, '0 "pcs"', "20"),
        (20, "[$-409]0.00_);[Red]0.00", "20"),
        (1.5, "[mm]:ss", "36:00:00"),
        (46392, "[$-F800]dddd, mmmm dd, yyyy", "2027-01-05"),
        (46392, r"dd\.mm\.yyyy\ hh\:mm", "2027-01-05 00:00:00"),
        (46392, "m/d/yy h AM/PM", "2027-01-05 00:00:00"),
    ],
)
def test_other_number_formats(value, code, shown):
    def formatted(sheet):
        sheet["A2"].number_format = code

    assert table_of(workbook([["x"], [value]], change=formatted)).rows[1] == [shown]


@pytest.mark.parametrize("library", ["excelize", "one_result", "poi", "rich_title"])
def test_a_formula_that_was_never_calculated_is_refused(library):
    with pytest.raises(noidle.InputError, match=r"cell C\d: the formula .* has not been calculated"):
        noidle.read(SAMPLES / "cells" / f"formula_{library}.xlsx")


def test_a_formula_that_a_spreadsheet_found_empty_is_an_empty_cell():
    content = (SAMPLES / "cells" / "formula_excelize.xlsx").read_bytes()
    content = edited(content, "sheet1.xml", lambda xml: xml.replace("</f>", "</f><v></v>"))
    content = edited(content, "workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))
    assert not table_of(content).faults


@pytest.mark.parametrize(
    ("sample", "message"),
    [("qty_thousands.xlsx", '"1.200" is ambiguous'), ("negative_time.xlsx", "cell C2: .* is negative")],
)
def test_what_cannot_be_told_is_refused(sample, message):
    with pytest.raises(noidle.InputError, match=message):
        noidle.read(SAMPLES / "cells" / sample, **CLOCK)


def test_a_plan_keeps_its_names_from_csv_through_a_spreadsheet(tmp_path):
    shop = noidle.read(SAMPLES / "cells" / "formula_name.csv")
    noidle.write_schedule(noidle.solve(shop), tmp_path / "plan.csv")
    (tmp_path / "plan.xlsx").write_bytes(workbook((tmp_path / "plan.csv").read_text().strip()))
    assert table_of((tmp_path / "plan.xlsx").read_bytes()).rows[1][0] == "'=1+1"
    assert noidle.verify(shop, noidle.read_schedule(tmp_path / "plan.xlsx")) == []


def test_no_sheet_gets_a_name_that_excel_forbids():
    titles = ["x" * 40, "x" * 41, "x" * 31, "History", "'quoted'", "'", "😀" * 20]
    with pytest.warns(noidle.NoidleWarning, match="Excel forbids"):
        content = noidle.Table.to_xlsx([[1]], "first", {title: [[1]] for title in titles})
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames[1:] == [
        "x" * 29 + " 2",
        "x" * 29 + " 3",
        "x" * 31,
        "History 2",
        "quoted",
        " 2",
        "😀" * 15,
    ]


def record(kind, *fields):
    content = b"".join(fields)
    assert len(content) < 128
    return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(content)]) + content


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def binary_workbook(rows, hidden_row=None):
    """By [MS-XLSB]. A cell is text, None for an error, or a number and its style: 1 shows a time, 2 a moment."""
    sheet = [record(129), record(148, struct.pack("<IIII", 0, len(rows) - 1, 0, 3)), record(145)]
    for row, cells in enumerate(rows):
        sheet.append(record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 16 * (row == hidden_row), 0, 0)))
        for column, cell in enumerate(cells):
            if isinstance(cell, tuple):
                sheet.append(record(5, struct.pack("<IId", column, cell[1], cell[0])))
            else:
                sheet.append(
                    record(6 if cell else 3, struct.pack("<II", column, 0), wide(cell) if cell else b"\7")
                )
    styles = [record(47, struct.pack("<HH", 0, code), bytes(12)) for code in (0, 20, 22)]
    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def links(**targets):
        rows = (
            f'<Relationship Id="{kind}" Type="{relations}/{kind}" Target="{to}"/>'
            for kind, to in targets.items()
        )
        return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{"".join(rows)}</Relationships>'

    parts = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
        "_rels/.rels": links(officeDocument="xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": links(worksheet="worksheets/sheet1.bin", styles="styles.bin"),
        "xl/workbook.bin": record(131)
        + record(143)
        + record(156, struct.pack("<II", 0, 1), wide("worksheet"), wide("orders"))
        + record(144)
        + record(132),
        "xl/styles.bin": b"".join(
            [record(278), record(617, struct.pack("<I", 3)), *styles, record(618), record(279)]
        ),
        "xl/worksheets/sheet1.bin": b"".join([*sheet, record(146), record(130)]),
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def test_a_binary_workbook_is_read_with_its_formats_errors_and_hidden_rows():
    rows = [["job", "machine", "duration", "due"], ["a", "saw", (26 / 24, 1), (46392, 2)]]
    shop = noidle.parse(binary_workbook(rows), **CLOCK)
    assert (shop.operation(0).duration, shop.calendar.clock(shop.jobs[0].due)) == (1560, datetime(2027, 1, 5))
    table = table_of(binary_workbook([*rows, ["b", "saw", None]], hidden_row=2))
    assert (table.title, table.hidden_rows, table.rows[2][2]) == ("orders", {2}, "#DIV/0!")
    assert list(table.faults) == [(2, 2)]
