"""The sentences beside the index over time, the maps, and the breakdown of one prediction."""

import numpy as np
import pandas as pd

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.periods import Index, carriers_of, dates_of
from solar_engine.analysis.exploring.places import Places
from solar_engine.analysis.predicting.case import Case, as_text
from solar_engine.reporting.exploring.units import effect_words, subject, value_words
from solar_engine.tables.encoding.encoders.indicators import MISSING
from solar_engine.wording import counted, listed

_MOST_STEPS = 10


def index_sentences(decomposition: Decomposition, index: Index) -> list[str]:
    last = index.periods.drop(index.base).iloc[-1]
    effect, lower, upper = (
        effect_words(decomposition, last[x]) for x in ("effect", "lower", "upper")
    )
    sentences = [
        f"For rows that are otherwise alike, {subject(decomposition)} is {effect} in {last.name} "
        f"against {index.base} (95% interval {lower} to {upper}).",
        "The index comes from a refit in which each period has a level of its own.",
        f"The model itself follows time through {listed(index.carriers)}."
        if index.carriers
        else "The model itself has no trend.",
    ]
    if index.n_left_off:
        sentences.append(
            f"{counted(index.n_left_off, 'row is', 'rows are')} left off, for a date that is "
            "missing, far out or in a period with too few rows."
        )
    return sentences


def map_sentences(decomposition: Decomposition, places: Places) -> list[str]:
    low, high = (
        effect_words(decomposition, x) for x in places.spots["place"].quantile([0.05, 0.95])
    )
    sentences = [
        f"Place moves {subject(decomposition)} by {low} to {high}, over the middle 90% of the "
        "dots.",
        f"That adds up the effects of {listed(places.columns)}.",
    ]
    if not places.columns:
        sentences = ["No column of this model describes the place."]
    spot = "in one cell of a grid" if places.is_gridded else "at one position"
    sentences += [
        f"A dot is the mean of the rows {spot}.",
        "A patch of one colour among the residuals is something that the model misses.",
    ]
    if own := [name for name in places.columns if not decomposition.span(name)]:
        sentences.append(f"They are near zero for a whole {own[0]}, since each has its own effect.")
    if places.n_left_off:
        sentences.append(
            f"{counted(places.n_left_off, 'row is', 'rows are')} left off, for a position that is "
            "missing or far from the others."
        )
    return sentences


def case_steps(
    decomposition: Decomposition, case: Case, effects: pd.Series, left: float
) -> pd.Series:
    """The labelled steps from a typical row to one case, with the smallest `effects` as one step.

    `left` is the part of the prediction that belongs to no single column.
    """

    def label(name: str) -> str:
        if name in decomposition.design.plan.choices.computed:  # the case has only its sources
            return name
        return f"{name}: {as_text(case[name], None) or MISSING}"

    count = len(effects) if len(effects) <= _MOST_STEPS + 1 else _MOST_STEPS
    steps = [(label(str(name)), effect) for name, effect in effects[:count].items()]
    if len(rest := effects[count:]):
        steps.append((f"{len(rest):,} other columns", rest.sum()))
    if any(map(decomposition.partners, decomposition.names)):
        steps.append(("Columns in combination", left))
    elif abs(left) > 1e-6 * decomposition.unit:  # the table's own power is not that of its base
        steps.append(("Powers", left))
    return pd.Series([x for _, x in steps], [x for x, _ in steps], dtype=float)


def latest_sentence(decomposition: Decomposition) -> str:
    """A sentence on the latest values of the columns that follow a date, such as a rate.

    The prediction form starts them at mid-period values, which the user could not tell.
    """
    columns = decomposition.design.columns
    for date in dates_of(decomposition.design):
        row = int(np.nanargmax(columns[date].values))
        values = {x: columns[x].values[row] for x in carriers_of(decomposition, date)}
        if settings := [
            f"{x} is {as_text(float(value), None)}"
            for x, value in values.items()
            if columns[x].kind == "number" and not np.isnan(value)
        ]:
            latest = value_words(columns[date], columns[date].values[row])
            return f"Some columns follow {date}. On its last day, {latest}, {listed(settings)}."
    return ""


def case_key(decomposition: Decomposition) -> str:
    key = "Each bar is what this case's value adds, against the average of that column."
    if decomposition.scale.is_ratio:
        key += " The percentages multiply, so the amounts depend on the order of the bars."
    if decomposition.scale.is_chance:
        key += " The amounts are percentage points, and depend on the order of the bars."
    return key
