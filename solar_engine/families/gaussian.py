"""A numeric outcome, fitted by least squares."""

import numpy as np

from solar_engine.families.family import Family
from solar_engine.runtime.arrays import Floats


class Gaussian(Family):
    name = "gaussian"
    outcome = "a numeric outcome"
    is_least_squares = True
    has_free_variance = True
    working_copies = 1.6

    def row_losses(self, y: Floats, eta: Floats, weights: Floats) -> Floats:
        return (y - eta) ** 2

    def derivatives(self, y: Floats, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        return weights * (eta - y), weights

    def null_fit(self, y: Floats, weights: Floats, offset: Floats | None = None) -> float:
        return float(np.average(y, weights=weights))

    def mean(self, eta: Floats) -> Floats:
        return eta

    def error(self, mean_loss: float) -> dict[str, float]:
        return {"rmse": float(np.sqrt(mean_loss))}
