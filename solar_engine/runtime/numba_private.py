"""All that we use of numba beyond its public interface. Solar runs without any of it."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any


def guard_cache(compiled: Any) -> None:
    """Make a cache that is damaged, full or read-only cost time, and no more.

    If numba's names have changed, its cache stays as it is.
    """
    try:
        cache = compiled._cache
        load, save, clear = cache.load_overload, cache.save_overload, cache.flush
    except AttributeError:
        return

    def load_if_whole(*arguments: object) -> object:
        with suppress(Exception):  # unpickling a damaged file may raise nearly anything
            return load(*arguments)
        return None

    def save_if_possible(*arguments: object) -> None:
        for _ in range(2):
            with suppress(Exception):
                save(*arguments)
                return
            with suppress(OSError):
                clear()  # the index is damaged, or now names a file that was not written

    cache.load_overload, cache.save_overload = load_if_whole, save_if_possible


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` when numba starts to compile, and not when it loads from its cache.

    If numba's names have changed, nobody is told why the first start is slow.
    """
    with ExitStack() as stack:
        with suppress(ImportError, AttributeError, TypeError, ValueError):
            from numba.core import event

            class Listener(event.Listener):
                def on_start(self, _: object) -> None:
                    notify()

                def on_end(self, _: object) -> None:
                    """More kernels may follow."""

            stack.enter_context(event.install_listener("numba:compile", Listener()))
        yield


class CodeWriter:
    """numba's helpers for writing LLVM code. Whoever compiles with them must have a fallback."""

    def __init__(self, context: Any, builder: Any) -> None:
        from numba.core import cgutils

        self._context, self._builder, self._helpers = context, builder, cgutils

    def array(self, kind: Any, value: Any) -> tuple[Any, list[Any]]:
        """The address of an array's data, and its shape."""
        array = self._context.make_array(kind)(self._context, self._builder, value)
        return array.data, self._helpers.unpack_tuple(self._builder, array.shape)

    def variable(self, start: Any) -> Any:
        """The address of a new variable with this value."""
        return self._helpers.alloca_once_value(self._builder, start)

    @contextmanager
    def loop(self, count: Any) -> Iterator[Any]:
        """The code written inside is repeated `count` times, with the index that this gives."""
        with self._helpers.for_range(self._builder, count) as loop:
            yield loop.index
