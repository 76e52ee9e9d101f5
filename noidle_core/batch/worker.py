"""A process of the default executor: it answers pickled calls until its input closes."""

import faulthandler
import os
import pickle
import queue
import signal
import threading
import warnings

from noidle_core.basics.errors import NoidleWarning, PluginError, describe_exception
from noidle_core.batch.run import Task
from noidle_core.solving.portfolio import is_solver_left_behind, wait_for_stopped_solvers

_FROZEN_SECONDS = 120  # past the time limit, with room for compiling


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the batch decides what Ctrl-C means
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    # Plugins must neither read nor print in the channels.
    inward, outward = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    outward.write(b"!")  # a death before this sign of life is no shop's fault
    outward.flush()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(inward))
        finally:
            os._exit(0)  # also in the middle of a run, when the batch was killed

    threading.Thread(target=listen, daemon=True).start()
    while True:
        with warnings.catch_warnings(record=True, action="always", category=NoidleWarning) as caught:
            value = _answer(requests.get())
        wait_for_stopped_solvers()  # or a short limit would cost each run a new process
        messages = [str(each.message) for each in caught if each.category is NoidleWarning]
        pickle.dump((value, messages, not is_solver_left_behind()), outward)
        outward.flush()


def _answer(request: bytes) -> object:
    try:
        function, arguments, keywords = pickle.loads(request)
        limits = [each.row.time_limit or 0 for each in arguments if isinstance(each, Task)]
        faulthandler.dump_traceback_later(min(10**6, sum(limits)) + _FROZEN_SECONDS, exit=True)
        return function(*arguments, **keywords)
    except Exception as error:
        return PluginError(describe_exception(error))
    finally:
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    serve()
