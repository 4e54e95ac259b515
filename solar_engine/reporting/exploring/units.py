"""Effects and values as text, in the units of the user's own columns."""

import numpy as np

from solar_engine.analysis.explaining.effects import change_words
from solar_engine.analysis.explaining.ratios import points_text
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.predicting.scale import Scale
from solar_engine.columns import Column, date_text
from solar_engine.reporting.predictions import chance_text
from solar_engine.wording import rounded

_PLAIN = Scale(is_logged=False)


def response_name(decomposition: Decomposition) -> str:
    design, choices = decomposition.design, decomposition.design.plan.choices
    if not decomposition.scale.is_chance:
        return f"{choices.target} per {choices.exposure}" if choices.exposure else choices.target
    by = (
        ""
        if decomposition.time is None
        else f" by {choices.target} = {rounded(decomposition.time, 6)}"
    )
    return f"chance of {design.event or 'the event'}{by}"


def subject(decomposition: Decomposition) -> str:
    """The response's name as the subject of a sentence, with "the" before a chance."""
    return (
        f"the {response_name(decomposition)}"
        if decomposition.scale.is_chance
        else response_name(decomposition)
    )


def axis_title(decomposition: Decomposition) -> str:
    return "Chance (%)" if decomposition.scale.is_chance else response_name(decomposition)


def level_words(decomposition: Decomposition, effect: float = 0.0) -> str:
    """The average row's predicted response as text, with `effect` added to its linear predictor."""
    level = float(decomposition.scale.response(decomposition.baseline + effect))
    return (
        chance_text(level)
        if decomposition.scale.is_chance
        else rounded_to_spread(level, decomposition.spread)
    )


def effect_words(decomposition: Decomposition, effect: float) -> str:
    """An effect as text: a percentage if it multiplies, or else what it adds to the average row."""
    if np.isnan(effect):
        return ""
    if decomposition.scale.is_ratio:
        return change_words(decomposition.scale, effect)
    change = float(decomposition.scale.change(decomposition.baseline, effect))
    return (
        f"{points_text(change)} points"
        if decomposition.scale.is_chance
        else change_words(_PLAIN, change)
    )


def value_words(column: Column, value: float) -> str:
    if column.kind == "date":
        return date_text(value)
    if float(value).is_integer() and abs(value) < 10_000:  # a count, or a year
        return f"{value:.0f}"
    return rounded_to_spread(value, float(np.ptp(np.quantile(column.present, [0.05, 0.95]))))


def rounded_to_spread(value: float, spread: float) -> str:
    """A value to three digits, or more if its `spread` is in later ones, as with latitudes."""
    extra = np.log10(abs(value) / spread) if abs(value) > spread > 0 else 0
    return rounded(value, 3 + int(min(extra, 12)))
