"""The one way that hot loops are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile `function` to run without the GIL. Its arguments must be finite.

    numba's cache watches one file only, so a kernel calls only kernels of its own file.
    """
    options = {"nogil": True, "fastmath": {"reassoc", "contract", "nnan", "ninf", "nsz"}}
    try:
        compiled = numba.njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no cache folder is writable: compile afresh in each process
        compiled = numba.njit(error_model="numpy", **options)(function)
    return cast(Function, compiled)
