"""Parquet, Stata and SPSS files, which state their own names and types."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat

from solar_engine.errors import InputError
from solar_engine.tables import remedies
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.grid import Cells, trimmed
from solar_engine.tables.reading.header import ROW_NAME, tidy_names
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named, quoted

Columns = dict[str, Any]  # finished values, or Cells that are still to be read


def read_parquet(content: bytes, options: Options, log: Log) -> Columns:
    file = pq.ParquetFile(pa.BufferReader(content))
    check_size(file.metadata.num_rows, file.metadata.num_columns)
    table = file.read(use_threads=False)
    table.validate(full=True)
    given = [ROW_NAME if name == "__index_level_0__" else name for name in table.column_names]
    names = tidy_names(given, range(len(given)), log)
    return _typed(dict(zip(names, table.columns, strict=True)), options.types_of(names), log)


def read_labelled(content: bytes, kind: str, options: Options, log: Log) -> Columns:
    read: Any = pyreadstat.read_dta if kind == "stata" else pyreadstat.read_sav
    extra = {"user_missing": True} if kind == "spss" else {}
    _, about = read(io.BytesIO(content), metadataonly=True, encoding=options.encoding, **extra)
    check_size(about.number_rows or 0, about.number_columns)
    # Even compressed, a value takes some room, so a larger count is damage.
    if (about.number_rows or 0) * about.number_columns > 1100 * len(content):
        raise ValueError("the file is too short for its rows")
    frame, _ = read(io.BytesIO(content), encoding=options.encoding)
    check_size(*frame.shape)
    if declared := list(about.missing_ranges):
        log.note(f"Read the codes that the file declares missing in {named(declared)} as missing.")
    names = tidy_names([str(name or "") for name in frame], range(frame.shape[1]), log)
    types = options.types_of(names)
    columns, labelled = {}, []
    for name, (given, series) in zip(names, frame.items(), strict=True):
        labels = about.variable_value_labels.get(given)
        if labels and types.get(name) in (None, "category"):
            series = _with_labels(name, series, labels, name in types, log)
            if series.dtype == "category" and about.variable_measure.get(given) == "ordinal":
                series = series.cat.as_ordered()
            labelled += [name] if series.dtype == "category" else []
        columns[name] = pa.chunked_array([pa.array(series, from_pandas=True)])
    if labelled:
        log.note(f"Read {named(labelled)} as categories, by the file's value labels.")
    return _typed(columns, types, log)


def _with_labels(
    name: str, codes: pd.Series, labels: Mapping[Any, str], is_category: bool, log: Log
) -> pd.Series:
    present = sorted(set(codes.dropna()) - {""})
    known = [code for code in present if code in labels]
    if len(known) < len(present) and not is_category:
        if known:  # the ends of a scale, or a code such as 99 for “refused”
            examples = named(f"{_label(code)} = {labels[code]}" for code in known)
            log.doubt(
                f"Only some values of {quoted(name)} have labels ({examples}), so its codes were "
                "kept.",
                "Set its type to category, or recode those values if they mean missing.",
                remedies.read_as("category", [name]),
            )
        return codes
    texts = [labels.get(code, "").strip() or _label(code) for code in present]
    if len(set(texts)) < len(texts):
        texts = [f"{text} ({_label(code)})" for text, code in zip(texts, present, strict=True)]
    return codes.map(dict(zip(present, texts, strict=True))).astype(pd.CategoricalDtype(texts))


def _label(code: object) -> str:
    return str(code).removesuffix(".0")


def _typed(columns: Mapping[str, pa.ChunkedArray], types: Mapping[str, str], log: Log) -> Columns:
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
            typed[name] = moments.to_numpy() if wanted in (None, "date") else _as_cells(column)
        elif pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
            exact = column.cast(pa.string()) if pa.types.is_decimal(kind) else column
            values = exact.cast(pa.float64(), safe=False).to_numpy()
            typed[name] = values if wanted in (None, "number") else _as_cells(column)
        else:
            try:
                typed[name] = _as_cells(column)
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


def _as_cells(column: pa.ChunkedArray) -> Cells:
    return trimmed(column.cast(pa.large_string()).fill_null(""))


def _categories(column: pa.ChunkedArray) -> pd.Categorical:
    levels = _as_cells(pa.chunked_array([column.combine_chunks().dictionary])).to_pylist()
    cells = _as_cells(column.cast(column.type.value_type))
    names = pd.Index(dict.fromkeys(filter(None, levels)), dtype="str")
    kind = pd.CategoricalDtype(names, ordered=column.type.ordered)
    codes = kind.categories.get_indexer(pd.array(cells, dtype="str"))
    return pd.Categorical.from_codes(codes, dtype=kind).remove_unused_categories()
