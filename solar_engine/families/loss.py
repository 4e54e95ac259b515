"""What the solvers need to know of an outcome: its loss, with derivatives and measures of fit."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic

import numpy as np

from solar_engine.families.compiled import CompiledRows, Differentiate
from solar_engine.families.response import Y
from solar_engine.runtime.arrays import Floats, Indices, Mask


class Loss(ABC, Generic[Y]):
    """The deviance of a model of the response `y`, given each row's linear predictor `eta`.

    `eta` has the shape (rows,), or (rows, predictors) in a model with several linear predictors. A
    row of weight 0 plays no part.
    """

    # Whether the loss is the weighted sum of squares, which Gram matrices give without the rows.
    is_least_squares: ClassVar[bool] = False
    has_intercept: ClassVar[bool] = True  # or else a constant added to `eta` changes nothing
    has_free_variance: ClassVar[bool] = False  # or else the mean decides the variance
    is_sum_over_rows: ClassVar[bool] = True  # or else a row's loss depends on the other rows
    # With fewer events for each column, the model's own standard errors are too small.
    events_a_column: ClassVar[int] = 10
    working_copies: ClassVar[float] = 3.0  # copies of the matrix that one lasso path needs
    differentiate: ClassVar[Differentiate]  # `derivatives` as a kernel, unless it is least squares

    @abstractmethod
    def row_losses(self, y: Y, eta: Floats, weights: Floats) -> Floats:
        """Each row's unweighted deviance."""

    def loss(self, y: Y, eta: Floats, weights: Floats) -> float:
        """The deviance: twice the negative log-likelihood, up to a constant."""
        return float(weights @ self.row_losses(y, eta, weights))

    def losses(self, y: Y, etas: Floats, weights: Floats) -> Floats:
        """The deviance of several models, whose linear predictors lie along the last axis."""
        return weights @ self.row_losses(y[:, np.newaxis], np.moveaxis(etas, -1, 1), weights)

    @abstractmethod
    def derivatives(self, y: Y, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The gradient of half the loss in each row's `eta`; and its curvature, or a bound on that.

        With several linear predictors, a row's curvature is a matrix.
        """

    @abstractmethod
    def null_fit(self, y: Y, weights: Floats, offset: Floats | None = None) -> Any:
        """The intercept of the model without variables: a number, or one for each predictor."""

    @abstractmethod
    def mean(self, eta: Floats) -> Floats:
        """The expected response at a linear predictor: the inverse of the link function."""

    def score_and_information(
        self, y: Y, eta: Floats, weights: Floats, X: Floats
    ) -> tuple[Floats, Floats]:
        """The score and the information matrix of the coefficients of `X`.

        With several linear predictors, the coefficients of one column of `X` are adjacent.
        """
        gradient, curvature = self.derivatives(y, eta, weights)
        if eta.ndim == 1:
            rows = X * np.sqrt(curvature)[:, np.newaxis]
            return -(gradient @ X), rows.T @ rows
        score = -(X.T @ gradient).ravel()
        information = np.einsum("ia,ijk,ib->ajbk", X, curvature, X, optimize=True)
        return score, information.reshape(len(score), len(score))

    def scores(self, y: Y, eta: Floats, weights: Floats, X: Floats) -> Floats:
        """Each row's part of the score of the coefficients, which a sandwich estimator needs."""
        gradient = self.derivatives(y, eta, weights)[0].reshape(len(X), 1, -1)
        return -(gradient * X[:, :, np.newaxis]).reshape(len(X), -1)

    def dispersion(self, y: Y, eta: Floats, weights: Floats, n_fitted: int) -> float:
        """The factor by which a null column's score varies more than its information says."""
        curvature = self.derivatives(y, eta, weights)[1]
        return float(weights @ curvature / max(curvature.sum(), 1e-300))

    def scale(self, y: Y, eta: Floats, weights: Floats, n_fitted: int) -> float:
        """The factor that multiplies the model-based variances; 1 unless it is estimated."""
        return 1.0

    def events(self, y: Y) -> Mask | None:
        """The rows with an event, if the outcome has events. Folds are stratified by them."""
        return None

    def n_informative(self, y: Y) -> int:
        """The count, of rows or of events, that limits how many columns can be fitted."""
        events = self.events(y)
        return len(y) if events is None else int(events.sum())

    def explained(self, loss: float, null_loss: float, y: Y, weights: Floats) -> float:
        """R² or the family's analogue, from two deviances: by default, the share explained."""
        return float(1 - loss / null_loss) if null_loss else np.nan

    def r2(self, y: Y, eta: Floats, weights: Floats, offset: Floats | None = None) -> float:
        """R² or its analogue for the linear predictors `eta`, which include the `offset`."""
        losses = self.loss(y, eta, weights), self.null_loss(y, weights, offset)
        return self.explained(*losses, y, weights)

    def error(self, mean_loss: float) -> dict[str, float]:
        """The mean loss as the field quotes it, such as its root, keyed by its usual name."""
        return {"deviance": mean_loss}

    def discrimination(self, y: Y, eta: Floats, weights: Floats) -> dict[str, float]:
        """How well `eta` ranks the rows, such as the AUC, by name; empty if none is usual."""
        return {}

    def residuals(self, y: Y, eta: Floats, weights: Floats) -> Floats:
        """Each row's observed response, less the expected one."""
        return y.values - self.mean(eta)

    def null_loss(self, y: Y, weights: Floats, offset: Floats | None = None) -> float:
        """The deviance of the model without variables."""
        intercept = self.null_fit(y, weights, offset)
        eta = np.full((len(y), *np.shape(intercept)), intercept)
        return self.loss(y, eta if offset is None else eta + offset, weights)

    def compiled_rows(
        self, y: Y, weights: Floats, offset: Floats
    ) -> tuple[Indices | slice, CompiledRows]:
        """The order in which `differentiate` wants the rows, and those rows as it reads them."""
        return slice(None), CompiledRows(np.array(y.values), weights, offset, np.empty((0, 0)))
