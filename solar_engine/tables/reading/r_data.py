"""R's .rds and .RData files. Reading them runs no code."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from solar_engine.errors import InputError
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.choosing import doubt_the_choice, find_part
from solar_engine.tables.reading.header import ROW_NAME, tidy_names
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.stored import Columns, typed_columns
from solar_engine.tables.reading.table import Log


def read_r(content: bytes, options: Options, log: Log) -> tuple[Columns, str | None, list[str]]:
    """The columns; and of an .RData file, the object's name and those of all its tables."""
    is_workspace = content.startswith(b"RD")
    objects = _objects(content, is_workspace, options.encoding)
    tables = {name: table for name, x in objects.items() if (table := _table(x)) is not None}
    if not tables:
        raise InputError("The R file holds no data frame or matrix. Save one with saveRDS.")
    if is_workspace and options.sheet is not None:
        name = find_part(options.sheet, tables, "R file", "table")
    else:
        doubt_the_choice(name := max(tables, key=lambda x: tables[x].size), tables, "table", log)
    frame = tables[name]
    check_size(*frame.shape)
    if frame.index.dtype.kind not in "iu":
        frame = frame.rename_axis(ROW_NAME).reset_index(allow_duplicates=True)
    names = tidy_names([str(x) for x in frame.columns], range(frame.shape[1]), log)
    columns = dict(zip(names, (_column(cells) for _, cells in frame.items()), strict=True))
    typed = typed_columns(columns, options.types_of(names), log)
    return typed, name or None, list(filter(None, tables))


def _objects(content: bytes, is_workspace: bool, encoding: str | None) -> dict[str, Any]:
    """By name. A workspace may also hold functions and the like, which cannot be converted."""
    from rdata import conversion, parser  # slow to import

    classes: dict[Any, Any] = {"Date": _days, "IDate": _days, "POSIXct": _seconds}
    classes |= {"haven_labelled": _labelled, **conversion.DEFAULT_CLASS_MAP}
    converter = conversion.SimpleConverter(classes, default_encoding=encoding or "utf-8")
    with warnings.catch_warnings(action="ignore"):  # of classes, such as tibbles, that add nothing
        link = parser.parse_data(content, extension=".rda" if is_workspace else ".rds").object
        if not is_workspace:
            return {"": converter.convert(link)}
        objects = {}
        while link.tag is not None:
            name, (own, link) = str(converter.convert(link.tag)), link.value
            with suppress(AssertionError, NotImplementedError):
                objects[name] = converter.convert(own)
        return objects


def _labelled(values: Any, attributes: Mapping[str, Any]) -> Any:
    """From Stata or SPSS by way of R: a category, if every value has a label."""
    given: Any = attributes.get("labels")
    if not hasattr(given, "to_series"):
        return values
    labels = {code: str(label) for label, code in given.to_series().sort_values().items()}
    codes, levels = pd.Series(values), list(dict.fromkeys(labels.values()))
    is_whole = codes.dropna().isin(labels).all()
    return pd.Categorical(codes.map(labels), levels) if is_whole else values


def _days(values: Any, attributes: Mapping[str, Any]) -> np.ndarray:
    return _seconds(86_400 * _floats(values), attributes)


def _seconds(values: Any, attributes: Mapping[str, Any]) -> np.ndarray:
    return np.round(1e6 * _floats(values)).astype("M8[us]")


def _floats(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


def _table(found: Any) -> pd.DataFrame | None:
    if isinstance(found, pd.DataFrame):
        return found
    if getattr(found, "ndim", 0) != 2:
        return None
    frame = found.to_pandas() if hasattr(found, "to_pandas") else pd.DataFrame(found)
    return frame.rename(columns=lambda x: f"V{x + 1}" if isinstance(x, int) else x)


def _column(cells: pd.Series) -> pa.ChunkedArray:
    """One that Arrow cannot hold becomes a column of lists, which is left out with a note."""
    with suppress(pa.ArrowException, ValueError, TypeError):
        return pa.chunked_array([pa.array(cells, from_pandas=True)])
    return pa.chunked_array([pa.nulls(len(cells), pa.list_(pa.float64()))])
