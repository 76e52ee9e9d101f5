"""What a workbook holds besides its values, and the three kinds of file."""

import datetime
import io
import re

import openpyxl
import pytest
from workbooks import SAMPLES, edited, reading, workbook

import noidle_core as noidle

BREAD = "rye: mixer(3) oven(7); bun: mixer(1) oven(2); roll: mixer(2) oven(5)"
SHEET = "sheet1.xml"


@pytest.mark.parametrize(("sample", "cell"), [("stale_formulas.xlsx", "C2"), ("uncached_names.xlsx", "A3")])
def test_formulas_that_were_never_calculated_are_refused(sample, cell):
    with pytest.raises(noidle.InputError, match=f"cell {cell}: .*open .* save it first"):
        reading(sample)


def test_calculated_formulas_are_read():
    content = (SAMPLES / "stale_formulas.xlsx").read_bytes()
    calculated = edited(content, SHEET, lambda xml: xml.replace("</f><v>0</v>", "</f><v>6</v>", 1))
    calculated = edited(calculated, "workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))
    assert reading(calculated)[0] == noidle.parse("rye: mixer(3) oven(6); bun: mixer(1) oven(0)")


def test_a_formula_in_an_ignored_column_does_no_harm():
    shop, warnings = reading(workbook([["job", "x", "total"], ["a", 1, "=B2"]]))
    assert shop == noidle.parse("a: x(1)") and '"total"' in warnings


@pytest.mark.parametrize("row", [["#REF!", "x", 1], ["a", "#N/A", 1], ["a", "x", "#DIV/0!"]])
def test_an_error_is_neither_a_name_nor_an_empty_cell(row):
    with pytest.raises(noidle.InputError, match=r"cell .3: .*shows the error"):
        noidle.parse(workbook([["job", "machine", "time"], ["a", "x", 1], row]))


def test_a_merged_value_counts_in_all_its_rows():
    assert reading("merged.xlsx", machine_columns=["mixer", "oven"]) == (
        noidle.parse(re.sub(r"oven\(.\)", "oven(7)", BREAD)),
        "",
    )


def test_merged_jobs_titles_and_totals():
    def merge(sheet):
        for cells in ("A1:C1", "A3:A4", "A5:B5"):
            sheet.merge_cells(cells)

    shop, warnings = reading(workbook("Plan\njob,machine,time\na,x,1\n,y,2\nTotal,,3", change=merge))
    assert shop == noidle.parse("a: x(1) y(2)")
    assert '"Total" is no job' in warnings and "job above" not in warnings


@pytest.mark.parametrize(
    ("sample", "warning"),
    [
        ("hidden_row.xlsx", 'hidden rows .* read like the others: "bun"'),
        ("hidden_col.xlsx", 'ignored.*"helper" is hidden'),
    ],
)
def test_what_is_hidden_is_named(sample, warning):
    shop, warnings = reading(sample)
    assert shop == noidle.parse(BREAD) and re.search(warning, warnings)


def test_a_sixth_is_rounded_with_a_warning():
    shop, warnings = reading("sixth.xlsx")
    assert shop == noidle.parse("rye: mixer(0.166666667) oven(2)") and "9 decimal places" in warnings


@pytest.mark.parametrize("sample", ["plan.xls", "plan.ods"])
def test_the_other_kinds_of_workbook_get_the_same_checks(sample):
    shop, warnings = reading(sample, start="2027-01-04", unit="hours")
    expected = '"001": mixer(3) oven(7) due 48; "002": mixer(1.5) oven(7) due 24; "003": mixer(2) oven(7)'
    assert shop == noidle.parse(expected, start="2027-01-04", unit="hours")
    assert '"helper" is hidden' in warnings and 'like the others: "002"' in warnings


@pytest.mark.parametrize("sample", ["plan.xls", "plan.ods", "merged.xlsx"])
def test_a_cut_off_workbook_is_refused(sample):
    with pytest.raises(noidle.InputError, match="cut off"):
        noidle.parse((SAMPLES / sample).read_bytes()[:1000])


def test_a_number_shown_as_001_is_that_name():
    def pad(sheet):
        sheet["A2"].number_format = "000"

    assert noidle.parse(workbook([["job", "M1"], [1, 2]], change=pad)).job_names == ("001",)


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: xml.replace('"', "'"),
    ],
)
def test_other_programs_xml_gets_the_same_checks(change):
    with pytest.raises(noidle.InputError, match=r"cell C2: .*save it first"):
        noidle.parse(edited((SAMPLES / "stale_formulas.xlsx").read_bytes(), SHEET, change))


def test_a_far_cell_is_refused_before_the_space_up_to_it_is_allocated():
    def stray(sheet):
        sheet["XFD1000000"] = 1

    with pytest.raises(noidle.InputError, match="reaches to row 1,000,000 and column XFD"):
        noidle.parse(workbook("job,x\na,1", change=stray))
    repeated = edited(
        (SAMPLES / "plan.ods").read_bytes(),
        "content.xml",
        lambda xml: xml.replace('table:visibility="collapse">', 'table:number-rows-repeated="999999999">'),
    )
    with pytest.raises(noidle.InputError, match="past the limit"):
        noidle.parse(repeated)


def test_another_library_reads_what_we_write():
    day, moment = datetime.date(2027, 1, 4), datetime.datetime(2027, 1, 4, 6, 30)
    row = ["<a> & é", "001", "=1+1", 3, 2.5, None, True, moment, datetime.timedelta(hours=30)]
    book = openpyxl.load_workbook(io.BytesIO(noidle.Table.to_xlsx([row], "a&b", {"more": [[day]]})))
    assert list(book["a&b"].values) == [tuple(row)]
    assert (book["more"]["A1"].value.date(), book["a&b"].freeze_panes) == (day, "A2")


def test_text_that_looks_like_an_escape_stays_text():
    (table,) = noidle.Source(noidle.Table.to_xlsx([["a_x0041_", "_x000D_"]], "sheet")).tables()
    assert table.rows == [["a_x0041_", "_x000D_"]]


@pytest.mark.parametrize(
    ("cell", "message"), [("A1048576", 'A1048576: job "b" has no durations'), ("Z9000000", "past the limit")]
)
def test_a_sheets_last_row_is_read_and_one_far_below_it_is_refused(cell, message):
    row = f'<row r="{cell[1:]}"><c r="{cell}" t="inlineStr"><is><t>b</t></is></c></row></sheetData>'
    with pytest.raises(noidle.InputError, match=message):
        noidle.parse(edited(workbook("job,x\na,1"), SHEET, lambda xml: xml.replace("</sheetData>", row)))
