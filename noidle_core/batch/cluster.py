"""Says why nothing comes back from a Dask cluster."""

from concurrent.futures import Executor

from noidle_core.basics.errors import counted, warn

_ANSWER_SECONDS = 2


class ClusterWatch:
    """Warns once each time that the cluster is found without workers. Other executors cannot be asked."""

    def __init__(self, executor: Executor) -> None:
        self._client = getattr(executor, "_client", None)  # Dask's executor has no public way to its client
        self._is_empty = False

    def look(self, waiting: int) -> None:
        if self._client is None:
            return
        try:
            address = self._client.scheduler.address
            is_empty = not self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
        except Exception:  # a busy scheduler is asked again, and a lost one cancels the runs
            return
        if is_empty and not self._is_empty:
            warn(
                f"the Dask cluster has no workers; waiting for one, with {counted(waiting, 'run')} to do. "
                f"Start one with `dask worker {address}`, or stop with Ctrl-C"
            )
        self._is_empty = is_empty
