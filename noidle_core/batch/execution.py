"""Hands tasks to an executor, and turns whatever comes back into rows."""

from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ThreadPoolExecutor, as_completed

import attrs

from noidle_core.batch.processes import IsolatedProcesses
from noidle_core.batch.run import Run, Task, perform
from noidle_core.errors import NoidleError, describe_exception
from noidle_core.registry import can_travel
from noidle_core.solver import Solver


def finish(
    tasks: Sequence[Task], executor: Executor | None, parallel: int
) -> Generator[tuple[Run, bool], None, None]:
    """Each row as it is ready, and whether its run took place. If not, it is the executor that failed."""
    own = None
    if executor is None:
        travels = all(can_travel(task.registry) and not isinstance(task.solver, Solver) for task in tasks)
        executor = own = IsolatedProcesses(parallel) if travels else ThreadPoolExecutor(parallel)
    futures = {}
    try:
        for task in tasks:
            try:
                futures[executor.submit(perform, task)] = task
            except RuntimeError as error:
                yield _failed(task, error), False
        for future in as_completed(futures):
            try:
                row, took_place = future.result(), True
            except Exception as error:
                row = _failed(futures[future], error)
                took_place = not isinstance(error, BrokenExecutor | CancelledError | OSError)
            yield row, took_place
    finally:
        for future in futures:
            future.cancel()
        if own:
            own.shutdown(wait=False)


def _failed(task: Task, error: Exception) -> Run:
    cause = "" if isinstance(error, NoidleError) else "the executor failed: "
    return attrs.evolve(task.row, reason=cause + describe_exception(error))
