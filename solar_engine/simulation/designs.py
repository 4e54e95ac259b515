"""Simulated regression problems whose true variables are known."""

from dataclasses import dataclass

import numpy as np

from solar_engine.core.arrays import Floats, Indices, Seed

# (p, n) in Table 2 of Xu and Fisher (2022).
PAPER_SIZES = [
    (100, 100), (100, 150), (100, 200),
    (150, 100), (200, 150), (250, 200),
    (400, 200), (800, 400), (1200, 600),
]  # fmt: skip


@dataclass(frozen=True)
class Simulated:
    X: Floats
    y: Floats
    coefficients: Floats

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
    """The solar paper's design: the first columns carry the signals, and the noise is N(0, 1)."""
    rng = np.random.default_rng(random_state)
    X = rng.standard_normal((n, p))
    X *= np.sqrt(1 - correlation)
    X += np.sqrt(correlation) * rng.standard_normal((n, 1))
    coefficients = np.zeros(p)
    coefficients[: len(signals)] = signals
    return Simulated(X, X @ coefficients + rng.standard_normal(n), coefficients)
