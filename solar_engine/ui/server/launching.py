"""Starting the app."""

import os
import runpy
import sys

from solar_engine.errors import InputError
from solar_engine.locations import APP_ROOT, PACKAGE
from solar_engine.ui.server.browsers import LOOPBACK
from solar_engine.ui.server.housekeeping import HOSTED
from solar_engine.ui.server.starlette_internals import keep_uploads_in_memory
from solar_engine.ui.streamlit_internals import check_streamlit

MAIN_SCRIPT = PACKAGE / "ui" / "main.py"


def prepare_libraries() -> None:
    """Set Streamlit and Starlette up, or raise an error that names the version to install."""
    check_streamlit()
    keep_uploads_in_memory()


def serve(
    *, port: int | None, host: str | None, open_browser: bool, is_hosted: bool = False
) -> None:
    """Run the app until it is interrupted. Streamlit finds its settings beside `app.py`."""
    flags = [] if open_browser else ["--server.headless=true"]
    if port is not None:
        if not 0 < port < 2**16:
            raise InputError(f"The port must be between 1 and 65535, not {port}.")
        flags.append(f"--server.port={port}")
    if host is not None:
        flags.append(f"--server.address={host}")
        if host not in LOOPBACK:  # visitors will use a name that we cannot know
            flags.append("--server.allowedHosts=*")
    if is_hosted:
        os.environ[HOSTED] = "1"
    prepare_libraries()  # `app.py` does so too, but only after Streamlit has announced its address
    sys.argv = ["streamlit", "run", str(APP_ROOT / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")
