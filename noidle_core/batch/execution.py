"""Hands tasks to an executor, and turns whatever comes back into rows."""

import queue
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from functools import partial
from itertools import count

from noidle_core.batch.cluster import ClusterWatch
from noidle_core.batch.losses import failed
from noidle_core.batch.processes import IsolatedProcesses
from noidle_core.batch.run import Run, Task, perform
from noidle_core.hooks.registry import can_travel
from noidle_core.hooks.solver import Solver

_POLL_SECONDS = 0.2
_POLLS_A_LOOK = 10


def finish(tasks: Sequence[Task], executor: Executor | None, parallel: int) -> Generator[Run, None, None]:
    """Each row as it is ready, also of the runs that the executor lost."""
    own = None
    if executor is None:
        travels = all(can_travel(task.registry) and not isinstance(task.solver, Solver) for task in tasks)
        executor = own = IsolatedProcesses(parallel) if travels else ThreadPoolExecutor(parallel)
    futures: dict[Future[Run], Task] = {}
    # Unlike `as_completed`, a callback also hears of a task that is cancelled while it is queued.
    done: queue.SimpleQueue[Future[Run]] = queue.SimpleQueue()
    watch = ClusterWatch(executor)
    try:
        for task in tasks:
            try:
                future = executor.submit(perform, task)
            except Exception as error:
                yield failed(task.row, error)
            else:
                futures[future] = task
                future.add_done_callback(done.put)
        while futures:
            future = _next(done, partial(watch.look, len(futures)))
            yield _row(futures.pop(future), future)
    finally:
        for future in futures:
            future.cancel()
        if own:
            own.shutdown(wait=False)


def _next(done: queue.SimpleQueue[Future[Run]], on_silence: Callable[[], None]) -> Future[Run]:
    """The waits are short, because on Windows Ctrl-C takes effect only after one has ended."""
    polls = count(1)
    while True:
        try:
            return done.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            pass
        if next(polls) % _POLLS_A_LOOK == 0:
            on_silence()


def _row(task: Task, future: Future[Run]) -> Run:
    # The error is not raised here, where a worker's KeyboardInterrupt would pass for the user's.
    error = CancelledError() if future.cancelled() else future.exception()
    return future.result() if error is None else failed(task.row, error)
