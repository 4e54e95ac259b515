"""Reading a file into a table."""

import io
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from solar_engine.errors import InputError


@dataclass(frozen=True)
class Table:
    frame: pd.DataFrame
    notes: list[str]


def read_table(path: str | PathLike[str]) -> Table:
    """Read a CSV file."""
    try:
        return read_bytes(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error


def read_bytes(content: bytes) -> Table:
    if not content.strip():
        raise InputError("The file is empty.")
    try:
        frame = pd.read_csv(io.BytesIO(content), keep_default_na=False, na_values=["", "NA"])
    except ValueError as error:
        raise InputError(f"The file is not a CSV table in UTF-8: {error}") from error
    return Table(frame, [])
