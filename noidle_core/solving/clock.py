"""The one clock that all solvers of a solve share."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Seconds of search since the solve began. It stands still while any solver holds a pause."""

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self.notices: list[str] = []  # why it stands still
        self._lock = threading.Lock()
        self._counted = 0.0
        self._resumed = time.monotonic()

    def now(self) -> float:
        with self._lock:
            return self._now()

    def _now(self) -> float:
        return self._counted + (0 if self.notices else time.monotonic() - self._resumed)

    @contextmanager
    def paused(self, notice: str) -> Iterator[None]:
        with self._lock:
            self._counted = self._now()
            self.notices.append(notice)
        try:
            yield
        finally:
            with self._lock:
                self.notices.remove(notice)
                self._resumed = time.monotonic()
