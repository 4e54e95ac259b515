"""The real tables of the benchmarks: two that ship, and four from a folder that the user names."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from solar_engine import read_table
from solar_engine.locations import APP_ROOT
from solar_engine.tables.design import prepare
from solar_engine.tables.study.choices import Choices

FOLDER_HELP = "a folder with sydney_sales.csv, diabetes64.csv, pollution.csv and riboflavin.csv"
_RESPONSES = {
    "sydney_sales": "price",
    "diabetes64": "y",
    "pollution": "MORT",
    "riboflavin": "q_RIBFLV",
}


def real_frames(folder: Path | None) -> dict[str, tuple[pd.DataFrame, str]]:
    """Each table as read, and its response."""
    ames = read_table(APP_ROOT / "sample_data" / "ames.csv").frame
    tables = {
        "numeric Ames": (ames.select_dtypes("number"), "Sale_Price"),
        "Ames with dummies": (ames, "Sale_Price"),
        "permeability": (
            read_table(APP_ROOT / "sample_data/permeability.csv").frame,
            "permeability",
        ),
    }
    for name, response in _RESPONSES.items() if folder else ():
        tables[name] = (read_table(folder / f"{name}.csv").frame, response)
    return tables


def real_tables(folder: Path | None) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    for name, (frame, response) in real_frames(folder).items():
        design = prepare(frame, Choices(target=response))
        yield name, design.X, design.y
