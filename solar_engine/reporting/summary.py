"""The results in a few plain sentences."""

from solar_engine.analysis.results import Results
from solar_engine.reporting.tables import VARIABLE, VOTES, comparison
from solar_engine.wording import counted, listed, quoted

_MOST_NAMED = 12

EMPTY_MODEL = (
    "That is a finding, not a fault: no variable helped reliably enough to predict the response "
    "better than its mean. Effects that are weak, or not linear, may still exist."
)


def summarize(results: Results) -> list[str]:
    """The headline first, then what qualifies it."""
    models = list(results.methods.values())
    table = comparison(models)
    response = quoted(results.design.response)
    if table.empty:
        return [f"No variable was selected to explain {response}.", EMPTY_MODEL]

    offered = counted(len(results.design.names), "variable")
    selecting = [model for model in models if model.selected]
    agreed = table.loc[table[VOTES] == len(selecting), VARIABLE]
    if agreed.empty:
        sentences = [f"The methods agree on none of the {offered} for explaining {response}."]
    else:
        if len(selecting) == 1:
            who = f"{selecting[0].label} selects"
        elif len(selecting) == len(models) > 2:
            who = f"All {len(models)} methods agree on"
        else:
            who = f"{listed(model.label for model in selecting)} agree on"
        names = listed(agreed, _MOST_NAMED)
        sentences = [f"{who} {len(agreed):,} of the {offered} for explaining {response}: {names}."]

    coefficients = table[[model.label for model in models]]
    flipped = table.loc[(coefficients > 0).any(axis=1) & (coefficients < 0).any(axis=1), VARIABLE]
    if len(flipped):
        sentences.append(f"They differ on the direction of the effect of {listed(flipped, 4)}.")
    if disputed := len(table) - len(agreed):
        sentences.append(
            f"Only some methods select {counted(disputed, 'other variable')}: weaker evidence."
        )
    if empty := [model.label for model in models if not model.selected]:
        sentences.append(
            f"{listed(empty)} selected nothing. That is a finding, not a fault: no variable was "
            "reliable enough by that standard, so treat the other selections with caution."
        )
    sentences.append(
        "A selected variable helps to predict the response. It need not cause it, and it may be "
        "standing in for a close correlate."
    )
    return sentences
