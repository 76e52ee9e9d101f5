"""Keeps compiled kernels on disk, and never hands back one that is stale or damaged.

Numba's own store looks only at the date of the kernel's file, though the kernel holds functions and constants
from other files, and it runs whatever bytes it finds. Here a checksum covers the bytes and all those parts.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize

from ....cache import cache_folder

_CHECKSUM_BYTES = 32


def add_cache(kernel: Any) -> None:
    """Beside the source, or else in the user's cache folder."""
    cache = _in_folder(kernel.py_func, numba.config.CACHE_DIR) or _in_folder(kernel.py_func, cache_folder())
    # Under another name, Numba's own store would stay in use, and hand back stale kernels.
    if hasattr(cache, "_cache_file") and hasattr(kernel, "_cache"):
        cache._cache_file = _Store(Path(cache.cache_path), kernel)
        kernel._cache = _Forgiving(cache)


class _Forgiving:
    """Takes any failure to load or to save as a miss."""

    def __init__(self, cache: Any) -> None:
        self.cache = cache

    def __getattr__(self, name: str) -> Any:
        member = getattr(self.cache, name)
        return functools.partial(_or_none, member) if callable(member) else member


def _or_none(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    with contextlib.suppress(Exception):
        return function(*arguments, **keywords)
    return None


def _in_folder(function: Callable[..., Any], folder: str | Path | None) -> Any:
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return caching.FunctionCache(function)
    except RuntimeError:  # no place is writeable
        return None
    finally:
        numba.config.CACHE_DIR = previous


class _Store:
    """One file for each kernel, set of argument types and processor."""

    def __init__(self, folder: Path, kernel: Any) -> None:
        self.folder, self.kernel = folder, kernel

    def load(self, key: tuple[object, ...]) -> object:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(payload) if checksum == self._checksum(payload) else None

    def save(self, key: tuple[object, ...], compiled: object) -> None:
        path, payload = self._path(key), serialize.dumps(compiled)
        draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        try:
            draft.write_bytes(self._checksum(payload) + payload)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        """Nothing stale is ever loaded, so there is nothing to forget."""

    def _path(self, key: tuple[object, ...]) -> Path:
        variant = hashlib.sha256(repr((key[:2], sys.implementation.cache_tag)).encode()).hexdigest()[:16]
        return (
            self.folder / f"{self.kernel.__module__.rpartition('.')[2]}.{self.kernel.__name__}.{variant}.nbc"
        )

    def _checksum(self, payload: bytes) -> bytes:
        checksum = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode() + payload)
        checksum.update(repr(list(_ingredients(self.kernel, []))).encode())
        return checksum.digest()


def _ingredients(value: Any, seen: list[object]) -> Iterator[object]:
    """All that the compiler reads: code, constants and the fields of tuples, as loaded rather than as on disk."""
    if any(value is each for each in seen):
        return
    used: Iterable[object] = getattr(value, "variants", ())
    if hasattr(value, "py_func"):
        function = value.py_func
        code, names = function.__code__, function.__globals__
        yield code.co_code, code.co_consts, code.co_names, function.__defaults__, value.targetoptions
        found = [names[name] for name in code.co_names if name in names]
        modules = [
            vars(each) for each in found if isinstance(each, ModuleType) and _is_beside(each, function)
        ]
        found += [module[name] for module in modules for name in code.co_names if name in module]
        found += [cell.cell_contents for cell in function.__closure__ or ()]
        used = [*found, *function.__annotations__.values()]
    elif isinstance(value, type) and issubclass(value, tuple):
        yield list(value.__annotations__)
        used = value.__annotations__.values()
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.tobytes()
        return
    elif isinstance(value, int | float | tuple | np.dtype | np.number):
        yield value
        return
    seen.append(value)
    for each in used:
        yield from _ingredients(each, seen)


def _is_beside(module: ModuleType, function: Callable[..., Any]) -> bool:
    return module.__name__.partition(".")[0] == function.__module__.partition(".")[0]
