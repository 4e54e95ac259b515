"""The words and tables of a model that predicts."""

import math

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.ratios import estimate_text, ratio_of
from solar_engine.analysis.predicting.case import Case, Input, as_text
from solar_engine.analysis.predicting.intervals import COVERAGE
from solar_engine.analysis.predicting.models import Model
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.running.results import marked
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.formats import csv_bytes
from solar_engine.wording import capital

_FIGURES = ["prediction", "lower", "upper"]


def model_coefficients(predictor: Predictor, model: Model) -> DisplayTable:
    names = marked(predictor.encoding.terms.labels, model.block_members)
    terms = ["(intercept)", *(names[column] for column in model.fit.columns)]
    values = [model.fit.intercept, *model.fit.coefficients]
    table, family = pd.DataFrame({"Variable": terms, "Coefficient": values}), predictor.scale.family
    if family.ratio:
        table[f"{capital(family.ratio)} per 1"] = np.append(np.nan, ratio_of(values[1:]))
    shown = dict.fromkeys(table.columns[2:], estimate_text) | {"Coefficient": written}
    return DisplayTable("Coefficients", table if family.has_intercept else table[1:], shown)


def prediction_table(predictions: pd.DataFrame) -> DisplayTable:
    """The predictions, bounds and flags that `Predictor.predict` added to the user's rows."""
    return DisplayTable(
        "Predictions", predictions[[*_FIGURES, "flags"]], dict.fromkeys(_FIGURES, written)
    )


def as_given(rows: pd.DataFrame) -> pd.DataFrame:
    """The user's own columns for the screen: no exponents, and no time on a plain date."""
    shown = rows.copy()
    for name, cells in rows.items():
        if cells.dtype.kind == "M":
            shown[name] = cells.astype(str).where(cells.notna())
        elif cells.dtype.kind == "f":
            shown[name] = cells.map(_unrounded, na_action="ignore")
    return shown


def written(value: float, unit: float | None = None) -> str:
    """A number to four digits, or to the second digit of `unit`; seldom with an exponent."""
    if not (value == 0 or 1e-15 < abs(value) < 1e21):
        return f"{value:.3g}"
    if unit and math.isfinite(unit):
        places = 1 - math.floor(math.log10(unit))
    else:
        places = max(3 - math.floor(math.log10(abs(value))), 0) if value else 0
    return f"{round(value, places):z,.{max(places, 0)}f}"


def chance_text(percent: float) -> str:
    """A chance in per cent, never rounded to 0% or 100%, as no model is certain."""
    if not 0.1 <= percent <= 99.9:
        return "< 0.1%" if percent < 1 else "> 99.9%"
    return f"{percent:.{0 if 9.95 <= percent <= 90.05 else 1}f}%"


def rounded_prediction(result: pd.Series, *, is_chance: bool = False) -> list[str]:
    """The prediction and its bounds, to a hundredth or so of the interval's shorter side."""
    if is_chance:
        return [chance_text(100 * result[name]) for name in _FIGURES]
    return [written(float(result[name]), rounding_unit(result)) for name in _FIGURES]


def rounding_unit(result: pd.Series) -> float | None:
    middle, lower, upper = (float(result[name]) for name in _FIGURES)
    sides = [side for side in (middle - lower, upper - middle) if side > 1e-9 * abs(middle)]
    return min(sides) / 10 if sides else None


def interval_sentence(lower: str, upper: str, model: Model) -> str:
    if model.confidence:
        return (
            f"{COVERAGE:.0%} confidence interval: {lower} to {upper}. It ignores the selection, "
            "so it is too narrow."
        )
    if "nan" in (lower, upper):
        return "The model fits its rows exactly, so it has no interval."
    is_honest = model.calibration and model.calibration.repeats_selection
    caveat = "" if is_honest else " It ignores the selection, so it is too narrow."
    return f"{COVERAGE:.0%} prediction interval: {lower} to {upper}.{caveat}"


def prediction_label(predictor: Predictor, case: Case) -> str:
    label, horizon = f"Predicted {predictor.predicted}", predictor.horizon
    if horizon is None:
        return label
    if horizon.column in predictor.formulas.computed:
        return f"{label}, for this case's {horizon.column}"
    value = as_text(case[horizon.column], None)
    if horizon.is_time:
        return f"{label}, until {predictor.response} = {value}"
    return f"{label}, for {horizon.column} = {value}"


def flag_sentence(flags: str) -> str:
    return f"Take care: {flags}." if flags else ""


def fitted_range(field: Input) -> str:
    low, high = (_unrounded(x) if isinstance(x, float) else str(x) for x in field.choices)
    return f"The fitted rows run from {low} to {high}."


def template(predictor: Predictor, case: Case) -> bytes:
    """A CSV file of the needed columns and this case, with the fitted file's decimal mark."""
    decimal = predictor.habits["decimal"] or "."
    row = {name: x if isinstance(x, float) else as_text(x, decimal) for name, x in case.items()}
    return csv_bytes(
        pd.DataFrame([row]),
        sep=";" if decimal == "," else ",",
        float_format=lambda value: as_text(float(value), decimal),
    )


def _unrounded(value: float) -> str:
    return np.format_float_positional(value, 10, fractional=False, trim="-")
