"""What the engine needs to know of an outcome."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from solar_engine.runtime.arrays import Floats


class Family(ABC):
    """A model of the response `y`, given a linear predictor `eta` with one value a row."""

    name: ClassVar[str]
    # Whether the loss is the weighted sum of squares, which Gram matrices give without the rows.
    is_least_squares: ClassVar[bool] = False

    @abstractmethod
    def check(self, y: Floats, name: str) -> None:
        """Raise an `InputError` that names the cause if `y` cannot be such an outcome."""

    @abstractmethod
    def loss(self, y: Floats, eta: Floats, weights: Floats) -> float:
        """The deviance: minus twice the log-likelihood, up to a constant."""

    @abstractmethod
    def derivatives(self, y: Floats, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The gradient and the curvature of half the loss in each row's `eta`."""

    @abstractmethod
    def null_fit(self, y: Floats, weights: Floats) -> float:
        """The `eta` of the model without variables."""

    @abstractmethod
    def mean(self, eta: Floats) -> Floats:
        """The inverse link."""

    @abstractmethod
    def measures(self, loss: float, null_loss: float) -> dict[str, float]:
        """Measures of fit, from a model's mean loss and the null model's. `r2` is always one."""

    @abstractmethod
    def effect(self, step: str) -> str:
        """What a coefficient is, in words, for a `step` such as "one unit"."""

    def residuals(self, y: Floats, eta: Floats) -> Floats:
        return y - self.mean(eta)

    def null_loss(self, y: Floats, weights: Floats) -> float:
        return self.loss(y, np.full(len(y), self.null_fit(y, weights)), weights)
