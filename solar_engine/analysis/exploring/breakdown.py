"""One case's prediction, as the average row's plus what each of its values adds."""

import numpy as np
import pandas as pd

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.predicting.case import Case, frame_of
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.tables.encoding.new_rows import encode_new_rows


def breakdown(
    decomposition: Decomposition, predictor: Predictor, case: Case
) -> tuple[pd.Series, float]:
    """Each column's effect on one case, the largest first, and what interactions add to them."""
    model, frame = predictor.model(decomposition.model.key), frame_of([case])
    columns = predictor.columns_for(frame, model)[0]
    X, levels, *_ = encode_new_rows(columns, predictor.encoding, predictor.ranges, columns)
    effects = pd.Series(
        {x: decomposition.effect(x, X, levels)[0] for x in decomposition.names}, dtype=float
    )
    whole = decomposition.model.fit.predict(X)[0] + decomposition.level_effects[levels].sum()
    left = whole - decomposition.baseline - effects.sum()
    if (horizon := predictor.horizon) and (confidence := model.confidence):
        own = horizon.read(predictor.horizons(frame, model))[0]
        shift = confidence.bounds(np.zeros(1), X[:, decomposition.model.fit.columns], own)[0, 0]
        if not np.isclose(shift, decomposition.scale.log_hazard):
            effects[horizon.column] = shift - decomposition.scale.log_hazard
    return effects.iloc[np.argsort(-effects.abs().to_numpy(), kind="stable")], float(left)
