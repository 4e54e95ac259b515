"""The posterior draws of one incomplete column, given other columns (Rubin, 1987, section 5.3).

Each starts from a linear regression with drawn coefficients, and a random intercept for any groups.
A number then gets an observed residual, and a category a level by logistic regression on the fit.
"""

import numpy as np
from scipy import linalg, optimize, sparse, special

from solar_engine.runtime.arrays import Floats, Indices, Mask

_LEAST_NOISE, _LARGEST_RATIO = 1e-10, 1e7
_MOST_DONORS = 2000  # rows from which to learn how a fit turns into the chances of levels
_WEAK_PRIOR = 1e-2  # a precision, which keeps chances short of certainty where levels separate


class ColumnModel:
    """The regression of one column's `targets`, its numbers or its levels' indicators, on helpers.

    The helpers have about unit scale, and the first is constant. `groups` label the rows from 0.
    """

    def __init__(self, targets: Floats, is_missing: Mask, groups: Indices | None) -> None:
        self.known, self.missing = np.flatnonzero(~is_missing), np.flatnonzero(is_missing)
        self._centre, self._scale = targets.mean(axis=0), targets.std(axis=0).max() or 1.0
        self._targets, self._groups = (targets - self._centre) / self._scale, groups
        # Both variances are estimated after each draw, and serve the next.
        self._noise, self._ratio = 0.5, 1.0
        self._logits = np.zeros(0)
        if groups is not None:
            cells = np.ones(len(self.known)), (groups[self.known], np.arange(len(self.known)))
            self._members = sparse.csr_array(cells, shape=(groups.max() + 1, len(self.known)))
            self._sizes = self._members.sum(axis=1)[:, np.newaxis]

    def numbers(self, helpers: Floats, gram: Floats, rng: np.random.Generator) -> Floats:
        """Draw the missing numbers. `gram` has the helpers' cross-products in the known rows."""
        _, drawn, noise = self._regression(helpers, gram, rng)
        return (self._centre + self._scale * (drawn + rng.choice(noise, len(drawn))))[:, 0]

    def levels(self, helpers: Floats, gram: Floats, rng: np.random.Generator) -> Indices:
        """Draw the missing levels, each as a position among the targets."""
        fitted, drawn, _ = self._regression(helpers, gram, rng)
        donors = rng.permutation(len(fitted))[:_MOST_DONORS]
        scales = np.maximum(fitted.std(axis=0), 1e-9)
        own, others = (
            np.column_stack([np.ones(len(x)), x / scales]) for x in (fitted[donors], drawn)
        )
        self._logits = _multinomial(own, self._targets[donors] > 0, self._logits)
        logits = others @ self._logits.reshape(own.shape[1], -1)
        return np.argmax(logits + rng.gumbel(size=logits.shape), axis=1)

    def _regression(
        self, helpers: Floats, gram: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        """The known rows' fitted values, the missing rows' drawn means, and a sample of noise."""
        targets, groups, width = self._targets, self._groups, self._targets.shape[1]
        padded = np.zeros((len(helpers), width))
        padded[self.known] = targets
        products = helpers.T @ padded
        if groups is not None:  # generalised least squares
            sums = self._members @ helpers[self.known]
            shrunk = sums * self._ratio / (1 + self._ratio * self._sizes)
            gram, products = gram - shrunk.T @ sums, products - shrunk.T @ (self._members @ targets)
        # Each coefficient has a standard normal prior, so collinear helpers do no harm.
        ridge = max(self._noise, _LEAST_NOISE * len(targets))
        factor = linalg.cholesky(gram + ridge * np.eye(len(gram)), check_finite=False)
        coefficients = linalg.cho_solve((factor, False), products, check_finite=False)
        fitted = (helpers @ coefficients)[self.known]
        noise, freedom = targets - fitted, max(len(targets) - len(gram), 2)
        if groups is not None:
            totals = self._members @ noise
            fitted, noise = self._with_intercepts(fitted, noise, totals, len(gram))
            freedom = max(min(freedom, len(noise)), 2)
        else:
            noise = noise * np.sqrt(len(targets) / freedom)
        self._noise = max(float(np.mean(noise**2, axis=0).max()), _LEAST_NOISE)
        noise = noise * np.sqrt(freedom / rng.chisquare(freedom))

        def shocks(count: int) -> Floats:  # with the covariance of the noise
            return rng.standard_normal((count, len(root))) @ root

        root = np.linalg.qr(noise, mode="r") / np.sqrt(len(noise))
        change = linalg.solve_triangular(factor, shocks(len(gram)), check_finite=False)
        drawn = helpers[self.missing] @ (coefficients + change)
        if groups is not None:
            variances = self._ratio / (1 + self._ratio * self._sizes)
            intercepts = variances * (totals - sums @ change)
            drawn += (intercepts + np.sqrt(variances) * shocks(len(sums)))[groups[self.missing]]
        return fitted, drawn, noise

    def _with_intercepts(
        self, fitted: Floats, residuals: Floats, totals: Floats, n_helpers: int
    ) -> tuple[Floats, Floats]:
        """Estimate the groups' share of the variance. Return the fit with them, and its noise.

        A row's intercept comes from the rest of its group, as that of a missing row must.
        """
        assert self._groups is not None
        own, n, n_seen = self._groups[self.known], len(fitted), np.count_nonzero(self._sizes)
        sizes, means = self._sizes[own], totals / np.maximum(self._sizes, 1)
        inflation = n / max(n - n_helpers, 2)
        is_shared = sizes[:, 0] > 1
        noise = (residuals - means[own]) * np.sqrt(inflation * sizes / np.maximum(sizes - 1, 1))
        noise = noise[is_shared] + np.sqrt(_LEAST_NOISE) * residuals[is_shared]
        within = max(np.sum(noise**2) / len(noise), _LEAST_NOISE)
        between = inflation * np.sum(self._sizes * means**2) / max(n_seen - 1, 1) - within
        self._ratio = float(np.clip(between * n_seen / n / within, 0, _LARGEST_RATIO))
        others = self._ratio * (totals[own] - residuals) / (1 + self._ratio * (sizes - 1))
        return fitted + others, noise


def _multinomial(X: Floats, is_level: Mask, start: Floats) -> Floats:
    """The coefficients of a multinomial logistic regression, in one row after another."""

    def loss_and_gradient(flat: Floats) -> tuple[float, Floats]:
        logs = special.log_softmax(X @ flat.reshape(X.shape[1], -1), axis=1)
        gradient = (X.T @ (np.exp(logs) - is_level)).ravel() + _WEAK_PRIOR * flat
        return _WEAK_PRIOR * flat @ flat / 2 - logs[is_level].sum(), gradient

    start = start if len(start) else np.zeros(X.shape[1] * is_level.shape[1])
    options = {"maxiter": 15, "ftol": 1e-6}  # the next sweep goes on from here
    return optimize.minimize(
        loss_and_gradient, start, jac=True, method="L-BFGS-B", options=options
    ).x
