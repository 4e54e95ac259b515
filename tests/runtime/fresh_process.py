"""numba reads its settings and its cache once, so some tests need a process of their own."""

import os
import subprocess
import sys

from solar_engine.locations import PACKAGE


def printed_by(code, **environment):
    done = subprocess.run(
        [sys.executable, "-B", "-c", code],
        cwd=PACKAGE.parent,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
