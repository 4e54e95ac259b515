"""Starting the app."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from streamlit.web import cli

from solar_engine.analysis.warm_up import warm_up
from solar_engine.errors import InputError
from solar_engine.locations import APP_ROOT, PACKAGE

MAIN_SCRIPT = PACKAGE / "ui" / "main.py"
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def serve(*, port: int | None, host: str | None, open_browser: bool) -> None:
    """Run the app until it is interrupted. Streamlit finds its settings beside `app.py`."""
    flags = [] if open_browser else ["--server.headless=true"]
    if port is not None:
        if not 0 < port < 2**16:
            raise InputError(f"The port must be between 1 and 65535, not {port}.")
        flags.append(f"--server.port={port}")
    if host is not None:
        flags.append(f"--server.address={host}")
        if host not in _LOOPBACK:  # visitors will use a name that we cannot know
            flags.append("--server.allowedHosts=*")
    cli.main(["run", str(APP_ROOT / "app.py"), *flags])


@asynccontextmanager
async def compiling_in_background(app: object) -> AsyncIterator[None]:
    threading.Thread(target=warm_up, daemon=True).start()
    yield
