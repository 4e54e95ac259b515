"""What a vector of R means, by its class and its other attributes."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from solar_engine.runtime.arrays import Floats
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.cells.unit_sizes import DAY
from solar_engine.tables.reading.stored.r_objects import (
    INTEGER,
    LOGICAL,
    MISSING_INTEGER,
    REAL,
    TEXT,
    RObject,
    by_name,
)
from solar_engine.tables.reading.stored.variables import Variable, timestamps

_UNITS = {"secs": "seconds", "mins": "minutes"}


def variable_of(vector: RObject, n_rows: int) -> Variable:
    """An R vector as a variable, which has no values unless it is a column of `n_rows` cells."""
    try:
        values = _values(vector)
        if values is None or len(values) != n_rows:
            return Variable(None)
        labels = vector.attributes.get("labels") or vector["value.labels"]
        codes = _plain(labels).to_pylist() if labels.kind in (INTEGER, REAL, TEXT) else []
        variable = Variable(
            values,
            label=" ".join(filter(None, texts_of(vector["label"]))),
            value_labels={
                code: text or ""
                for code, text in zip(codes, texts_of(labels["names"]), strict=False)
                if code is not None  # haven labels its kinds of missing value too
            },
            duration_unit=_duration_unit(vector),
        )
        return _without_declared(variable, vector)
    except (ValueError, LookupError, TypeError):  # attributes that do not fit the class
        return Variable(None)


def classes_of(found: RObject) -> set[str | None]:
    return {*texts_of(found["class"]), *texts_of(found[".S3Class"])}


def texts_of(vector: RObject) -> list[str | None]:
    if vector.kind != TEXT:
        return []
    if isinstance(vector.values, list):
        return vector.values
    return [None if np.isnan(x) else f"{x:.15g}" for x in _floats(vector)]


def _values(vector: RObject) -> pa.Array | None:
    classes = classes_of(vector)
    if "POSIXlt" in classes:
        return _clock_times(by_name(vector))
    # A period of lubridate has only its seconds in the vector.
    if vector.kind not in (LOGICAL, INTEGER, REAL, TEXT) or "Period" in classes:
        return None
    if "factor" in classes:
        levels = pa.array([x or "" for x in texts_of(vector["levels"])], pa.large_string())
        codes = pa.array(_floats(vector) - 1, from_pandas=True).cast(pa.int32())
        return pa.DictionaryArray.from_arrays(codes, levels, ordered="ordered" in classes)
    if "integer64" in classes:  # kept in the bits of a float
        whole = np.asarray(vector.values).view(np.int64)
        known = whole != np.iinfo(np.int64).min
        exact = pa.array(whole, mask=~known)
        # As text, an identifier that a float would round is known for one.
        return exact.cast(pa.string()) if (np.abs(whole[known]) > 2**53).any() else exact
    if "Date" in classes:
        return timestamps(DAY * _floats(vector))
    if "POSIXct" in classes:
        is_utc = texts_of(vector["tzone"])[:1] in (["UTC"], ["GMT"])
        return timestamps(_floats(vector)).cast(pa.timestamp("us", None if is_utc else "UTC"))
    return _plain(vector)


def _plain(vector: RObject) -> pa.Array:
    if vector.kind == TEXT:
        return pa.array(texts_of(vector), pa.large_string())
    numbers = pa.array(_floats(vector), from_pandas=True)
    return numbers.cast({LOGICAL: pa.bool_(), INTEGER: pa.int32()}.get(vector.kind, pa.float64()))


def _floats(vector: RObject) -> Floats:
    if isinstance(values := vector.values, range):
        check_size(len(values), 1)
        return np.arange(values.start, values.stop, values.step, dtype=float)
    missing = values == MISSING_INTEGER if values.dtype == np.int32 else np.isnan(values)
    return np.where(missing, np.nan, values)  # R's NA is a NaN that makes arithmetic warn


def _clock_times(parts: dict[str, RObject]) -> pa.Array:
    year, month, day, hour, minute, second = (
        _floats(parts[name]) for name in ("year", "mon", "mday", "hour", "min", "sec")
    )
    months = 12 * (year - 70) + month
    first = np.nan_to_num(months).astype(np.int64).astype("M8[M]").astype("M8[s]").astype(float)
    seconds = first + DAY * (day - 1) + 3600 * hour + 60 * minute + second
    return timestamps(np.where(np.isnan(months), np.nan, seconds))


def _duration_unit(vector: RObject) -> str | None:
    classes = classes_of(vector)
    if "difftime" in classes:
        unit = str(texts_of(vector["units"])[0])
        return _UNITS.get(unit, unit)
    return "seconds" if classes & {"ITime", "Duration", "Interval"} else None


def _without_declared(variable: Variable, vector: RObject) -> Variable:
    """Empty the codes that haven lists beside a vector as declared missing in an SPSS file."""
    if not {"na_values", "na_range"} & vector.attributes.keys():
        return variable
    values = _plain(vector).to_pandas()
    declared = values.isin(vector["na_values"].values)
    if len(bounds := vector["na_range"].values):
        declared |= values.between(*bounds)
    return replace(variable, values=pa.array(values.mask(declared)), declares_missing=True)
