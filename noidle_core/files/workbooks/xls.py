"""Reads .xls with xlrd, which unlike python-calamine tells of its hidden rows, errors and number formats."""

import io
from collections.abc import Iterator
from datetime import time, timedelta
from typing import Any

import xlrd

from noidle_core.files.workbooks.number_formats import BUILT_IN, look_of
from noidle_core.files.workbooks.sheet import Place, Sheet


def sheets(data: bytes) -> Iterator[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for found in book.sheets():
        if not found.visibility:
            sheet = Sheet(
                found.name,
                merged=[
                    ((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in found.merged_cells
                ],
                hidden_rows=_hidden(found.rowinfo_map),
                hidden_columns=_hidden(found.colinfo_map),
            )
            sheet.values = [
                [_value(cell, (row, column), sheet, book) for column, cell in enumerate(cells)]
                for row, cells in enumerate(found.get_rows())
            ]
            yield sheet


def _hidden(lines: dict[int, Any]) -> list[range]:
    return [range(number, number + 1) for number, line in lines.items() if line.hidden]


def _value(cell: Any, place: Place, sheet: Sheet, book: Any) -> object:
    sheet.has_blank_formulas |= cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        sheet.has_failed(place, xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    look = look_of((style and (style.format_str or BUILT_IN.get(style.format_key))) or "")
    if any(look):
        sheet.looks[place] = look, cell.value
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return cell.value
    try:
        if cell.value < 1 or look.is_length:
            return timedelta(milliseconds=round(cell.value * 86_400_000))
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
    except OverflowError:
        return cell.value
    return moment.date() if moment.time() == time() else moment
