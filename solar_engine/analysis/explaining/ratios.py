"""Odds, rate and hazard ratios in words: their size, and what they are ratios of."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.design import Design
from solar_engine.wording import capital, quoted, with_article

POINTS_KEY = (
    "The percentage points are the change in the chance for the same step, averaged over the rows."
)
_WIDEST = 1e6
_MOST_DECIMALS = 6


def ratio_of(log_ratio: ArrayLike) -> Floats:
    return np.exp(np.minimum(np.asarray(log_ratio, dtype=float), 700))


def lacks_size(log_ratio: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Mask:
    """Whether a ratio is unfit to print as an estimate, given the logarithms of it and its bounds.

    It is if it lies beyond a million to one, or if its interval runs from no effect to beyond that.
    """
    widest, bounds = math.log(_WIDEST), np.array([lower, upper], dtype=float)
    is_unbounded = (np.abs(bounds).max(axis=0) > widest) & (bounds[0] <= 0) & (bounds[1] >= 0)
    return np.asarray((np.abs(log_ratio) > widest) | is_unbounded)


def ratio_text(ratio: float) -> str:
    """A ratio as text, such as 0.034 or 25.4. One near 1 keeps the digit that sets it apart."""
    if math.isnan(ratio):
        return ""
    if not 1 / _WIDEST <= ratio <= _WIDEST:
        return f"> {_WIDEST:,.0f}" if ratio > 1 else f"< {1 / _WIDEST:f}"
    if ratio >= 9.995:
        return f"{ratio:,.{int(ratio < 99.95)}f}"
    decimals = max(1 - math.floor(math.log10(ratio)), 2)
    if 0.5 * 10**-_MOST_DECIMALS < abs(ratio - 1) < 0.01:
        decimals = -math.floor(math.log10(abs(ratio - 1)))
    return f"{ratio:.{decimals}f}"


def estimate_text(ratio: float) -> str:
    """A ratio as text where it stands without an interval, so that no bound passes for a size."""
    return "too extreme" if ratio > _WIDEST or ratio < 1 / _WIDEST else ratio_text(ratio)


def ratio_words(log_ratio: float) -> str:
    """The ratio that a change in the linear predictor makes, as in ×1.35."""
    return f"×{ratio_text(float(ratio_of(log_ratio)))}"


def points_text(points: float) -> str:
    """Percentage points with their sign and without their unit, as in +21, +2.4 or +0.03."""
    if math.isnan(size := abs(points)):
        return ""
    digits = f"{size:.{0 if size >= 9.95 else 1 if size >= 0.095 else 2}f}"
    return ("+" if points > 0 else "\N{MINUS SIGN}") + digits if float(digits) else "0"


def explained(design: Design) -> str:
    response = quoted(design.response_name)
    if design.plan.choices.event is None:
        return response
    return f"{response}, the time until {quoted(design.event)}"


def multiplied(design: Design) -> str:
    """What a ratio multiplies, as in: the odds of “Attrition = Yes”."""
    return design.family.multiplied(design.plan.choices)


def ratio_key(design: Design) -> str:
    """A sentence on how to read a ratio."""
    words = design.family.words
    meaning = ", and so ".join(filter(None, [words.above_one, words.and_so]))
    ratio = capital(with_article(design.family.ratio))
    return f"{ratio} multiplies {multiplied(design)}: above 1 means {meaning}."
