"""Simulated yes-or-no outcomes, counts and survival times, with a known truth."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit


@dataclass(frozen=True)
class FamilyDesign:
    """Effects are `size` times a draw from 0.5 to 1, with random signs, on random columns."""

    family: str
    n: int
    p: int
    n_true: int
    columns: str  # "AR" or "all": how they correlate
    correlation: float
    size: float
    intercept: float = 0.0
    shape: float = np.inf  # of negative binomial counts; lower is more dispersed
    censoring: float = 2.0  # the mean of an exponential time

    def __str__(self) -> str:
        counts = f"negative binomial ({self.shape:g})" if np.isfinite(self.shape) else self.family
        return (
            f"{counts} {self.n} x {self.p}, {self.n_true} true, {self.columns} {self.correlation}"
        )

    def draw(self, seed: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """X, y and the true columns."""
        rng, rho = np.random.default_rng([2026, seed]), self.correlation
        X = rng.standard_normal((self.n, self.p))
        if self.columns == "AR":
            for j in range(1, self.p):
                X[:, j] = rho * X[:, j - 1] + np.sqrt(1 - rho**2) * X[:, j]
        else:
            X = np.sqrt(1 - rho) * X + np.sqrt(rho) * rng.standard_normal((self.n, 1))
        truth = rng.choice(self.p, self.n_true, replace=False)
        effects = self.size * rng.uniform(0.5, 1, self.n_true) * rng.choice([-1, 1], self.n_true)
        return X, self.response(self.intercept + X[:, truth] @ effects, rng), truth

    def response(self, eta: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        if self.family == "binomial":
            return rng.binomial(1, expit(eta)).astype(float)
        if self.family == "poisson":
            is_mixed = np.isfinite(self.shape)
            frailty = rng.gamma(self.shape, 1 / self.shape, len(eta)) if is_mixed else 1.0
            return rng.poisson(np.exp(eta) * frailty).astype(float)
        times, ends = rng.exponential(np.exp(-eta)), rng.exponential(self.censoring, len(eta))
        return np.column_stack([np.minimum(times, ends), times <= ends])


# Solar CV's rules were chosen on these.
DEVELOPMENT = [
    FamilyDesign("binomial", 300, 100, 5, "AR", 0.5, 1.2),
    FamilyDesign("binomial", 400, 1000, 8, "all", 0.5, 1.5),
    FamilyDesign("binomial", 2000, 100, 10, "AR", 0.7, 0.7, -3),
    FamilyDesign("poisson", 300, 200, 6, "AR", 0.5, 0.4, 0.5),
    FamilyDesign("poisson", 1000, 100, 10, "all", 0.5, 0.3, -1),
    FamilyDesign("cox", 300, 200, 6, "AR", 0.5, 0.7),
    FamilyDesign("cox", 500, 100, 10, "all", 0.5, 0.5),
]
UNSEEN = [
    FamilyDesign("binomial", 150, 40, 3, "AR", 0.3, 1.5),
    FamilyDesign("binomial", 600, 300, 12, "AR", 0.9, 1.2, -1),
    FamilyDesign("binomial", 200, 2000, 4, "AR", 0.0, 2.5),
    FamilyDesign("poisson", 150, 500, 4, "AR", 0.7, 0.6, 1),
    FamilyDesign("poisson", 2000, 50, 20, "all", 0.3, 0.2),
    FamilyDesign("poisson", 500, 60, 5, "AR", 0.5, 0.5, 1, shape=2),
    FamilyDesign("cox", 120, 500, 4, "AR", 0.3, 1.2),
    FamilyDesign("cox", 400, 40, 8, "AR", 0.8, 0.7, censoring=0.5),
]
WITHOUT_SIGNAL = [
    FamilyDesign("binomial", 300, 100, 0, "AR", 0.5, 0),
    FamilyDesign("binomial", 500, 20, 0, "AR", 0.5, 0, -3),
    FamilyDesign("poisson", 300, 100, 0, "AR", 0.5, 0, 0.5),
    FamilyDesign("poisson", 300, 100, 0, "AR", 0.5, 0, 2, shape=0.5),
    FamilyDesign("cox", 300, 100, 0, "AR", 0.5, 0),
]
OVERDISPERSED = [
    FamilyDesign("poisson", n, 50, 3, "AR", 0.5, size, intercept, shape)
    for n, size, intercept, shape in [(500, 0.5, 1, 1), (300, 0.8, 2, 2), (1000, 0.5, 1, 0.3)]
]
