"""A table in each binary format."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

FORMATS = ["excel", "parquet", "stata", "spss"]
FRAME = pd.DataFrame(
    {
        "x": [1.234, np.nan, -2.5, 7.0],
        "town": ["Köln", "None", "Rome", "Köln"],
        "sold": pd.to_datetime(["2024-02-01", "2024-03-04", None, "2023-12-31"]).as_unit("us"),
    }
)


def saved(kind, frame=FRAME, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.xlsx"
        if kind == "excel":
            frame.to_excel(path, index=False)
        elif kind == "parquet":
            frame.to_parquet(path)
        else:
            write = pyreadstat.write_dta if kind == "stata" else pyreadstat.write_sav
            write(frame, path, **options)
        return path.read_bytes()
