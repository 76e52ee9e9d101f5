"""What the compiled searches share: cached kernels that release the GIL, random numbers and threads."""

import functools
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import overload
from numpy.typing import NDArray

from noidle_core import Context

Dice = NDArray[np.uint64]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts, which would cost more than a move.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_EXPONENTIALS = -np.log((np.arange(1024) + 0.5) / 1024)
_MOST_WORKERS = 1024
_POLL_SECONDS = 0.05
_BURST_SECONDS = 0.01
_HEAD_START_POLLS = 20  # for an exact solver beside this one, which the compiler would starve of the GIL
_NOTICE = "Compiling the search. This happens once, and does not count against the time limit."

# Numba loads and compiles for one thread at a time. That thread may be left over from an earlier solve.
_loading, _compiling = threading.RLock(), threading.Event()
# A forked child would inherit this lock and Numba's own, but not the thread that is to release them.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )

# As it starts, Numba walks through Python's builtins, to which another thread adds if it imports OR-Tools just then.
with suppress(RuntimeError, AttributeError):
    _ = numba.core.registry.cpu_target.target_context


def kernel(function: _Function) -> _Function:
    """A compiled function that Python calls, cached on disk."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    # The cache leans on Numba's private parts. If a release changes them, the kernel is compiled every time.
    with suppress(Exception):
        from .kernel_cache import add_cache

        add_cache(dispatcher)
    return cast(_Function, dispatcher)


def inlined(function: _Function) -> _Function:
    """A part of a kernel. It is compiled into the kernel, and cached with it.

    Python must not call it: the wrapper for that would double the time to compile.
    """
    return cast(_Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def portable(function: _Function) -> _Function:
    """An inlined twin of a plain function, which calls such twins of the plain functions that it calls."""
    return cast(_Function, _twin(function))


@functools.cache
def _twin(function: Any) -> Any:
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(names.get(name), FunctionType):
            names[name] = portable(names[name])
    twin = FunctionType(function.__code__, names, function.__name__, function.__defaults__)
    twin.__annotations__ = function.__annotations__
    return inlined(twin)


def chained(functions: Sequence[Callable[..., Any]]) -> Any:
    """One inlined function that calls these in turn. Each gets what the one before gave as its last argument."""
    first, *others = functions
    if not others:
        return first
    rest = chained(others)

    def both(*arguments: Any) -> Any:
        return rest(*arguments[:-1], first(*arguments))

    return inlined(both)


def by_fields(usual: _Function, **special: _Function) -> _Function:
    """One name for several inlined functions. The first argument's records choose among them by their fields."""
    return _overloaded(
        lambda first: next((special[field] for field in special if field in first.dtype.fields), usual),
        usual,
        *special.values(),
    )


def by_type(is_special: Callable[[Any], bool], special: _Function, usual: _Function) -> _Function:
    """The same for two, by any test on Numba's type of the first argument."""
    return _overloaded(lambda first: special if is_special(first) else usual, usual, special)


def _overloaded(chosen: Callable[[Any], Any], *variants: _Function) -> _Function:
    def generic(*arguments: Any) -> Any:
        return chosen(arguments[0])(*arguments)

    @overload(
        generic, strict=False, jit_options={"forceinline": True, "no_cpython_wrapper": True, **_OPTIONS}
    )  # type: ignore[untyped-decorator]
    def _(*arguments: Any) -> Any:
        return chosen(arguments[0]).py_func

    generic.__dict__["variants"] = variants  # for the cache's checksum
    return cast(_Function, generic)


class _SettledError(BaseException):
    """Not an Exception, which Numba would turn into a typing error."""


def run_compiled(
    context: Context, load_kernels: Callable[[], object], work: Callable[[np.random.Generator], None]
) -> None:
    """Load or compile the kernels, and then search on every worker, unless the shop is settled meanwhile."""
    with suppress(_SettledError):
        with _compiling_off_the_clock(context):
            load_kernels()
        if context.best is None or not context.should_stop():
            _run_workers(context, work)


@contextmanager
def _compiling_off_the_clock(context: Context) -> Iterator[None]:
    """Pause the solve's clock while Numba compiles for any solve. Loading from the cache sends no event, so counts."""
    pauses, thread = ExitStack(), threading.get_ident()

    def give_way() -> None:
        if context.should_stop() and context.seconds_left:
            raise _SettledError

    class Listener(event.Listener):  # type: ignore[misc]
        paused = False

        def on_start(self, _: object) -> None:
            if threading.get_ident() != thread:
                return
            if not self.paused:
                self.paused = True
                _compiling.set()
                with context.pause_clock(""):
                    for _ in range(_HEAD_START_POLLS):
                        give_way()
                        time.sleep(_POLL_SECONDS)
                pauses.enter_context(context.pause_clock(_NOTICE))
            give_way()

        def on_end(self, _: object) -> None:
            pass

    while True:
        with context.pause_clock(_NOTICE) if _compiling.is_set() else nullcontext():
            if _loading.acquire(timeout=_POLL_SECONDS):
                break
        give_way()
    try:
        with pauses, event.install_listener("numba:compile", Listener()):
            yield
    finally:
        _compiling.clear()
        _loading.release()


def _run_workers(context: Context, work: Callable[[np.random.Generator], None]) -> None:
    """Run `work` on each of the solver's workers, also those that it gains later, with their own random numbers."""
    generator = np.random.default_rng(context.seed)
    running: list[Future[None]] = []
    with ThreadPoolExecutor(_MOST_WORKERS) as pool:
        while not any(each.done() for each in running):
            running += [pool.submit(work, own) for own in generator.spawn(context.workers - len(running))]
            wait(running, _POLL_SECONDS, FIRST_COMPLETED)
    for each in running:
        each.result()


class Pace:
    """Finds how many steps of a kernel make a burst, after which the driver can look at the clock."""

    def __init__(self) -> None:
        self.steps = 1

    @contextmanager
    def burst(self) -> Iterator[int]:
        began = time.monotonic()
        yield self.steps
        seconds = time.monotonic() - began + 1e-6
        self.steps = max(1, min(4 * self.steps, int(self.steps * _BURST_SECONDS / seconds)))


def new_dice(generator: np.random.Generator) -> Dice:
    return generator.integers(1, 2**63, 1, dtype=np.uint64)


@inlined
def below(dice: Dice, limit: int) -> int:
    """A random number from 0 up to the limit, which must fit 31 bits, from a 64-bit congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(dice[0] >> np.uint64(32))) * limit >> 32


@inlined
def any_side(dice: Dice) -> int:
    """-1 or 1."""
    return 2 * below(dice, 2) - 1


@inlined
def chance(dice: Dice, probability: float) -> bool:
    return below(dice, 1 << 20) < probability * (1 << 20)


@inlined
def exponential(dice: Dice) -> float:
    """A random number with mean 1, from a table, because a logarithm costs as much as a move."""
    return float(_EXPONENTIALS[below(dice, len(_EXPONENTIALS))])


@inlined
def any_distance(dice: Dice, reach: int) -> int:
    """From 1 to the reach, with all orders of magnitude about equally likely."""
    doublings = 1
    while reach >> doublings:
        doublings += 1
    return 1 + below(dice, max(1, min(reach, 1 << below(dice, doublings + 1))))
