"""Reading a file into a table."""

import io
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from solar_engine.errors import InputError
from solar_engine.tables.reading.table import Table


def read_table(path: str | PathLike[str], **options: Any) -> Table:
    try:
        return read_bytes(Path(path).read_bytes(), **options)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error


def read_bytes(content: bytes, name: str = "", **options: Any) -> Table:
    if not content.strip():
        raise InputError("The file is empty.")
    try:
        frame = pd.read_csv(io.BytesIO(content), keep_default_na=False, na_values=["", "NA"])
    except ValueError as error:
        raise InputError(f"The file is not a CSV table in UTF-8: {error}") from error
    return Table(frame, [])
