"""Columns that state their own types, and Parquet files of them."""

import base64
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from solar_engine.messages import refusal
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.grid import Cells, trimmed
from solar_engine.tables.reading.layout.header import ROW_NAME, tidy_names
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Log
from solar_engine.tables.reading.values.date_order import REMARKS
from solar_engine.wording import named

Columns = dict[str, Any]  # finished values, or Cells that are still to be read


def read_parquet(content: bytes, options: Options, log: Log) -> Columns:
    file = pq.ParquetFile(pa.BufferReader(content))
    check_size(file.metadata.num_rows, file.metadata.num_columns)
    table = file.read(use_threads=False)
    for column in table.columns:
        column.validate(full=not _is_time(column.type))
    given = [ROW_NAME if name == "__index_level_0__" else name for name in table.column_names]
    names = tidy_names(given, range(len(given)), log)
    return typed_columns(
        dict(zip(names, _as_written(file, table), strict=True)), options.types_of(names), log
    )


def _as_written(file: pq.ParquetFile, table: pa.Table) -> list[pa.ChunkedArray]:
    """A Parquet file's columns with their dictionaries, which pyarrow restores only for text."""
    if not (stated := (file.metadata.metadata or {}).get(b"ARROW:schema")):
        return table.columns
    kinds = {x.name: x.type for x in pa.ipc.read_schema(pa.py_buffer(base64.b64decode(stated)))}
    columns = table.columns
    for position, field in enumerate(table.schema):
        kind = kinds.get(field.name, field.type)
        if pa.types.is_dictionary(kind) and pa.types.is_integer(field.type):
            levels = columns[position].unique().drop_null().sort()
            codes = pc.index_in(columns[position], levels).combine_chunks()
            columns[position] = pa.chunked_array(
                [pa.DictionaryArray.from_arrays(codes, levels, ordered=kind.ordered)]
            )
    return columns


def typed_columns(
    columns: Mapping[str, pa.ChunkedArray | None], types: Mapping[str, str], log: Log
) -> Columns:
    """Convert Arrow columns to our own types. One that is None or has none is left out by name."""
    if not columns or any(column is not None and not len(column) for column in columns.values()):
        raise refusal("The table is empty: it has no rows of data.", code="no-rows")
    typed: Columns = {}
    zoned, durations = [], []
    for name, column in columns.items():
        if column is not None:
            with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError):
                typed[name] = _typed(column, types.get(name))
                zoned += [name] if getattr(column.type, "tz", None) else []
                durations += [name] if _is_time(column.type) else []
    if not typed:
        raise refusal(
            "No column of the file holds numbers, dates or text.", code="no-readable-column"
        )
    if unreadable := [name for name in columns if name not in typed]:
        log.note(
            "left-out-list-columns",
            f"Left out {named(unreadable)}, whose cells hold lists or other objects.",
            columns=unreadable,
        )
    if zoned:
        log.note("times-in-utc", REMARKS["times-in-utc"].format(named(zoned)), columns=zoned)
    if durations:
        note_durations(durations, "seconds", log)
    return typed


def _typed(column: pa.ChunkedArray, wanted: str | None) -> Any:
    """One column as numbers, dates or categories, or as text cells that are still to be read."""
    if pa.types.is_dictionary(column.type):
        if wanted in (None, "category"):
            return _categories(column)
        column = column.cast(column.type.value_type)
    if _is_time(column.type):
        ticks = column.cast(pa.int32() if column.type.bit_width == 32 else pa.int64())
        per_second = np.timedelta64(1, "s") / np.timedelta64(1, column.type.unit)
        column = pc.divide(ticks.cast(pa.float64(), safe=False), per_second)
    kind = column.type
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        if wanted in (None, "date"):
            return column.cast(pa.timestamp("us"), safe=False).to_numpy()
    elif pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        exact = column.cast(pa.string()) if pa.types.is_decimal(kind) else column
        if wanted in (None, "number"):
            return exact.cast(pa.float64(), safe=False).to_numpy()
    return as_cells(column)


def _is_time(kind: pa.DataType) -> bool:
    """Whether a type is a duration or a time of day, which programs also use for durations."""
    return bool(pa.types.is_duration(kind) or pa.types.is_time(kind))


def note_durations(names: list[str], unit: str, log: Log) -> None:
    log.note(
        "durations",
        f"Read the durations or times of day in {named(names)} as {unit}.",
        columns=names,
    )


def as_cells(column: pa.ChunkedArray) -> Cells:
    return trimmed(column.cast(pa.large_string()).fill_null(""))


def _categories(column: pa.ChunkedArray) -> pd.Categorical:
    levels = as_cells(pa.chunked_array([column.combine_chunks().dictionary])).to_pylist()
    cells = as_cells(column.cast(column.type.value_type))
    names = pd.Index(dict.fromkeys(filter(None, levels)), dtype="str")
    kind = pd.CategoricalDtype(names, ordered=column.type.ordered)
    codes = kind.categories.get_indexer(pd.array(cells, dtype="str"))
    return pd.Categorical.from_codes(codes, dtype=kind).remove_unused_categories()
