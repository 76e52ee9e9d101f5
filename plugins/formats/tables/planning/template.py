"""A small plant in the form that planners keep, to fill in."""

import io
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

_ROWS = 2000  # that have their lists and formats
_YES_OR_NO = '"yes,no"'
_DAY, _MOMENT = "yyyy-mm-dd", "yyyy-mm-dd hh:mm"
_PRODUCTS, _MACHINES, _ORDERS, _SHIFTS = (
    f"{title}!$A$2:$A${_ROWS}" for title in ("Routing", "Machines", "Orders", "Shifts")
)


class Column(NamedTuple):
    heading: str
    note: str
    choices: str = ""  # a list to pick from. Other text is allowed too.
    number_format: str = ""


_COLUMNS = {
    "Orders": (
        Column("Order", "The order's number. Each row is one job."),
        Column("Customer", "No rule. Like any column that you add, it comes along to the plan."),
        Column("Product", "It must have rows on the sheet Routing.", _PRODUCTS),
        Column("Qty", "The number of pieces. A step takes its setup, and its time per piece for each."),
        Column("Due date", "A day means its end. Leave it empty for none.", number_format=_DAY),
        Column("Weight", "What a late hour of this order counts for. Empty is 1."),
        Column("Family", "Changeovers go by this.", f"Changeovers!$B$2:$B${_ROWS}"),
        Column("Load size", "The room that the order takes in a load. Empty is 1."),
    ),
    "Routing": (
        Column("Product", "A product has a row for each step."),
        Column("Op", "Steps run in the order of these numbers."),
        Column("Description", "No rule. It comes along to the plan."),
        Column("Machine", "For a choice, write Press 1|Press 2.", _MACHINES),
        Column("Setup (min)", "Once for each order. A fixed time, as that of a firing, goes here."),
        Column("Time per piece (min)", "It is multiplied by the order's quantity."),
        Column("Wait (min)", "The least time before the next step, as for drying."),
    ),
    "Machines": (
        Column("Machine", "Each machine of the routing."),
        Column("No idle", "Yes if it must work without a gap from its first job to its last.", _YES_OR_NO),
        Column(
            "Shifts",
            "Names from the sheet Shifts, or hours such as Mon-Fri 06:00-22:00. Empty is always.",
            _SHIFTS,
        ),
        Column(
            "Pauses work", "Yes if work may stop for a break or the night, and go on after it.", _YES_OR_NO
        ),
        Column("Operators needed", "How many of those who can run it are held while it works."),
        Column(
            "Load capacity", "For a machine that takes several orders as one load: the most of their sizes."
        ),
    ),
    "Shifts": (
        Column("Shift", "A name for machines and operators to use. A shift with a break has two rows."),
        Column("Days", "As in Mon-Fri, or Sat.", '"Mon-Fri,Mon-Sat,Mon-Sun,Sat,Sun"'),
        Column("Start", "A time of day."),
        Column("End", "A time of day. A night shift ends before it starts."),
    ),
    "Operators": (
        Column("Name", "One person."),
        Column("Can run", "Machines, with commas between them.", _MACHINES),
        Column("Shifts", "As for machines. Empty is always.", _SHIFTS),
    ),
    "Changeovers": (
        Column("Machine", "Where the changeover is needed.", _MACHINES),
        Column("From", "The family of the order before."),
        Column("To", "The family of the order after."),
        Column("Duration (min)", "The time between the two."),
    ),
    "Holidays": (
        Column("Date", "A day on which the machines with shifts stand still.", number_format=_DAY),
        Column("Name", "Only for you."),
    ),
    "Downtime": (
        Column("Machine", "A machine that is broken or serviced, or an operator who is away.", _MACHINES),
        Column("Start", "A date with a time.", number_format=_MOMENT),
        Column("End", "A date with a time. A day alone means its end.", number_format=_MOMENT),
    ),
    "BOM": (
        Column(
            "Parent",
            "An order that starts when its components are done. Products may stand here instead.",
            _ORDERS,
        ),
        Column("Component", "An order that goes into it.", _ORDERS),
    ),
    "Settings": (
        Column("Setting", "start is when the plan begins, and unit is what plain numbers count."),
        Column("Value", "Keep the start as it is while a plan is in force."),
    ),
}


def _rows(monday: date) -> dict[str, list[tuple[Any, ...]]]:
    def day(count: int) -> date:
        return monday + timedelta(days=count)

    start, presses = datetime(monday.year, monday.month, monday.day, 6), "Press 1|Press 2"
    return {
        "Orders": [
            ("SO-101", "Café North", "Mug", 300, day(1), None, "White", 6),
            ("SO-102", "Hotel Park", "Plate", 400, day(1), 2, "Blue", 8),
            ("SO-103", "Hotel Park", "Mug", 500, day(1), 2, "Blue", 10),
            ("SO-104", "Corner Shop", "Plate", 300, day(2), None, "White", 6),
            ("SO-105", "Café North", "Plate", 600, day(2), None, "White", 12),
            ("SO-106-B", "Corner Shop", "Teapot body", 150, None, None, "White", 7),
            ("SO-106-L", "Corner Shop", "Teapot lid", 150, None, None, "White", 2),
            ("SO-106", "Corner Shop", "Teapot", 150, day(2), None, "White", None),
        ],
        "Routing": [
            *(
                (product, *step)
                for product, forming in {
                    "Mug": 0.4,
                    "Plate": 0.5,
                    "Teapot body": 1.2,
                    "Teapot lid": 0.4,
                }.items()
                for step in (
                    (10, "Form", presses, 20, forming, 120),
                    (20, "Glaze", "Glaze line", 10, 0.3, None),
                    (30, "Fire", "Kiln", 420, 0, 60 * ("Teapot" not in product) or None),
                    (40, "Pack", "Packing", 5, 0.2, None),
                )[: 3 if "Teapot" in product else 4]
            ),
            ("Teapot", 10, "Join and pack", "Packing", 10, 0.6, None),
        ],
        "Machines": [
            *(
                (name, "no", "Early, Late", "yes", 1, None)
                for name in ("Press 1", "Press 2", "Glaze line", "Packing")
            ),
            ("Kiln", "yes", None, "no", 0, 14),
        ],
        "Shifts": [("Early", "Mon-Fri", "06:00", "14:00"), ("Late", "Mon-Fri", "14:00", "22:00")],
        "Operators": [
            ("P1", "Press 1, Press 2, Packing", "Early"),
            ("P2", "Press 1, Press 2, Glaze line", "Early"),
            ("P3", "Press 1, Glaze line, Packing", "Late"),
        ],
        "Changeovers": [("Glaze line", "White", "Blue", 15), ("Glaze line", "Blue", "White", 45)],
        "Holidays": [(day(11), "Works outing")],
        "Downtime": [("Press 2", start + timedelta(hours=26), start + timedelta(hours=30))],
        "BOM": [("SO-106", "SO-106-B"), ("SO-106", "SO-106-L")],
        "Settings": [("start", start), ("unit", "minutes")],
    }


def workbook(monday: date) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in _rows(monday).items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in ([column.heading for column in _COLUMNS[title]], *rows):
            sheet.append(row)
        for number, column in enumerate(_COLUMNS[title], 1):
            _dress(sheet, get_column_letter(number), column)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _dress(sheet: Any, letter: str, column: Column) -> None:
    heading, *cells = sheet[letter]
    heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="DDE3EA")
    heading.comment = Comment(column.note, "noidle", height=90, width=280)
    sheet.column_dimensions[letter].width = 4 + max(len(str(cell.value or "")) for cell in (heading, *cells))
    sheet.column_dimensions[letter].number_format = column.number_format or "General"
    for cell in cells:
        cell.number_format = (
            _MOMENT if isinstance(cell.value, datetime) else column.number_format or "General"
        )
    if column.choices:
        choices = DataValidation("list", column.choices, allow_blank=True, showErrorMessage=False)
        choices.add(f"{letter}2:{letter}{_ROWS}")
        sheet.add_data_validation(choices)
