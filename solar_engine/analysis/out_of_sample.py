"""How well a method predicts rows that it has never seen."""

import numpy as np

from solar_engine.analysis.analysis import Analysis, make_selector
from solar_engine.analysis.results import r_squared
from solar_engine.core.progress import current_listener
from solar_engine.core.splits import folds
from solar_engine.selectors.base import select
from solar_engine.tables.design import Design

N_FOLDS = 5


def out_of_sample_r2(analysis: Analysis, name: str, design: Design) -> float:
    """Cross-validated R², with the preparation and the whole selection repeated in each fold.

    Every method gets the same folds, so that their figures can be compared. The figure is NaN if a
    fold is too small for the method.
    """
    rng = np.random.default_rng([analysis.seed, 1])  # not the stream that the methods draw from
    splits = folds(design.problem, N_FOLDS, rng)
    predictions = np.zeros(len(design.y))
    for index, (train, test) in enumerate(splits.rows()):
        current_listener()(index / N_FOLDS)
        training = design.learnt_from(train)
        try:
            fit, _ = select(make_selector(analysis, name), training.problem)
        except ValueError:
            return np.nan
        predictions[test] = fit.predict(training.encode_rows(design, test))
    return r_squared(design.y, predictions, design.problem.weights * splits.test.any(axis=0))
