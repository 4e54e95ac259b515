"""The inputs and outputs of a family's compiled derivatives, which the lasso calls at each step."""

from typing import NamedTuple, Protocol

from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.compiling import kernel

LARGEST_LOG = 200.0  # an outlier gets a huge mean, and not an infinite one


class CompiledRows(NamedTuple):
    """The response, weights and offset of one fit, as plain arrays that a kernel can read."""

    values: Floats
    weights: Floats
    offset: Floats
    # For a partial likelihood, the risk sets in the family's own layout; otherwise empty.
    risk_sets: Floats


class Derivatives(NamedTuple):
    """The derivatives of half the deviance, in each row's linear predictor."""

    residuals: Floats  # the gradient, with its sign turned
    curvatures: Floats
    shares: Floats  # with risk sets: a row's part of the risk of all rows up to it


class Differentiate(Protocol):
    """A kernel that fills `out`, given the rows and their linear predictors without the offset."""

    def __call__(self, rows: CompiledRows, eta: Floats, out: Derivatives) -> None: ...


@kernel
def fast_exp(x: float) -> float:
    """The exponential, to 12 digits within +-300. A loop of these runs on vector registers."""
    t = x * (1 / 1024)
    high = 1 / 40320 + t * (1 / 362880 + t * (1 / 3628800 + t * (1 / 39916800 + t / 479001600)))
    middle = 1 / 24 + t * (1 / 120 + t * (1 / 720 + t * (1 / 5040 + t * high)))
    value = 1 + t * (1 + t * (1 / 2 + t * (1 / 6 + t * middle)))
    for _ in range(10):
        value *= value
    return value
