"""The tables of a model that predicts."""

import pandas as pd

from solar_engine.analysis.models import Model
from solar_engine.analysis.predictor import Predictor
from solar_engine.analysis.results import marked
from solar_engine.reporting.sheet import Sheet


def model_coefficients(predictor: Predictor, model: Model) -> Sheet:
    names = marked(predictor.encoding.terms.labels, model.block_members)
    terms = ["(intercept)", *(names[column] for column in model.fit.columns)]
    values = [model.fit.intercept, *model.fit.coefficients]
    return Sheet("Coefficients", pd.DataFrame({"Variable": terms, "Coefficient": values}))


def prediction_table(predictions: pd.DataFrame) -> Sheet:
    """What `Predictor.predict` added to the user's own columns."""
    return Sheet("Predictions", predictions[["prediction", "lower", "upper", "flags"]])
