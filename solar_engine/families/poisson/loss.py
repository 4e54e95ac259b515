"""The Poisson deviance, with an allowance for overdispersion."""

import numpy as np
from scipy.special import xlogy

from solar_engine.families.compiled import LARGEST_LOG, CompiledRows, Derivatives, fast_exp
from solar_engine.families.loss import Loss
from solar_engine.families.response import Response
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.runtime.compiling import kernel

_RAREST = 1e-9  # keeps the intercept finite in a fold without events


@kernel
def _differentiate(rows: CompiledRows, eta: Floats, out: Derivatives) -> None:
    y, weights, offset = rows.values, rows.weights, rows.offset
    residuals, curvatures = out.residuals, out.curvatures
    for i in range(len(y)):
        mean = fast_exp(min(max(eta[i] + offset[i], -LARGEST_LOG), LARGEST_LOG))
        residuals[i], curvatures[i] = weights[i] * (y[i] - mean), weights[i] * mean


class PoissonLoss(Loss[Response]):
    """The Poisson deviance. An exposure enters as an offset: its logarithm is added to `eta`."""

    has_free_variance = True
    differentiate = staticmethod(_differentiate)

    def row_losses(self, y: Response, eta: Floats, weights: Floats) -> Floats:
        eta = np.minimum(eta, LARGEST_LOG)
        return 2 * (xlogy(y.values, y.values) - y.values * (eta + 1) + np.exp(eta))

    def derivatives(self, y: Response, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        expected = weights * self.mean(eta)
        return expected - weights * y.values, expected

    def null_fit(self, y: Response, weights: Floats, offset: Floats | None = None) -> float:
        exposure = weights.sum() if offset is None else weights @ np.exp(offset)
        return float(np.log((weights @ y.values or _RAREST) / exposure))

    def mean(self, eta: Floats) -> Floats:
        return np.exp(np.minimum(eta, LARGEST_LOG))

    def dispersion(self, y: Response, eta: Floats, weights: Floats, n_fitted: int) -> float:
        """The score's dispersion, from the residuals, so that it holds for any variance."""
        gradient, curvature = self.derivatives(y, eta, weights)
        n_rows = np.count_nonzero(weights)
        seen = gradient @ gradient / curvature.sum() * n_rows / max(n_rows - n_fitted, 1)
        are_whole = np.array_equal(y.values, np.round(y.values))
        return float(
            max(
                seen,
                super().dispersion(y, eta, weights, 0) if are_whole else 1e-12 * y.values.max(),
            )
        )

    def scale(self, y: Response, eta: Floats, weights: Floats, n_fitted: int) -> float:
        """Pearson's dispersion: the variance of the counts about the fit, over their mean."""
        expected, n_rows = self.mean(eta), np.count_nonzero(weights)
        average = np.average(
            (y.values - expected) ** 2 / np.maximum(expected, 1e-300), weights=weights
        )
        return float(average * n_rows / (n_rows - n_fitted)) if n_rows > n_fitted else np.nan

    def events(self, y: Response) -> Mask:
        return y.values > 0
