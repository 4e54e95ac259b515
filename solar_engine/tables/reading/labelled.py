"""Stata, SPSS and SAS files, which label their columns and values."""

import io
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat

from solar_engine.tables import remedies
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.header import tidy_names
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.stored import Columns, typed_columns
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named, quoted

_READERS: dict[str, Callable[..., Any]] = {
    "stata": pyreadstat.read_dta,
    "spss": pyreadstat.read_sav,
    "sas": pyreadstat.read_sas7bdat,
}
_MONTHS = {"m": 1, "q": 3, "h": 6, "y": 12}


def read_labelled(content: bytes, kind: str, options: Options, log: Log) -> Columns:
    read: Any = pyreadstat.read_xport if content.startswith(b"HEADER") else _READERS[kind]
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
        if (label := " ".join((about.column_names_to_labels.get(given) or name).split())) != name:
            log.labels[name] = label
        if kind == "stata" and series.dtype.kind in "iuf" and types.get(name) != "number":
            series = _stata_dates(series, about.original_variable_types.get(given) or "")
        if labels and types.get(name) in (None, "category"):
            series = _with_labels(name, series, labels, name in types, log)
            if series.dtype == "category" and about.variable_measure.get(given) == "ordinal":
                series = series.cat.as_ordered()
            labelled += [name] if series.dtype == "category" else []
        columns[name] = pa.chunked_array([pa.array(series, from_pandas=True)])
    if labelled:
        log.note(f"Read {named(labelled)} as categories, by the file's value labels.")
    return typed_columns(columns, types, log)


def _stata_dates(counts: pd.Series, shown_as: str) -> pd.Series:
    """Stata counts periods from 1960, with 52 weeks in every year. Each becomes its first day."""
    if not (found := re.match(r"%-?(?:t([cCdwmqhy])|d)", shown_as)):
        return counts
    unit, values = (found[1] or "d").lower(), counts.fillna(0).to_numpy(np.int64)
    if unit in _MONTHS:
        months = values * _MONTHS[unit] - (12 * 1960 if unit == "y" else 0)
        moments = np.datetime64("1960-01") + months
    elif unit == "w":
        moments = (np.datetime64("1960") + values // 52).astype("M8[D]") + 7 * (values % 52)
    else:
        moments = np.datetime64("1960-01-01", "D" if unit == "d" else "ms") + values
    return pd.Series(moments.astype("M8[us]")).where(counts.notna())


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
