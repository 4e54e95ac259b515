"""Slow, plain versions of the algorithms, written from their definitions, to test against."""

import numpy as np


def lar(X, y):
    """Efron, Hastie, Johnstone and Tibshirani (2004), equations 2.4 to 2.13.

    Returns the order of entry, and the residual after each step.
    """
    X = X - X.mean(axis=0)
    X = X / np.linalg.norm(X, axis=0)
    residual = y - y.mean()
    n, p = X.shape
    active = [int(np.argmax(np.abs(X.T @ residual)))]
    residuals = []
    while True:
        correlations = X.T @ residual
        level = np.abs(correlations[active]).mean()
        signed = X[:, active] * np.sign(correlations[active])
        direction = np.linalg.lstsq(signed.T, np.ones(len(active)), rcond=None)[0]
        if len(active) == min(p, n - 1):
            return active, [*residuals, residual - level * direction]
        slopes = X.T @ direction
        rest = np.setdiff1d(np.arange(p), active)
        steps = np.array(
            [
                (level - correlations[rest]) / (1 - slopes[rest]),
                (level + correlations[rest]) / (1 + slopes[rest]),
            ]
        )
        steps = np.where(steps > 0, steps, np.inf).min(axis=0)
        residual = residual - steps.min() * direction
        residuals.append(residual)
        active.append(int(rest[steps.argmin()]))


def ols(X, y):
    """Intercept first."""
    return np.linalg.lstsq(np.column_stack([np.ones(len(y)), X]), y, rcond=None)[0]


def held_out_error(X, y, columns, train, test):
    solution = ols(X[np.ix_(train, columns)], y[train])
    return np.mean((y[test] - solution[0] - X[np.ix_(test, columns)] @ solution[1:]) ** 2)
