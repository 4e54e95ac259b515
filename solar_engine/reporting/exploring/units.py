"""Effects and values as the user would say them."""

import numpy as np

from solar_engine.analysis.exploring.parts import Parts
from solar_engine.analysis.scale import Scale
from solar_engine.reporting.effects import change_words, rounded
from solar_engine.tables.columns import Column, date_text

_PLAIN = Scale(is_logged=False)


def response_name(parts: Parts) -> str:
    return parts.design.plan.choices.target


def level_words(parts: Parts, effect: float = 0.0) -> str:
    """The response of the average row, with this effect added."""
    return to_suit(float(parts.scale.response(parts.baseline + effect)), parts.spread)


def effect_words(parts: Parts, effect: float) -> str:
    """A percentage; or else what it adds to the average row."""
    if np.isnan(effect):
        return ""
    if parts.scale.is_ratio:
        return change_words(parts.scale, effect)
    return change_words(_PLAIN, float(parts.scale.change(parts.baseline, effect)))


def value_words(column: Column, value: float) -> str:
    if column.kind == "date":
        return date_text(value)
    if float(value).is_integer() and abs(value) < 10_000:  # a count, or a year
        return f"{value:.0f}"
    return to_suit(value, float(np.ptp(np.quantile(column.present, [0.05, 0.95]))))


def to_suit(value: float, spread: float) -> str:
    """Three digits; or more, where the values differ only in later ones, as latitudes do."""
    extra = np.log10(abs(value) / spread) if abs(value) > spread > 0 else 0
    return rounded(value, 3 + int(min(extra, 12)))
