"""From a long or a wide table to an instance."""

import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from noidle_core import Instance, Source, Table

from ..names import lookalikes
from .headings import SURE_STEPS, Header, find_header, is_machine_heading, is_number, is_units_row, plain

Routes = dict[str, list[tuple[str, int | Decimal]]]

_TOTAL = re.compile(r"(?i)(?:grand |sub)?(?:totals?|sum):?")
_NO_VISIT = ("", "-", "–", "—")


def read(source: Source) -> list[Instance]:
    tables = [table for table in source.tables() if table.rows]
    headers = {table: header for table in tables if (header := find_header(table))}
    if not headers:
        raise source.error(
            "found no header row; name the columns job, machine and duration, or job and then each machine"
        )
    for table in tables:
        if table not in headers:
            source.warn(f'the sheet "{table.title}" holds no table of jobs, and is ignored')
    return [
        _Reader(source, table, header).instance(table.title if len(headers) > 1 else "")
        for table, header in headers.items()
    ]


class _Reader:
    def __init__(self, source: Source, table: Table, header: Header) -> None:
        self.source, self.table, self.header = source, table, header
        self.headings, self.width = table.rows[header.row], max(map(len, table.rows[header.row :]))
        self.rows = [
            row for row in range(header.row + 1, len(table.rows)) if table.rows[row] != self.headings
        ]

    def instance(self, name: str) -> Instance:
        if self.rows and is_units_row(self.table.rows[self.rows[0]], self.header.columns.get("job", 0)):
            self.source.warn("the row below the header has no job and no number, and is ignored")
            del self.rows[0]
        if not self.rows:
            raise self.table.error(
                "there are no rows below the header; is the file cut off?", self.header.row
            )
        self._check_widths()
        routes, machines = self._wide() if self.header.is_wide else self._long()
        if clash := lookalikes(routes, "jobs"):
            self.source.warn(f"{clash[1]}, and are read as two")
        return Instance.from_jobs(routes, machines=machines, name=name)

    def _check_widths(self) -> None:
        table, width = self.table, max(column for column, cell in enumerate(self.headings) if cell) + 1
        if table.title:
            return
        for row in self.rows:
            cells = table.rows[row]
            if len(cells) > len(self.headings) and any(cells[width:]):
                raise table.error(
                    "this row has more cells than the header. A comma as in 1,500 is ambiguous: write 1500 or 1.5, "
                    "and put a name with a comma in quotes",
                    row,
                )
        if table.cut_short and len(table.rows[self.rows[-1]]) < width:
            raise table.error("the last row ends early; is the file cut off?", self.rows[-1])

    def _long(self) -> tuple[Routes, list[str]]:
        table, columns = self.table, self.header.columns
        self._check_columns()
        job_column, machine_column = columns["job"], columns["machine"]
        self._drop_totals(row for row in self.rows if not table.cell(row, machine_column))
        by_job: dict[str, list[int]] = defaultdict(list)
        first_rows: dict[str, int] = {}
        job, filled_down = "", 0
        for row in self.rows:
            job, machine = table.cell(row, job_column) or job, table.cell(row, machine_column)
            filled_down += not table.cell(row, job_column)
            if not job or not machine:
                missing = "machine" if job else "job"
                raise table.error(f"the {missing} is missing", row, columns[missing])
            by_job[job].append(row)
            first_rows.setdefault(machine, row)
        if filled_down:
            self.source.warn(f"rows without a job ({filled_down} in all) are read as part of the job above")
        if clash := lookalikes(first_rows):
            raise table.error(f"{clash[1]}; spell them alike", first_rows[clash[0]], machine_column)
        durations = self._numbers(columns["duration"], "duration")
        used = [column for role, column in columns.items() if role != "step" or self._sort_by_step(by_job)]
        self._report_ignored(used)
        routes = {
            job: [(table.cell(row, machine_column), durations[row]) for row in rows]
            for job, rows in by_job.items()
        }
        machines = list(first_rows)
        if all(re.fullmatch(r"M?[0-9]{1,9}", machine) for machine in machines):
            machines.sort(key=lambda machine: int(machine.lstrip("M")))
        return routes, machines

    def _check_columns(self) -> None:
        headings = [heading.casefold() for heading in self.headings]
        for role in ("job", "machine", "duration", "step"):
            column = self.header.columns.get(role)
            if column is None and role != "step":
                hint = "; this looks like a saved schedule" if {"start", "end"} <= {*headings} else ""
                raise self.table.error(f'no column is called "{role}"{hint}', self.header.row)
            if column is not None and headings.count(headings[column]) > 1:
                raise self.table.error(f"two columns are the {role}; keep one", self.header.row, column)

    def _sort_by_step(self, by_job: dict[str, list[int]]) -> bool:
        """A column such as "operation" may hold descriptions instead, and is then of no use."""
        column = self.header.columns["step"]
        heading, cells = plain(self.headings[column]), [self.table.cell(row, column) for row in self.rows]
        if not any(cells) or (heading not in SURE_STEPS and not any(map(is_number, cells))):
            return False
        steps = self._numbers(column, "step")
        for job, rows in by_job.items():
            if len({steps[row] for row in rows}) < len(rows):
                if heading == "order":  # the customer's
                    return False
                seen: dict[int | Decimal, int] = {}
                row = next(row for row in rows if seen.setdefault(steps[row], row) != row)
                raise self.table.error(f'job "{job}" has step {steps[row]} twice; keep one', row, column)
        for rows in by_job.values():
            rows.sort(key=steps.__getitem__)
        return True

    def _wide(self) -> tuple[Routes, list[str]]:
        table, job_column = self.table, self.header.columns["job"]
        self._drop_totals(self.rows[-1:] if len(self.rows) > 1 else ())
        names = [table.cell(row, job_column) for row in self.rows]
        if self.header.confidence < 0.9 and self.headings[job_column] and all(map(is_number, names)):
            message = (
                'is this a machine, or does it number the jobs? Start the table with a column called "job"'
            )
            raise table.error(message, self.header.row, job_column)
        machines = self._machine_columns(job_column)
        self._report_ignored([job_column, *machines])
        places = [
            (row, column)
            for row in self.rows
            for column in machines
            if table.cell(row, column) not in _NO_VISIT
        ]
        steps = defaultdict(list)
        for (row, column), duration in zip(places, table.numbers(places, "duration"), strict=True):
            steps[row].append((machines[column], duration))
        routes: Routes = {}
        for row, name in zip(self.rows, names, strict=True):
            if not name or name in routes or not steps[row]:
                problem = (
                    f'there is already a job "{name}"' if name in routes else f'job "{name}" has no durations'
                )
                raise table.error(problem if name else "the job's name is missing", row, job_column)
            routes[name] = steps[row]
        return routes, list(dict.fromkeys(machines.values()))

    def _machine_columns(self, job_column: int) -> dict[int, str]:
        """A machine may head several columns, for several visits."""
        machines = {}
        for column in sorted({*range(self.width)} - {job_column}):
            heading = self.table.cell(self.header.row, column)
            cells = {self.table.cell(row, column) for row in self.rows}.difference(_NO_VISIT)
            has_digits = any(cell[0].isdigit() or cell[0] in "=#.-" for cell in cells)
            if has_digits and not heading and column > job_column:
                raise self.table.error(
                    "this column has durations but no machine's name", self.header.row, column
                )
            if is_machine_heading(heading) and (has_digits or not cells):
                machines[column] = heading
        if clash := lookalikes(machines.values()):
            raise self.table.error(
                f"{clash[1]}; spell them alike", self.header.row, self.headings.index(clash[0])
            )
        return machines

    def _numbers(self, column: int, what: str) -> dict[int, int | Decimal]:
        return dict(
            zip(self.rows, self.table.numbers(((row, column) for row in self.rows), what), strict=True)
        )

    def _drop_totals(self, candidates: Iterable[int]) -> None:
        labels = {row: next(cell for cell in self.table.rows[row] if cell) for row in candidates}
        if totals := {row: label for row, label in labels.items() if _TOTAL.fullmatch(label)}:
            self.rows = [row for row in self.rows if row not in totals]
            self.source.warn(f'the row "{next(iter(totals.values()))}" is no job, and is ignored')

    def _report_ignored(self, used: list[int]) -> None:
        ignored = [
            f'"{heading}"'
            if (heading := self.table.cell(self.header.row, column))
            else f"number {column + 1}"
            for column in sorted(set(range(self.width)).difference(used))
            if self.table.cell(self.header.row, column)
            or any(self.table.cell(row, column) for row in self.rows)
        ]
        if ignored:
            dated = re.search(r"(?i)due|deadline|release|ready|arriv", " ".join(ignored))
            consequence = "; the schedule will not respect release dates or deadlines" if dated else ""
            self.source.warn(f"ignored columns: {', '.join(ignored[:30])}{consequence}")
