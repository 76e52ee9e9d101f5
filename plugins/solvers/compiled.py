"""What the compiled searches share: cached kernels that release the GIL, random numbers and threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from noidle_core import Context

from .kernel_cache import cache_for

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Dice = NDArray[np.uint64]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts, which would cost more than a move.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_EXPONENTIALS = -np.log((np.arange(1024) + 0.5) / 1024)
_MOST_WORKERS = 1024
_NOTICE = "Compiling the search. This happens once, and does not count against the time limit."


def kernel(function: _Function) -> _Function:
    """A compiled function that Python calls, cached on disk."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = cache_for(dispatcher)
    return cast(_Function, dispatcher)


def inlined(function: _Function) -> _Function:
    """A part of a kernel. It is compiled into the kernel, and cached with it."""
    return cast(_Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@contextmanager
def compiling_off_the_clock(context: Context) -> Iterator[None]:
    """Pause the solve's clock if Numba has to compile. Loading from the cache sends no event, and so counts."""
    pauses = ExitStack()

    class Listener(event.Listener):  # type: ignore[misc]
        paused = False

        def on_start(self, _: object) -> None:
            if not self.paused:
                self.paused = True
                pauses.enter_context(context.pause_clock(_NOTICE))

        def on_end(self, _: object) -> None:
            pass

    with pauses, event.install_listener("numba:compile", Listener()):
        yield


def run_workers(context: Context, work: Callable[[np.random.Generator], None]) -> None:
    """Run `work` on each of the solver's workers, also those that it gains later, with their own random numbers."""
    generator = np.random.default_rng(context.seed)
    running: list[Future[None]] = []
    with ThreadPoolExecutor(_MOST_WORKERS) as pool:
        while not any(each.done() for each in running):
            running += [pool.submit(work, own) for own in generator.spawn(context.workers - len(running))]
            wait(running, 0.05, FIRST_COMPLETED)
    for each in running:
        each.result()


def new_dice(generator: np.random.Generator) -> Dice:
    return generator.integers(1, 2**63, 1, dtype=np.uint64)


@inlined
def below(dice: Dice, limit: int) -> int:
    """A random number from 0 up to the limit, which must fit 31 bits, from a 64-bit congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(dice[0] >> np.uint64(32))) * limit >> 32


@inlined
def chance(dice: Dice, probability: float) -> bool:
    return below(dice, 1 << 20) < probability * (1 << 20)


@inlined
def exponential(dice: Dice) -> Any:
    """A random number with mean 1, from a table, because a logarithm costs as much as a move."""
    return _EXPONENTIALS[below(dice, len(_EXPONENTIALS))]
