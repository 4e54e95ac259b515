"""How well a method predicts rows that it has never seen."""

import numpy as np

from solar_engine.analysis.analysis import Analysis, fit_method
from solar_engine.analysis.results import r_squared
from solar_engine.core.progress import current_listener
from solar_engine.core.splits import folds
from solar_engine.tables.design import Design

N_FOLDS = 5


def out_of_sample_r2(analysis: Analysis, name: str, design: Design) -> float:
    """Cross-validated R², with the preparation and the whole selection repeated in each fold.

    Every method gets the same folds, so that their figures can be compared.
    """
    rng = np.random.default_rng([analysis.seed, 1])  # not the stream that the methods draw from
    predictions = np.empty(len(design.y))
    for index, (train, test) in enumerate(folds(design.problem, N_FOLDS, rng)):
        current_listener()(index / N_FOLDS)
        training = design.learnt_from(train)
        model = fit_method(analysis, name, training)
        predictions[test] = model.predict(training.encode_rows(design, test))
    return r_squared(design.y, predictions)
