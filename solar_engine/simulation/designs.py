"""Simulated regression problems whose true variables are known."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from solar_engine.runtime.arrays import Floats, Indices, Seed

# (p, n) in Table 2 of Xu and Fisher (2022).
PAPER_SIZES = [
    (100, 100), (100, 150), (100, 200),
    (150, 100), (200, 150), (250, 200),
    (400, 200), (800, 400), (1200, 600),
]  # fmt: skip
_BLOCK_SIZE = 25


@dataclass(frozen=True)
class Simulated:
    """One simulated regression: its predictors, its response and its true coefficients."""

    X: Floats
    y: Floats
    coefficients: Floats
    first_number: int = 0  # the columns are named from x0 or from x1, as in the design's paper

    @property
    def names(self) -> list[str]:
        return [f"x{self.first_number + column}" for column in range(self.X.shape[1])]

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(np.column_stack([self.y, self.X]), columns=["y", *self.names])

    @property
    def truth(self) -> Indices:
        return np.flatnonzero(self.coefficients)


def equicorrelated(
    n: int,
    p: int,
    *,
    signals: tuple[float, ...] = (2, 3, 4, 5, 6),
    correlation: float = 0.5,
    random_state: Seed = None,
) -> Simulated:
    """Simulate equally correlated columns, the first with effects `signals`, and N(0, 1) noise.

    This is the design of Xu and Fisher (2022).
    """
    rng = np.random.default_rng(random_state)
    X = rng.standard_normal((n, p))
    X *= np.sqrt(1 - correlation)
    X += np.sqrt(correlation) * rng.standard_normal((n, 1))
    coefficients = np.zeros(p)
    coefficients[: len(signals)] = signals
    return Simulated(X, X @ coefficients + rng.standard_normal(n), coefficients)


def irrepresentable(
    n: int = 200, p: int = 50, *, omega: float = 0.5, random_state: Seed = None
) -> Simulated:
    """Simulate a false column 5 that mixes the true 0 and 1: Xu and Fisher's equation 3.10."""
    rng = np.random.default_rng(random_state)
    data = equicorrelated(n, p, random_state=rng)
    own_part = np.sqrt(1 - 2 * omega**2) * rng.standard_normal(n)
    data.X[:, 5] = omega * (data.X[:, 0] + data.X[:, 1]) + own_part
    return data


def autoregressive(
    n: int, p: int, *, correlation: float, n_signals: int, snr: float, random_state: Seed = None
) -> Simulated:
    """Simulate columns correlated by `correlation`^|i - j|, with equal signals evenly spaced."""
    rng = np.random.default_rng(random_state)
    covariance = toeplitz(correlation ** np.arange(p))
    coefficients = np.zeros(p)
    coefficients[np.linspace(0, p - 1, n_signals).round().astype(int)] = 1.0
    return _gaussian(n, covariance, coefficients, snr, rng)


def blocked(
    structure: Literal["IND", "BLOCK", "GROUP", "TOEP"],
    n: int = 250,
    p: int = 500,
    *,
    n_signals: int = 25,
    correlation: float = 0.5,
    snr: float = 4.0,
    random_state: Seed = None,
) -> Simulated:
    """The designs of Bécu, Grandvalet, Ambroise and Dalmasso (2015), in blocks of 25 columns.

    The signals are scattered in IND and BLOCK, and fill the first blocks in GROUP and TOEP. TOEP
    uses (-correlation)^|i - j|, because the matrix that the paper prints is not positive definite.
    """
    rng = np.random.default_rng(random_state)
    lags = np.arange(_BLOCK_SIZE)
    first_row = {"IND": lags == 0, "TOEP": (-correlation) ** lags}.get(
        structure, np.where(lags == 0, 1.0, correlation)
    )
    covariance = np.kron(np.eye(-(-p // _BLOCK_SIZE)), toeplitz(first_row))[:p, :p]
    is_scattered = structure in ("IND", "BLOCK")
    truth = rng.choice(p, n_signals, replace=False) if is_scattered else np.arange(n_signals)
    coefficients = np.zeros(p)
    coefficients[truth] = rng.uniform(0.1, 1, n_signals)
    return _gaussian(n, covariance, coefficients, snr, rng)


def _gaussian(
    n: int, covariance: Floats, coefficients: Floats, snr: float, rng: np.random.Generator
) -> Simulated:
    """Simulate normal columns and noise. `snr` is the signal's variance over that of the noise."""
    X = rng.standard_normal((n, len(covariance))) @ np.linalg.cholesky(covariance).T
    noise = np.sqrt(coefficients @ covariance @ coefficients / snr) * rng.standard_normal(n)
    return Simulated(X, X @ coefficients + noise, coefficients)


# Models I to IV of Nevo and Ritov: the true one, and three that use its stand-ins.
RIVAL_MODELS = {
    "I": (0, 1, 2, 3, 4, 5),
    "II": (4, 5, 6, 7),
    "III": (2, 3, 4, 5, 6),
    "IV": (0, 1, 4, 5, 7),
}


def with_rivals(
    n: int = 100, p: int = 200, *, snr: float = 2.0, random_state: Seed = None
) -> Simulated:
    """Simulate six true columns, with column 6 standing in for 0 and 1, and 7 for 2 and 3.

    `snr` is the standard deviation of the signal over that of the noise.
    """
    rng = np.random.default_rng(random_state)
    data = equicorrelated(n, p, signals=(snr / np.sqrt(6),) * 6, correlation=0, random_state=rng)
    data.X[:, 6:8] = (2 * (data.X[:, [0, 2]] + data.X[:, [1, 3]]) + data.X[:, 6:8]) / 3
    return replace(data, first_number=1)
