"""A figure about a term that Solar lacks, whole in one file."""

import numpy as np

from solar_engine.analysis.explaining.figure import TermFigure, by_column


def correlations(table, model):
    return np.corrcoef(model.design.X.T, model.design.y)[-1, :-1]


CORRELATION = TermFigure(
    "correlation", "Plain r", "Its correlation with the response.", "share", by_column(correlations)
)
