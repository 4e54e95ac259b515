"""Ctrl-C ends a command with one line, wherever it lands.

An interrupt can come inside an import or a compiler's callback, which turn it into another error
or swallow it; and threads that are still at work would delay the exit.
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STATUS, MESSAGE = 130, "solar: stopped."
_GRACE = 1.0  # seconds in which to remove a half-written file


@contextmanager
def ending_on_interrupt() -> Iterator[None]:
    """Let Ctrl-C silence and end the whole process, so use it for its own command line only."""
    interrupted = threading.Event()

    def stop(*_: object) -> None:
        if not interrupted.is_set():
            interrupted.set()
            start = "\n" if os.isatty(2) else ""  # below the progress line and the ^C
            os.write(2, f"{start}{MESSAGE}\n".encode())
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            (timer := threading.Timer(_GRACE, os._exit, [STATUS])).daemon = True
            timer.start()
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        if interrupted.is_set():
            os._exit(STATUS)
