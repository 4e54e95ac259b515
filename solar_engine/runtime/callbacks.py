"""Handing one kernel to another as an argument."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from solar_engine.runtime.compiling import ARITHMETIC

Callback = TypeVar("Callback", bound=Callable[..., None])

_pointers: dict[object, Any] = {}


def as_callback(kernel: Callback, *like: object) -> Callback:
    """A pointer to a kernel that returns nothing, and always takes arguments `like` these.

    Given the kernel itself, numba would compile its caller anew for each kernel and in each
    process. A caller that is given pointers is compiled once for them all, and cached.
    """
    if numba.config.DISABLE_JIT:
        return kernel
    if kernel not in _pointers:
        _pointers.setdefault(kernel, _pointer(kernel, numba.void(*map(numba.typeof, like))))
    return cast(Callback, _pointers[kernel])


def _pointer(kernel: Any, signature: Any) -> Any:
    try:
        return numba.cfunc(signature, cache=True, **ARITHMETIC)(kernel.py_func)
    except Exception:  # the cache is damaged, full or read-only; any other error comes again
        with suppress(OSError):
            kernel.recompile()  # this empties its cache
        return numba.cfunc(signature, **ARITHMETIC)(kernel.py_func)
