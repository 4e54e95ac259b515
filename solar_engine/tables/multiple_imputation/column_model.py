"""The posterior draws of one incomplete column, given other columns (Rubin, 1987, section 5.3).

Each starts from a linear regression with drawn coefficients, and a random intercept for any groups.
A number then gets an observed residual, and a category a level by logistic regression on the fit.
"""

import numpy as np
from scipy import linalg, optimize, sparse, special

from solar_engine.runtime.arrays import Floats, Indices, Mask

_LEAST_NOISE = 1e-10
_LEAST_WITHIN = 1e-6  # of the residuals' variance, where a group's rows share their value
_FEWEST_SPARE = 10  # known rows, beyond one for each helper
_MOST_DONORS = 2000  # rows from which to learn how a fit turns into the chances of levels
_WEAK_PRIOR = 1e-2  # a precision, which keeps chances short of certainty where levels separate


class ColumnModel:
    """The regression of one column's `targets`, its numbers or its levels' indicators, on helpers.

    The helpers have about unit scale, and the first is constant. `groups` label the rows from 0.
    """

    def __init__(self, targets: Floats, is_missing: Mask, groups: Indices | None) -> None:
        self.known, self.missing = np.flatnonzero(~is_missing), np.flatnonzero(is_missing)
        self._centre, self._scale = targets.mean(axis=0), targets.std(axis=0).max() or 1.0
        self._targets = (targets - self._centre) / self._scale
        self._groups = None if groups is None else _Groups(groups, self.known)
        self._noise, self._logits = 0.5, np.zeros(0)  # each draw starts from the last one's

    def numbers(self, helpers: Floats, gram: Floats, rng: np.random.Generator) -> Floats:
        """Draw the missing rows' targets. `gram` has the helpers' cross-products in the others."""
        _, drawn, noise = self._regression(helpers, gram, rng)
        return self._centre + self._scale * (drawn + rng.choice(noise, len(drawn)))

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
        targets, groups = self._targets, self._groups
        padded = np.zeros((len(helpers), targets.shape[1]))
        padded[self.known] = targets
        products = helpers.T @ padded
        if groups is not None:  # generalised least squares
            sums = np.column_stack([groups.sums(column[self.known]) for column in helpers.T])
            n_shared = groups.n_constant(sums, gram.diagonal())
            shrunk = sums * groups.variances
            gram, products = gram - shrunk.T @ sums, products - shrunk.T @ groups.sums(targets)
        # Each coefficient has a standard normal prior, so collinear helpers do no harm.
        ridge = max(self._noise, _LEAST_NOISE * len(targets))
        factor = linalg.cholesky(gram + ridge * np.eye(len(gram)), check_finite=False)
        coefficients = linalg.cho_solve((factor, False), products, check_finite=False)
        fitted = (helpers @ coefficients)[self.known]
        residuals, freedom = targets - fitted, max(len(targets) - len(gram), 2)
        noise = residuals * np.sqrt(len(targets) / freedom)
        if groups is not None:
            noise = groups.learn(noise, n_shared, rng)
            fitted, freedom = fitted + groups.of_the_others(residuals), min(freedom, len(noise))
        # A few known rows can fit well by chance. The column's own spread stands in for more.
        lacking = max(_FEWEST_SPARE + len(gram) - len(targets), 0)
        noise = np.vstack([noise, rng.standard_normal((lacking, targets.shape[1]))])
        self._noise = float(np.mean(noise**2, axis=0).max())
        noise = noise * np.sqrt(freedom / rng.chisquare(freedom))
        root = np.linalg.qr(noise, mode="r") / np.sqrt(len(noise))

        def shocks(count: int) -> Floats:  # with the covariance of the noise
            return rng.standard_normal((count, len(root))) @ root

        change = linalg.solve_triangular(factor, shocks(len(gram)), check_finite=False)
        drawn = helpers[self.missing] @ (coefficients + change)
        if groups is not None:
            intercepts = groups.variances * (groups.sums(residuals) - sums @ change)
            intercepts += np.sqrt(groups.variances) * shocks(len(sums))
            drawn += intercepts[groups.labels[self.missing]]
        return fitted, drawn, noise


class _Groups:
    """Groups of rows with random intercepts, as the rows with a `known` value show them."""

    def __init__(self, labels: Indices, known: Indices) -> None:
        self.labels, self._own = labels, labels[known]
        cells = np.ones(len(known)), (self._own, np.arange(len(known)))
        self._members = sparse.csr_array(cells, shape=(labels.max() + 1, len(known)))
        self._sizes = self._members.sum(axis=1)[:, np.newaxis]
        self._ratio = 1.0  # the intercepts' variance over that of the noise

    @property
    def variances(self) -> Floats:
        """The posterior variance of each group's intercept, over that of the noise."""
        return self._ratio / (1 + self._ratio * self._sizes)

    def sums(self, values: Floats) -> Floats:
        return self._members @ values

    def n_constant(self, sums: Floats, squares: Floats) -> int:
        """How many columns with these groups' sums, and total squares, vary in no group."""
        between = np.sum(sums**2 / np.maximum(self._sizes, 1), axis=0)
        return int(np.sum((between > (1 - _LEAST_WITHIN) * squares) & (squares > 0)))

    def learn(self, residuals: Floats, n_fitted: int, rng: np.random.Generator) -> Floats:
        """Draw the intercepts' variance, and return a sample of the noise within groups."""
        sizes, n_seen = self._sizes[self._own], int(np.count_nonzero(self._sizes))
        means = (self.sums(residuals) / np.maximum(self._sizes, 1))[self._own]
        noise = (residuals - means) * np.sqrt(sizes / np.maximum(sizes - 1, 1))
        noise = (noise + np.sqrt(_LEAST_WITHIN) * residuals)[sizes[:, 0] > 1]
        within = max(np.sum(noise**2) / len(noise), 1e-300)
        between = np.sum(means**2) / rng.chisquare(max(n_seen - n_fitted, 3))
        ratio = (between / within - 1) * n_seen / len(residuals)
        self._ratio = float(np.clip(ratio, 0, 10 / _LEAST_WITHIN))
        return noise

    def of_the_others(self, residuals: Floats) -> Floats:
        """Each known row's intercept from the rest of its group, as that of a missing row is."""
        others = self.sums(residuals)[self._own] - residuals
        return self._ratio * others / (1 + self._ratio * (self._sizes[self._own] - 1))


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
