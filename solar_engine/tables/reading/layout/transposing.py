"""Transposing a table that has its samples in columns."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from solar_engine.messages import Remedy, refusal
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.cells.missing import is_missing
from solar_engine.tables.reading.grid import Cells, Grid
from solar_engine.tables.reading.layout.header import ROW_NAME, is_value, tidy_names
from solar_engine.tables.reading.layout.layout import Layout
from solar_engine.tables.reading.stored.typed import as_cells
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named, quoted

_FEATURES = re.compile(
    r"(?i)[#\s]*(genes?|probe(set)?s?|transcripts?|proteins?|metabolites?|features?|otu|asv|"
    r"variables?|id_ref)([ _.]?(id|name|symbol))?"
)


def transposed(layout: Layout, log: Log) -> Layout:
    """Swap rows and columns. The first column gives the names, and words after it are left out."""
    columns, n_features = layout.body.columns, len(layout.body)
    start = next((j for j in range(1, len(columns)) if _has_values(columns[j])), 1)
    if not (n_samples := len(columns) - start):
        raise refusal("A table of one column cannot be transposed.", code="cannot-transpose")
    check_size(n_samples, n_features + 1)
    log.note(
        "transposed",
        f"Transposed the table: the values of {quoted(layout.names[0])} name the columns.",
    )
    if start > 1:
        log.note(
            "left-out-descriptions",
            f"Left out {named(layout.names[1:start])}, which is text and no sample.",
            columns=layout.names[1:start],
        )
    chunks = [chunk.cast(pa.large_string()) for x in columns[start:] for chunk in x.chunks]
    order = np.arange(n_samples * n_features).reshape(n_samples, n_features).T.ravel()
    cells = pa.concat_arrays(chunks).take(order)
    turned = [pa.array(layout.names[start:], pa.large_string())]
    turned += [cells.slice(row * n_samples, n_samples) for row in range(n_features)]
    names = tidy_names([ROW_NAME, *columns[0].to_pylist()], range(n_features + 1), log)
    return Layout(names, Grid.full([pa.chunked_array([x]) for x in turned]), layout.header_row)


def layout_of(columns: Mapping[str, Any]) -> Layout:
    """Turn a stored file's typed columns back into text cells, so that they can be transposed."""
    given = (
        x if isinstance(x, pa.ChunkedArray) else pa.chunked_array([pa.array(x, from_pandas=True)])
        for x in columns.values()
    )
    return Layout(list(columns), Grid.full(list(map(as_cells, given))), 1)


def offer_transposing(frame: pd.DataFrame, log: Log) -> None:
    first = frame.iloc[:, 0]
    if _FEATURES.fullmatch(str(first.name)) and frame.shape[1] > 3 and first.is_unique:
        log.note(
            "samples-in-columns",
            f"Each row is one {quoted(first.name)}, so the samples may be in the columns.",
            "An analysis needs a row for each sample.",
            Remedy("Transpose the table", reading={"transpose": True}),
            columns=[str(first.name)],
        )


def _has_values(cells: Cells) -> bool:
    filled = cells.filter(~is_missing(cells)).slice(0, 100).to_pylist()
    return sum(map(is_value, filled)) >= len(filled) / 2
