"""The results in a few plain sentences."""

import numpy as np
import pandas as pd

from solar_engine.analysis.registry import RECOMMENDED
from solar_engine.analysis.results import MethodResult, Results
from solar_engine.analysis.stability import Stability
from solar_engine.reporting.tables import VARIABLE, VOTES, comparison
from solar_engine.wording import counted, listed, quoted

_MOST_NAMED = 12
_STEADY = 0.8

EMPTY_MODEL = (
    "That is a finding, not a fault: no variable helped reliably enough to predict the response "
    "better than its mean. Effects that are weak, or not linear, may still exist."
)


def summarize(results: Results) -> list[str]:
    """The headline first, then what qualifies it. Controls are no finding, and stay out."""
    design, models = results.design, list(results.methods.values())
    controls = [design.names[column] for column in design.problem.controls]
    table = comparison(models).table
    for model in models:  # a member of a block is not found by itself
        table.loc[table[VARIABLE].isin(model.block_only), model.label] = np.nan
    table = table[~table[VARIABLE].isin(controls) & (table[VOTES] > 0)]
    goal = f"explaining {quoted(design.response)}"
    apart = (
        [
            "That is apart from the controls, which every model has: "
            f"{listed(design.described(controls))}."
        ]
        if controls
        else []
    )
    if table.empty:
        return [f"No variable was selected for {goal}.", *apart, EMPTY_MODEL]

    def found(who: str, names: pd.Series, scope: str = "") -> str:
        if names.empty:
            return f"{who} none{scope}."
        return f"{who} {len(names):,}{scope}: {listed(design.described(names), _MOST_NAMED)}."

    scope = f" of the {counted(len(design.names) - len(controls), 'variable')} for {goal}"
    selecting = [model for model in models if table[model.label].notna().any()]
    agreed = table.loc[table[VOTES] == len(selecting), VARIABLE]
    everyone = f"All {len(models)} methods" if len(selecting) == len(models) > 2 else ""
    everyone = everyone or listed(model.label for model in selecting)
    lead = selecting[0] if len(selecting) == 1 else results.methods.get(RECOMMENDED)
    if lead is None or lead not in selecting:
        sentences = [found(f"{everyone} agree on", agreed, scope)]
    else:
        own = table.loc[table[lead.label].notna(), VARIABLE]
        sentences = [found(f"{lead.label} selects", own, scope)]
        if len(selecting) > 1 and len(agreed) == len(own):
            sentences.append(f"{everyone} agree on {'it' if len(own) == 1 else 'these'}.")
        elif len(selecting) > 1 and len(agreed) > _MOST_NAMED:
            sentences.append(f"{everyone} agree on {len(agreed):,} of them.")
        elif len(selecting) > 1:
            sentences.append(found(f"{everyone} agree on", agreed, " of them"))

    sentences[1:1] = [*apart, *(_block_sentence(model) for model in models if model.block_only)]
    coefficients = table[[model.label for model in models]]
    flipped = table.loc[(coefficients > 0).any(axis=1) & (coefficients < 0).any(axis=1), VARIABLE]
    if len(flipped):
        sentences.append(
            f"They differ on the direction of the effect of {listed(design.described(flipped), 4)}."
        )
    if disputed := len(table) - len(agreed):
        sentences.append(
            f"Only some methods select {counted(disputed, 'other variable')}: weaker evidence."
        )
    if empty := [model.label for model in models if model not in selecting]:
        sentences.append(
            f"{listed(empty)} selected nothing. That is a finding, not a fault: no variable was "
            "reliable enough by that standard, so treat the other selections with caution."
        )
    sentences.append(
        "A selected variable helps to predict the response. It need not cause it, and it may be "
        "standing in for a close correlate."
    )
    return sentences


def _block_sentence(model: MethodResult) -> str:
    return (
        f"{model.label}'s model also has {len(model.block_only):,} more only as members of a "
        f"correlated block: {listed(model.design.described(model.block_only))}. An effect seems to "
        "be spread over that block, and the data cannot say which of its members matter."
    )


def summarize_stability(model: MethodResult, stability: Stability) -> str:
    selected, sizes = model.fit.columns, stability.sizes_over_seeds
    low, high = min(sizes), max(sizes)
    if low == high == len(selected) and all(stability.over_seeds.shares[selected] == 1):
        seeds = f"All {len(sizes)} other seeds give the same selection."
    else:
        count = counted(high, "variable") if low == high else f"{low} to {high} variables"
        seeds = f"The seed matters: other seeds select {count}, and not always the same ones."
    if len(selected) == 0:
        return seeds
    steady = int(sum(stability.over_rows.shares[selected] >= _STEADY))
    return (
        f"{seeds} Of the {len(selected)} selected, {steady} {'is' if steady == 1 else 'are'} "
        f"selected again in at least {_STEADY:.0%} of the resamples."
    )
