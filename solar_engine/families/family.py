"""What the engine needs to know of an outcome."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.wording import quoted


class Family(ABC):
    """A model of the response `y`, given a linear predictor `eta` with one value a row.

    A row of weight 0 plays no part.
    """

    name: ClassVar[str]
    outcome: ClassVar[str]  # as in a sentence
    ratio: ClassVar[str] = ""  # what the exponential of a coefficient is called
    # Whether the loss is the weighted sum of squares, which Gram matrices give without the rows.
    is_least_squares: ClassVar[bool] = False
    has_intercept: ClassVar[bool] = True  # or else a constant added to `eta` changes nothing
    has_free_variance: ClassVar[bool] = False  # or else the mean decides it
    is_sum_over_rows: ClassVar[bool] = True  # or else a row's loss depends on the other rows
    working_copies: ClassVar[float] = 3.6  # of the matrix, in one fit of a lasso path

    def check(self, y: Floats, name: str) -> None:
        """Raise an `InputError` that names the cause if `y` cannot be such an outcome."""
        if np.ptp(y) == 0:
            raise InputError(
                f"The response {quoted(name)} is constant in the rows used, so there is "
                "nothing to explain."
            )

    @abstractmethod
    def row_losses(self, y: Floats, eta: Floats, weights: Floats) -> Floats:
        """Each row's deviance, before its weight."""

    def loss(self, y: Floats, eta: Floats, weights: Floats) -> float:
        """The deviance: twice the negative log-likelihood, up to a constant."""
        return float(weights @ self.row_losses(y, eta, weights))

    def losses(self, y: Floats, etas: Floats, weights: Floats) -> Floats:
        """The `loss` of each column of `etas`."""
        return weights @ self.row_losses(y[:, np.newaxis], etas, weights)

    @abstractmethod
    def derivatives(self, y: Floats, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The gradient of half the loss in each row's `eta`; and its curvature, or a bound."""

    @abstractmethod
    def null_fit(self, y: Floats, weights: Floats, offset: Floats | None = None) -> float:
        """The intercept of the model without variables."""

    @abstractmethod
    def mean(self, eta: Floats) -> Floats:
        """The inverse link."""

    def expansion(
        self, y: Floats, eta: Floats, weights: Floats, X: Floats
    ) -> tuple[Floats, Floats]:
        """The score and the information of the coefficients of `X`."""
        gradient, curvature = self.derivatives(y, eta, weights)
        rows = X * np.sqrt(curvature)[:, np.newaxis]
        return -(gradient @ X), rows.T @ rows

    def scores(self, y: Floats, eta: Floats, weights: Floats, X: Floats) -> Floats:
        """Each row's part of that score, which a sandwich needs."""
        return -self.derivatives(y, eta, weights)[0][:, np.newaxis] * X

    def dispersion(self, y: Floats, eta: Floats, weights: Floats, n_fitted: int) -> float:
        """The variance of an unrelated column's score, over its information."""
        curvature = self.derivatives(y, eta, weights)[1]
        return float(weights @ curvature / max(curvature.sum(), 1e-300))

    def scale(self, y: Floats, eta: Floats, weights: Floats, n_fitted: int) -> float:
        """What the classical variances are multiplied by, where the family leaves that open."""
        return 1.0

    def events(self, y: Floats) -> Mask | None:
        """The rows in which something happened. Folds keep their share."""
        return None

    def n_informative(self, y: Floats) -> int:
        """The count, of rows or of events, that limits how many columns can be fitted."""
        events = self.events(y)
        return len(y) if events is None else int(events.sum())

    def explained(self, loss: float, null_loss: float, y: Floats, weights: Floats) -> float:
        """R², or what stands for it: here, the share of the deviance that a model explains."""
        return float(1 - loss / null_loss) if null_loss else np.nan

    def r2(self, y: Floats, eta: Floats, weights: Floats, offset: Floats | None = None) -> float:
        """`eta` includes the `offset`."""
        losses = self.loss(y, eta, weights), self.null_loss(y, weights, offset)
        return self.explained(*losses, y, weights)

    def error(self, mean_loss: float) -> dict[str, float]:
        """By its usual name, and on its usual scale."""
        return {"deviance": mean_loss}

    def discrimination(self, y: Floats, eta: Floats, weights: Floats) -> dict[str, float]:
        """How well `eta` ranks the rows, where the field has a measure of that."""
        return {}

    def residuals(self, y: Floats, eta: Floats, weights: Floats) -> Floats:
        """Observed less expected."""
        return y - self.mean(eta)

    def null_loss(self, y: Floats, weights: Floats, offset: Floats | None = None) -> float:
        eta = np.full(len(y), self.null_fit(y, weights, offset))
        return self.loss(y, eta if offset is None else eta + offset, weights)
