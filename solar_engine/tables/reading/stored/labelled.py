"""Stata, SPSS and SAS files, which label their columns and values."""

import io
import re
from collections.abc import Callable
from typing import Any

import pandas as pd
import pyarrow as pa
import pyreadstat

from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.layout.header import tidy_names
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.stored.decoding import decoder_of
from solar_engine.tables.reading.stored.time_formats import as_times
from solar_engine.tables.reading.stored.typed import Columns
from solar_engine.tables.reading.stored.variables import Variable, columns_of
from solar_engine.tables.reading.table import Log

_READERS: dict[str, Callable[..., Any]] = {
    "stata": pyreadstat.read_dta,
    "spss": pyreadstat.read_sav,
    "sas": pyreadstat.read_sas7bdat,
}
_BYTE_FOR_BYTE = "ISO-8859-1"


def read_labelled(content: bytes, kind: str, options: Options, log: Log) -> Columns:
    frame, about, decoded = _read_in_any_encoding(content, kind, options.encoding, log)
    names = tidy_names([decoded(str(name or "")) for name in frame], range(frame.shape[1]), log)
    types = options.types_of(names)
    variables = {}
    for name, (given, series) in zip(names, frame.items(), strict=True):
        values = pa.array(series, from_pandas=True)
        if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
            times = as_times(values, kind, about.original_variable_types.get(given) or "")
            if types.get(name) != "number" or pa.types.is_duration(times.type):
                values = times
        labels = {} if pa.types.is_temporal(values.type) else about.variable_value_labels.get(given)
        variables[name] = Variable(
            values,
            label=decoded(about.column_names_to_labels.get(given) or ""),
            value_labels={decoded(code): decoded(text) for code, text in (labels or {}).items()},
            is_ordinal=about.variable_measure.get(given) == "ordinal",
            declares_missing=given in about.missing_ranges,
        )
    return columns_of(variables, types, log)


def _read_in_any_encoding(
    content: bytes, kind: str, chosen: str | None, log: Log
) -> tuple[pd.DataFrame, Any, Callable[[Any], Any]]:
    """A file's cells, its metadata, and a function that decodes its names and labels.

    pyreadstat guesses no encoding, and knows others than Python does, so we decode for it.
    """
    try:
        if chosen is None:
            return *_read(content, kind, None), lambda text: text
    except (UnicodeError, pyreadstat.ReadstatError) as error:
        if not re.search("decode|encoding|character set", str(error)):
            raise
    frame, about = _read(content, kind, _BYTE_FOR_BYTE)
    worded = frame.select_dtypes(exclude="number")
    texts = {*frame, *about.column_labels}.union(
        *(cells.unique() for _, cells in worded.items()),
        *(labels.values() for labels in about.variable_value_labels.values()),
    )
    decode = decoder_of((x.encode(_BYTE_FOR_BYTE) for x in texts if type(x) is str), chosen, log)

    def decoded(text: Any) -> Any:
        return decode(text.encode(_BYTE_FOR_BYTE)) if isinstance(text, str) else text

    for name, cells in worded.items():
        frame[name] = cells.map(decoded)
    return frame, about, decoded


def _read(content: bytes, kind: str, encoding: str | None) -> tuple[pd.DataFrame, Any]:
    read: Any = pyreadstat.read_xport if content.startswith(b"HEADER") else _READERS[kind]
    extra = {"user_missing": True} if kind == "spss" else {}
    _, about = read(io.BytesIO(content), metadataonly=True, encoding=encoding, **extra)
    check_size(about.number_rows or 0, about.number_columns)
    # Even compressed, a value takes some room, so a larger count is damage.
    if (about.number_rows or 0) * about.number_columns > 1100 * len(content):
        raise ValueError("the file is too short for its rows")
    # Its own conversion drops the days from a duration.
    frame, _ = read(io.BytesIO(content), encoding=encoding, disable_datetime_conversion=True)
    check_size(*frame.shape)
    return frame, about
