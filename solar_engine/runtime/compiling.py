"""The one way that hot loops are compiled."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba

from solar_engine.runtime.numba_private import guard_cache

Function = TypeVar("Function", bound=Callable[..., object])

# Sums may be reordered, no value is NaN or infinite, and dividing by 0 raises nothing.
ARITHMETIC = {"fastmath": {"reassoc", "contract", "nnan", "ninf", "nsz"}, "error_model": "numpy"}
_SHARED_SOURCE = b"".join(
    Path(__file__).with_name(name).read_bytes()
    for name in ("compiling.py", "numba_private.py", "simd.py")
)


def kernel(function: Function) -> Function:
    """Compile `function` to run without the GIL. Its arguments must be finite.

    A kernel may call the kernels of its own folder and the one above, and `multiply_panel`. The
    cache watches those.
    """
    function.__qualname__ += f"_{_fingerprint(function):08x}"  # numba names cache files after it
    try:
        compiled = numba.njit(cache=True, nogil=True, **ARITHMETIC)(function)
        guard_cache(compiled)
    except RuntimeError:  # no cache folder is writable: compile afresh in each process
        compiled = numba.njit(nogil=True, **ARITHMETIC)(function)
    return cast(Function, compiled)


def _fingerprint(function: Callable[..., object]) -> int:
    """A checksum of the code and constants that a kernel takes from files that numba ignores."""
    numbers = [item for item in function.__globals__.items() if isinstance(item[1], int | float)]
    return zlib.crc32(repr(numbers).encode(), _sources(Path(function.__code__.co_filename).parent))


@cache
def _sources(folder: Path) -> int:
    """A checksum of the files with kernels that those of this folder may call."""
    sources = (
        path.read_bytes() for path in sorted([*folder.glob("*.py"), *folder.parent.glob("*.py")])
    )
    return zlib.crc32(_SHARED_SOURCE + b"".join(x for x in sources if b"@kernel" in x))
