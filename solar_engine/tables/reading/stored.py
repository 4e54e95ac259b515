"""Columns that state their own types, and Parquet files of them."""

import base64
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from solar_engine.errors import InputError
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.grid import Cells, trimmed
from solar_engine.tables.reading.header import ROW_NAME, tidy_names
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named

Columns = dict[str, Any]  # finished values, or Cells that are still to be read


def read_parquet(content: bytes, options: Options, log: Log) -> Columns:
    file = pq.ParquetFile(pa.BufferReader(content))
    check_size(file.metadata.num_rows, file.metadata.num_columns)
    table = file.read(use_threads=False)
    table.validate(full=True)
    given = [ROW_NAME if name == "__index_level_0__" else name for name in table.column_names]
    names = tidy_names(given, range(len(given)), log)
    return typed_columns(
        dict(zip(names, _as_written(file, table), strict=True)), options.types_of(names), log
    )


def _as_written(file: pq.ParquetFile, table: pa.Table) -> list[pa.ChunkedArray]:
    """pyarrow restores a dictionary only if it is of text."""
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
    columns: Mapping[str, pa.ChunkedArray], types: Mapping[str, str], log: Log
) -> Columns:
    if not columns or not len(next(iter(columns.values()))):
        raise InputError("The table is empty: it has no rows of data.")
    typed: Columns = {}
    unreadable, zoned, durations = [], [], []
    for name, column in columns.items():
        if pa.types.is_dictionary(column.type):
            if types.get(name) in (None, "category"):
                typed[name] = _categories(column)
                continue
            column = column.cast(column.type.value_type)
        kind, wanted = column.type, types.get(name)
        if pa.types.is_duration(kind):
            durations.append(name)
            typed[name] = column.to_numpy() / np.timedelta64(1, "s")
        elif pa.types.is_timestamp(kind) or pa.types.is_date(kind):
            zoned += [name] if getattr(kind, "tz", None) else []
            moments = column.cast(pa.timestamp("us"), safe=False)
            typed[name] = moments.to_numpy() if wanted in (None, "date") else as_cells(column)
        elif pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
            exact = column.cast(pa.string()) if pa.types.is_decimal(kind) else column
            values = exact.cast(pa.float64(), safe=False).to_numpy()
            typed[name] = values if wanted in (None, "number") else as_cells(column)
        else:
            try:
                typed[name] = as_cells(column)
            except pa.ArrowException:
                unreadable.append(name)
    for names, sentence in (
        (unreadable, "Left out {}, whose cells hold lists or other objects."),
        (zoned, "Converted the times in {} to UTC."),
        (durations, "Read the durations in {} as seconds."),
    ):
        if names:
            log.note(sentence.format(named(names)))
    if not typed:
        raise InputError("No column of the file holds numbers, dates or text.")
    return typed


def as_cells(column: pa.ChunkedArray) -> Cells:
    return trimmed(column.cast(pa.large_string()).fill_null(""))


def _categories(column: pa.ChunkedArray) -> pd.Categorical:
    levels = as_cells(pa.chunked_array([column.combine_chunks().dictionary])).to_pylist()
    cells = as_cells(column.cast(column.type.value_type))
    names = pd.Index(dict.fromkeys(filter(None, levels)), dtype="str")
    kind = pd.CategoricalDtype(names, ordered=column.type.ordered)
    codes = kind.categories.get_indexer(pd.array(cells, dtype="str"))
    return pd.Categorical.from_codes(codes, dtype=kind).remove_unused_categories()
