"""One plain sentence on each column's effect."""

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.effects import shape_words
from solar_engine.analysis.explaining.ratios import estimate_text, ratio_of
from solar_engine.analysis.explaining.steps import round_step
from solar_engine.analysis.exploring.bands import is_penalised
from solar_engine.analysis.exploring.curves import effect_at, n_bins
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.levels import ranked_levels
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.exploring.units import (
    effect_words,
    level_words,
    response_name,
    value_words,
)
from solar_engine.wording import listed, rounded

NOTHING = "This model selected nothing, so it has no effects to draw."
AS_GIVEN = (
    "The 95% intervals take the model as given: they ignore how its variables were chosen. "
    "An effect need not be a cause."
)
_PENALISED = (
    "This model is penalised, which pulls its effects towards zero, while the intervals are those "
    "of a fit without the penalty."
)


def effects_key(decomposition: Decomposition) -> str:
    """Sentences on how to read the charts of effects."""
    dots = "means of the rows" if n_bins(decomposition) else "the rows"
    return (
        f"Each chart moves one column of a typical row, whose {response_name(decomposition)} is "
        f"{level_words(decomposition)}. The dots are {dots}, adjusted for the other columns. "
        f"{caveat(decomposition)}"
    )


def caveat(decomposition: Decomposition) -> str:
    return f"{AS_GIVEN} {_PENALISED}" if is_penalised(decomposition) else AS_GIVEN


def effect_sentence(decomposition: Decomposition, name: str) -> str:
    design = decomposition.design
    is_category = design.columns[name].kind == "category"
    sentences = [
        _of_levels(decomposition, name) if is_category else _of_a_quantity(decomposition, name)
    ]
    if partners := decomposition.partners(name):
        sentences.append(f"That is on average: it depends on {listed(partners, 3)}.")
    if name in design.plan.choices.keep:
        sentences.append("It is a control.")
    if np.isin(decomposition.span(name), decomposition.model.block_members).any():
        sentences.append("The data cannot tell its effect from those of its correlates.")
    return " ".join(sentences)


def effect_table(decomposition: Decomposition, names: list[str]) -> DisplayTable:
    sentences = [effect_sentence(decomposition, name) for name in names]
    return DisplayTable("Effects in words", pd.DataFrame({"Variable": names, "Effect": sentences}))


def _of_levels(decomposition: Decomposition, name: str) -> str:
    """A sentence on a category's effect: one level against the other, or the range of many."""
    levels = ranked_levels(decomposition, name)
    if len(levels) == 2:
        change = _change(decomposition, levels["effect"].iloc[0] - levels["effect"].iloc[1])
        return f"{levels.index[0]} instead of {levels.index[1]}: {change}."

    def end(effect: float) -> str:
        names = levels.index[levels["effect"] == effect]
        others = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
        return f"{effect_words(decomposition, effect)} for {names[0]}{others}"

    return f"From {end(levels['effect'].min())} to {end(levels['effect'].max())}."


def _of_a_quantity(decomposition: Decomposition, name: str) -> str:
    """A sentence on the effect of a round step in a number or date, from the median if curved."""
    column, term = decomposition.design.columns[name], decomposition.design.encoding.term_of(name)
    encoder, line = term.learnt, term.span[0]
    step, per = round_step(decomposition.design.X[:, line], encoder)
    low, start, high = np.quantile(column.present, [0.05, 0.5, 0.95], method="nearest")
    if len(ends := np.unique(column.present)) == 2:
        change = _change(decomposition, np.diff(effect_at(decomposition, name, ends))[0])
        return (
            f"{value_words(column, ends[1])} instead of {value_words(column, ends[0])}: {change}."
        )
    unit = per.removeprefix("per ")
    if encoder.kind == "date":
        lead = f"{unit if unit[0].isdigit() else 'One ' + unit} later"
    elif encoder.is_logged:
        lead = f"Twice the {name}" if unit == "doubling" else f"{unit} {name}"
    else:
        lead = f"{'One' if step == 1 else rounded(step, 3)} more {name}"
    is_curved = (
        decomposition.model.is_curved(term) or {line} in decomposition.model.factors.values()
    )
    if not is_curved:
        moved = decomposition.contrasts(name, np.outer([0, step], np.eye(len(term.span))[0]))
        effect = np.diff(moved @ decomposition.model.fit.coefficients)[0]
        return f"{lead}: {_change(decomposition, effect)}."
    end = start * np.exp(step) if encoder.is_logged else start + step
    change = _change(
        decomposition, np.diff(effect_at(decomposition, name, np.array([start, end])))[0]
    )
    low, high = (low, high) if low < high else ends[[0, -1]]
    heights = effect_at(decomposition, name, np.linspace(low, high, 101))
    whole = f"it {shape_words(heights)}".replace("it flat", "it is flat")
    if whole in ("it rises", "it falls"):
        whole = f"{effect_words(decomposition, heights[-1] - heights[0])} in all"
    first, middle, last = (value_words(column, x) for x in (low, start, high))
    return f"{lead}, from {middle}: {change}. From {first} to {last}, {whole}."


def _change(decomposition: Decomposition, effect: float) -> str:
    """An effect on the linear predictor, worded as a change in the response."""
    words, response = effect_words(decomposition, effect), response_name(decomposition)
    if decomposition.scale.is_chance:
        ratio = decomposition.design.family.ratio
        return f"{ratio} {estimate_text(float(ratio_of(effect)))}, or {words} for a typical row"
    if not decomposition.scale.is_ratio:
        return f"{words} in {response}"
    amount = rounded(abs(float(decomposition.scale.change(decomposition.baseline, effect))), 2)
    return f"{words}, about {amount}{' less' if effect < 0 else ''} at a typical {response}"
