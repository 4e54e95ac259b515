"""Changes of the model's shape that the data speak for. They are offered, and never applied."""

from dataclasses import replace

import pandas as pd

from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import Results
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.analysis.validating.verdict import WORTH_SAYING, is_clearly_better
from solar_engine.errors import InputError
from solar_engine.messages import Message, Remedy
from solar_engine.tables.design import prepare
from solar_engine.tables.study.choices import EVERY

_ROWS_A_CURVE = 10  # with fewer, the trial would take long and prove nothing


def curve_offers(
    analysis: Analysis, frame: pd.DataFrame, results: Results, unseen: CrossValidation
) -> list[Message]:
    """A hint to allow curves, if they clearly improve the leading method's cross-validated fit.

    The method is run again in the same folds, with a curve allowed in every column.
    """
    design, name = results.design, results.lead.key
    n_numeric = sum(encoder.kind != "category" for encoder in design.encoding.encoders)
    if EVERY in analysis.curves or not 0 < _ROWS_A_CURVE * n_numeric <= len(design.y):
        return []
    curved = replace(analysis, curves=[*analysis.curves, EVERY])
    try:
        trial = prepare(frame, curved)
    except InputError:  # the spline columns would make the table too large
        return []
    if trial.names == design.names:
        return []
    with_curves = CrossValidation(curved, trial)
    for rows in (unseen, with_curves):
        rows.work_out([name])
    before, after = unseen.r2[name], with_curves.r2[name]
    if not after >= max(before, 0) + WORTH_SAYING or name not in unseen.predictions:
        return []
    predictions = with_curves.predictions[name], unseen.predictions[name]
    if not is_clearly_better(design.as_given, *predictions):
        return []
    r2 = design.family.words.r2
    fit = "fit" if design.family.is_least_squares else r2
    return [
        Message.hint(
            "curves-would-help",
            f"Curves would raise the {fit} on unseen rows from {before:z.1%} to {after:.1%}.",
            f"That is {results.lead.label}'s {r2}, if each numeric column may bend. A column stays "
            "straight unless the data ask for a curve.",
            [Remedy("Allow curves", add={"curves": [EVERY]})],
        )
    ]
