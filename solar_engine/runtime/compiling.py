"""The one way that hot loops are compiled."""

import threading
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solar_engine.runtime.numba_private import guard_cache

Function = TypeVar("Function", bound=Callable[..., object])
Result = TypeVar("Result")

_taking_pointers: set[object] = set()
_pointer_lock = threading.Lock()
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
    options = {"nogil": True, "fastmath": {"reassoc", "contract", "nnan", "ninf", "nsz"}}
    try:
        compiled = numba.njit(cache=True, error_model="numpy", **options)(function)
        guard_cache(compiled)
    except RuntimeError:  # no cache folder is writable: compile afresh in each process
        compiled = numba.njit(error_model="numpy", **options)(function)
    return cast(Function, compiled)


def _fingerprint(function: Callable[..., object]) -> int:
    """Of what is compiled into a kernel from other files, which numba's cache does not notice."""
    numbers = [item for item in function.__globals__.items() if isinstance(item[1], int | float)]
    return zlib.crc32(repr(numbers).encode(), _sources(Path(function.__code__.co_filename).parent))


@cache
def _sources(folder: Path) -> int:
    sources = (
        path.read_bytes() for path in sorted([*folder.glob("*.py"), *folder.parent.glob("*.py")])
    )
    return zlib.crc32(_SHARED_SOURCE + b"".join(x for x in sources if b"@kernel" in x))


def call_with_callback(
    outer: Callable[..., Result],
    callback: Callable[..., None],
    like: tuple[Any, ...],
    *arguments: Any,
) -> Result:
    """Call `outer(callback, *arguments)`, where `callback` is a kernel with arguments `like` these.

    numba would compile `outer` anew for each callback and in each process. Told that it takes a
    pointer, it compiles it once, for the types of the first call.
    """
    dispatcher: Any = outer
    if hasattr(dispatcher, "compile") and outer not in _taking_pointers:  # compiling may be off
        with _pointer_lock:
            pointer = numba.types.FunctionType(numba.void(*map(numba.typeof, like)))
            dispatcher.compile((pointer, *map(numba.typeof, arguments)))
            dispatcher.disable_compile()
            _taking_pointers.add(outer)
    return outer(callback, *arguments)
