"""Tasks on threads. A fit takes a millisecond or so, too little for starting a pool each time."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from joblib import effective_n_jobs
from threadpoolctl import ThreadpoolController

from solar_engine.runtime.progress import current_listener, listening

Item = TypeVar("Item")
Result = TypeVar("Result")

_pool = ThreadPoolExecutor(thread_name_prefix="solar")


def thread_count(n_jobs: int | None) -> int:
    """The number of threads that `n_jobs` means, as in scikit-learn."""
    if n_jobs is None:
        return 1
    return n_jobs if n_jobs > 0 else effective_n_jobs(n_jobs)


def thread_map(task: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """`[task(item) for item in items]`, shared between the caller and `threads - 1` helpers."""
    items = list(items)
    results: dict[int, Result] = {}
    waiting = list(reversed(range(len(items))))

    def work() -> None:
        while True:
            try:
                index = waiting.pop()
            except IndexError:
                return
            try:
                results[index] = task(items[index])
            except BaseException:
                waiting.clear()
                raise

    helpers = [_pool.submit(work) for _ in range(min(threads, len(items)) - 1)]
    try:
        work()
    finally:
        for helper in helpers:
            if not helper.cancel():  # never wait for a helper that a busy pool has not started
                helper.result()
    return [results[index] for index in range(len(items))]


def reported_map(
    task: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> list[Result]:
    """Map `task` over `items` on threads, and report the progress as each one finishes."""
    report = current_listener()
    finished: list[None] = []

    def reported(item: Item) -> Result:
        # Side by side, the tasks' own fractions would make the total jump back and forth.
        with listening(lambda part: report((len(finished) + part * (threads == 1)) / len(items))):
            result = task(item)
        finished.append(None)
        report(len(finished) / len(items))
        return result

    return thread_map(reported, items, threads)


_blas_lock, _blas_limit = threading.Lock(), ExitStack()
_blas_users = 0


@cache
def _blas() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (loads the BLAS that numba calls)

    return ThreadpoolController().select(user_api="blas")


def _give_up_control() -> None:
    """Let other threads set BLAS limits again.

    threadpoolctl ignores them all until the thread that set a limit ends a `with`.
    """
    with _blas().limit(limits=None):
        pass


@contextmanager
def serial_blas() -> Iterator[None]:
    """Hold BLAS to one thread inside the block, so that its threads do not fight ours.

    The limit is process-wide, so the first to come sets it and the last to leave lifts it.
    """
    global _blas_users
    with _blas_lock:
        if not _blas_users:
            _blas_limit.callback(_give_up_control)
            _blas_limit.callback(_blas().limit(limits=1).restore_original_limits)
            _give_up_control()
        _blas_users += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if not _blas_users:
                _blas_limit.close()
