"""The fields of each record in the file. They keep their names when the code's change."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.predicting.confidence import Confidence
from solar_engine.analysis.predicting.intervals import Calibration
from solar_engine.analysis.predicting.models import Model
from solar_engine.analysis.predicting.sources import Source
from solar_engine.families.horizon import Baseline, Horizon
from solar_engine.problem.fits import LinearFit
from solar_engine.selectors.evidence import Frequencies, PValues, StabilityPath, TuningCurve
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.encoding.encoders.curve import Curve
from solar_engine.tables.encoding.encoders.derived import Derived
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.encoding.encoders.scored import Scored
from solar_engine.tables.encoding.encoders.shrunk import Shrunk
from solar_engine.tables.encoding.imputation.imputer import Imputer
from solar_engine.tables.encoding.imputation.shared import SharedValues

_ATTRIBUTES = {"groups": "leaders"}  # the fields that the code calls by another name
# A record's type, its class, and its fields as name:kind. `_read_field` explains the kinds.
# A field that earlier files lack is written name:kind? and then takes its class's default.
_RECORDS: dict[str, tuple[type, str]] = {
    "quantity": (
        Quantity,
        "column:text fill:number is_logged:flag first_date:number floor:number? ceiling:number?",
    ),
    "indicators": (Indicators, "column:text reference:text levels:texts pooled:texts"),
    "absorbed": (Absorbed, "column:text levels:texts"),
    "shrunk": (Shrunk, "column:text levels:texts"),
    "derived": (Derived, "kind:text parents:parents"),
    "filler": (
        Imputer,
        "columns:columns n_filled:count means:numbers scales:numbers covariances:matrix",
    ),
    "shared": (SharedValues, "column:column category:text values:numbers"),
    "fit": (LinearFit, "columns:columns coefficients:numbers intercept:number"),
    "model": (
        Model,
        "label:text fit:record r2:number means:numbers whitening:matrix variance:number "
        "calibration:record? level_effects:numbers? block_members:columns? "
        "level_leverages:numbers? confidence:record?",
    ),
    "confidence": (Confidence, "root:matrix baseline:record"),
    "baseline": (Baseline, "times:numbers log_hazards:numbers variances:numbers centres:matrix"),
    "source": (Source, "kind:text levels:texts quantiles:numbers"),
    "horizon": (Horizon, "column:text typical:number low:number high:number"),
    "calibration": (
        Calibration,
        "knots:numbers log_scales:numbers lower:number upper:number n_errors:count "
        "repeats_selection:flag is_weighted:flag is_never_negative:flag",
    ),
    "l0_path": (
        L0Path,
        "scores:numbers ranking:columns orders:orders n_stages:count groups:columns sizes:counts "
        "errors:numbers size:count standard_errors:numbers block_members:columns? "
        "is_of_residuals:flag?",
    ),
    "frequencies": (Frequencies, "counts:column_counts n_resamples:count threshold:number"),
    "stability_path": (
        StabilityPath,
        "counts:column_counts n_resamples:count threshold:number orders:orders most:count "
        "n_candidates:count",
    ),
    "penalty_path": (
        PenaltyPath,
        "alphas:numbers columns:columns coefficients:matrix errors:numbers standard_errors:numbers "
        "rule:text l1_ratio:number",
    ),
    "tuning_curve": (
        TuningCurve,
        "tuned:text values:numbers criterion:text scores:numbers chosen:count "
        "standard_errors:numbers",
    ),
    "p_values": (PValues, "adjusted:numbers level:number"),
}
_RECORDS["curve"] = (Curve, f"{_RECORDS['quantity'][1]} knots:numbers heights:matrix")
_RECORDS["scored"] = (Scored, f"{_RECORDS['quantity'][1]} levels:texts")
_TYPES = {record: name for name, (record, _) in _RECORDS.items()}


def to_json(value: Any) -> Any:
    """A value as JSON types. Numbers that JSON lacks become "nan", "inf" and "-inf"."""
    if type(value) in _TYPES:
        names = [field.split(":")[0] for field in _RECORDS[_TYPES[type(value)]][1].split()]
        return {"type": _TYPES[type(value)]} | {
            name: to_json(getattr(value, _ATTRIBUTES.get(name, name))) for name in names
        }
    if isinstance(value, pd.DataFrame):
        return to_json({"index": list(value.index), "columns": value.to_dict("list")})
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else to_json(value.tolist())
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    return str(value) if isinstance(value, float) and not np.isfinite(value) else value


def read_record(record: Mapping[str, Any] | None, n_columns: int) -> Any:
    """The object that a typed record stands for. Column numbers are checked, as no kernel does."""
    if record is None:
        return None
    build, fields = _RECORDS[record["type"]]
    pairs = (field.split(":") for field in fields.split())
    return build(
        **{
            _ATTRIBUTES.get(name, name): _read_field(record[name], kind.rstrip("?"), n_columns)
            for name, kind in pairs
            if name in record or not kind.endswith("?")
        }
    )


def _read_field(value: Any, kind: str, n_columns: int) -> Any:
    if value is None:
        return None
    if kind in ("counts", "column_counts", "columns", "parents"):
        numbers = np.array(value, dtype=np.intp).reshape(len(value))
        is_beyond = kind in ("columns", "parents") and np.any(numbers >= n_columns)
        if (
            np.any(numbers < 0)
            or is_beyond
            or (kind == "column_counts" and len(numbers) != n_columns)
        ):
            raise ValueError("a column number is out of range")
        return tuple(numbers.tolist()) if kind == "parents" else numbers
    match kind:
        case "record":
            return read_record(value, n_columns)
        case "column":
            return int(_read_field([value], "columns", n_columns)[0])
        case "orders":
            return [_read_field(order, "columns", n_columns) for order in value]
        case "texts":
            return [_read_field(item, "text", n_columns) for item in value]
        case "numbers":
            return np.array(value, dtype=float).reshape(len(value))
        case "matrix":
            return np.array(value, dtype=float).reshape(len(value), len(value[0]) if value else 0)
    return {"text": str, "number": float, "count": int, "flag": bool}[kind](value)
