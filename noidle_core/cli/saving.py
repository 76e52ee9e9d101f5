"""The files that `noidle solve` and `noidle replan` write: checked before the search, and not lost after it."""

from collections.abc import Iterable

import attrs

from noidle_core.basics.errors import InputError, listed
from noidle_core.charts import gantt
from noidle_core.charts.colours import colouring_named
from noidle_core.charts.style import Style
from noidle_core.cli.arguments import check_not_an_input, is_same_file
from noidle_core.cli.console import Console
from noidle_core.converting import schedule_files
from noidle_core.converting.reading import open_source
from noidle_core.files.disk import check_writable, suffix_among, write_atomically
from noidle_core.files.rescue import rescue
from noidle_core.schema.instance import Instance
from noidle_core.schema.result import Result
from noidle_core.schema.schedule import carried_columns


@attrs.frozen
class Outputs:
    schedule: str | None
    chart: str | None
    style: Style
    initial: str | None
    encoding: str | None
    keeps_columns: bool = False  # whether all of the initial schedule's go on
    _kept: list[str] = attrs.Factory(list)
    _read: dict[str, bytes] = attrs.Factory(dict)

    def check(self, shop: Instance, inputs: Iterable[str | None]) -> None:
        for path, suffixes in ((self.schedule, schedule_files.SUFFIXES), (self.chart, gantt.SUFFIXES)):
            if path is not None:
                suffix_among(path, suffixes)
                check_not_an_input(path, [*filter(None, inputs)])
                check_writable(path)
        colouring_named(shop, self.style.colour_by)
        if self.schedule is not None:
            self._kept.extend(carried_columns(shop))
            schedule_files.check_fits(shop, self.schedule)
            self._check_drops_nothing(self.schedule)

    def save(self, result: Result, console: Console) -> bool:
        """Whether nothing failed. One file's failure does not cost the other."""
        if result.schedule is None:
            for path in filter(None, (self.schedule, self.chart)):
                console.tell(f"warning: there is no schedule, so {path} is not written")
            return True
        failures = []
        if self.schedule is not None:
            suffix = suffix_among(self.schedule, schedule_files.SUFFIXES)
            failures.append(self._write(self.schedule, schedule_files.file_content(result, suffix)))
        try:
            if self.chart is not None:
                suffix = suffix_among(self.chart, gantt.SUFFIXES)
                failures.append(self._write(self.chart, gantt.file_content(result, suffix, self.style)))
        finally:
            for failure in filter(None, failures):
                console.complain(str(failure), failure)
        return not any(failures)

    def _write(self, path: str, content: bytes) -> InputError | None:
        try:
            self._check_drops_nothing(path)  # it may have been edited during the search
            write_atomically(path, content)
        except InputError as error:
            return rescue(path, content, error)
        return None

    def _check_drops_nothing(self, path: str) -> None:
        if self.initial is None or not is_same_file(path, self.initial):
            return
        from noidle_core.converting.schedule_additions import additions

        source = open_source(path, self.encoding)
        if self.keeps_columns and self._read.setdefault(path, source.data) != source.data:
            raise InputError(f"{path}: it has been changed during the search, and so is left as it is")
        if added := additions(source, None if self.keeps_columns else self._kept):
            raise InputError(
                f"{path}: saving over it would drop what was added to it: {listed(added)}; "
                "give -o another name"
            )
