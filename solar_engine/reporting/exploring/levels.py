"""A category's levels, ranked by their effects, in words and in a table."""

import numpy as np
import pandas as pd

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.exploring.units import effect_words, subject
from solar_engine.reporting.predictions import written
from solar_engine.wording import listed

_NAMED = 3  # at each end


def level_sentences(decomposition: Decomposition, name: str, levels: pd.DataFrame) -> list[str]:
    own = levels[levels["is_alone"]]

    def some(found: pd.DataFrame) -> str:
        effects = found["effect"][:_NAMED]
        return listed(f"{level} ({effect_words(decomposition, x)})" for level, x in effects.items())

    ends = {"highest": some(own[own["effect"] > 0]), "lowest": some(own[own["effect"] < 0][::-1])}
    said = "; ".join(f"{end} for {found}" for end, found in ends.items() if found)
    sentences = [
        f"With the other columns held fixed, {subject(decomposition)} is "
        f"{said or 'much the same'}.",
        f"Each {name} is compared with the average.",
    ]
    if name in decomposition.shared:
        sentences.append("One with few rows is pulled towards it.")
        if shared := decomposition.shared[name]:
            sentences.append(f"These effects are what remains after {listed(shared)}.")
    if n_alike := len(levels) - len(own):
        sentences.append(
            f"The model does not tell {n_alike:,} of the {len(levels):,} levels from some others, "
            "so they share an effect and its interval."
        )
    if partners := decomposition.partners(name):
        sentences.append(f"These are averages: the effects depend on {listed(partners, 3)}.")
    return sentences


def level_table(decomposition: Decomposition, levels: pd.DataFrame) -> DisplayTable:
    """The table of ranked levels. If `levels` is a subset, each keeps its rank among all."""
    scale, is_ratio = decomposition.scale, decomposition.scale.is_ratio
    names = {"effect": "Effect", "lower": "Lower", "upper": "Upper"}
    effects = levels[list(names)].to_numpy()
    shown = 100 * np.expm1(effects) if is_ratio else scale.change(decomposition.baseline, effects)
    unit = " (%)" if is_ratio else " (points)" if scale.is_chance else ""
    figures = [name + unit for name in names.values()]
    table = pd.DataFrame({"Rank": levels["rank"], "Level": levels.index})
    table[figures] = shown
    table["Rows"] = levels["rows"]
    if not levels["is_alone"].all():
        table["Shares its effect"] = np.where(levels["is_alone"], "no", "yes")
    show = "{:+z.1f}".format if unit else written
    formats = dict.fromkeys(figures, show)
    return DisplayTable(
        "Ranked levels", table.reset_index(drop=True), formats, blank_means="no interval"
    )
