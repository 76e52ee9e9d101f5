"""What a user sees while a solve runs, and a guard against a plugin that freezes the interpreter."""

import faulthandler
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING

from noidle_core.basics.errors import printable
from noidle_core.cli.console import Console
from noidle_core.schema.result import Progress, levels_text

if TYPE_CHECKING:
    from rich.status import Status

_QUIET_SECONDS = 0.3  # a quick solve should neither flicker nor pay for importing Rich
_FROZEN_SECONDS = 15


@contextmanager
def live_progress(console: Console, time_limit: float) -> Iterator[Callable[[Progress], None]]:
    began = time.monotonic()
    notices = {""}
    status: Status | None = None

    def show(progress: Progress) -> None:
        nonlocal status
        # Compiled code that keeps the GIL stops this thread too; faulthandler's timer needs no GIL.
        patience = max(0, time_limit - progress.seconds) + _FROZEN_SECONDS * (10 if progress.notice else 1)
        with suppress(OSError, ValueError, OverflowError):
            faulthandler.dump_traceback_later(patience, exit=True, file=2)
        if progress.notice not in notices:
            notices.add(progress.notice)
            console.tell(progress.notice)
        if sys.stderr.isatty() and time.monotonic() > began + _QUIET_SECONDS:
            from rich.console import Console as Terminal
            from rich.text import Text

            status = status or stack.enter_context(Terminal(stderr=True).status(""))
            status.update(Text(printable(_line(progress, time_limit))))

    with ExitStack() as stack:
        stack.callback(faulthandler.cancel_dump_traceback_later)
        yield show


def _line(progress: Progress, time_limit: float) -> str:
    best = "no schedule yet" if progress.value is None else f"best {levels_text(progress.value)}"
    finder = f" ({progress.solver})" if progress.solver else ""
    return f"{best}{finder}, bound {levels_text(progress.bound or [0])}, {progress.seconds:.1f} of {time_limit:g} s"
