"""Noticing that rows which are taken as independent look like a time series."""

import numpy as np

from solar_engine.messages import Message
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.lar.paths import entry_order
from solar_engine.solvers.newton import residual_problem
from solar_engine.solvers.refit import refit
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.grouping.groups import find_groups
from solar_engine.tables.diagnostics.grouping.labels import Labels
from solar_engine.wording import quoted

_MOST_FITTED = 20  # columns
_NOTABLE, _BEYOND_CHANCE = 0.3, 4  # a correlation, and the same in standard errors
_OUT_OF_ORDER = 0.1  # of the response's steps, in a file that is sorted in parts


def autocorrelation_hints(design: Design) -> list[Message]:
    """A hint if a quick fit's residuals are autocorrelated, by any date or in the file's order."""
    problem, n = design.problem, len(design.y)
    if not problem.has_exchangeable_rows or problem.absorbed is not None:
        return []
    problem = residual_problem(problem)
    columns = entry_order(problem, min(_MOST_FITTED, n // 10))
    residuals = (problem.y - refit(problem, columns).predict(problem.X)) * problem.root_weights
    if residuals.var() <= 1e-12 * problem.y.var():
        return []
    orders: dict[str | None, Indices] = {
        column.name: _by_time(column.values)
        for column in design.columns.values()
        if column.kind == "date"
    }
    if not _is_sorted(design.columns[design.plan.choices.target].values, design.X[:, columns]):
        orders[None] = np.arange(n)
    for date, order in orders.items():
        ordered = residuals[order] - residuals.mean()
        correlation = ordered[1:] @ ordered[:-1] / (ordered @ ordered)
        if abs(correlation) > max(_NOTABLE, _BEYOND_CHANCE / np.sqrt(n)):
            if any(group.is_clear for group in find_groups(Labels(design))):
                return []  # their own warning explains it
            where = "in the file" if date is None else f"by {quoted(date)}"
            return [
                Message.hint(
                    "autocorrelation",
                    f"Rows that follow one another {where} have related errors (autocorrelation "
                    f"{correlation:.2f}).",
                    "Unrelated columns may then look related. If the rows are a time series, test "
                    "the models on the latest rows; if they come in groups, on whole groups.",
                    [remedies.latest_rows(date)],
                    columns=[date] if date else [],
                )
            ]
    return []


def _is_sorted(y: Floats, X: Floats) -> bool:
    """Whether the rows were sorted by the response, even in parts.

    That makes neighbours alike, harmlessly. A growing series seldom falls either, but its other
    columns follow their own past too.
    """
    steps = np.diff(y)
    n_against = min(np.count_nonzero(steps < 0), np.count_nonzero(steps > 0))
    if not n_against:
        return True
    if n_against > _OUT_OF_ORDER * np.count_nonzero(steps) and not _is_sorted_in_levels(y, X):
        return False
    y, X = y - y.mean(), X - X.mean(axis=0)
    own = X - np.outer(y, y @ X / (y @ y))
    follows = np.sum(own[1:] * own[:-1], axis=0) > _NOTABLE * np.sum(own**2, axis=0)
    return bool(2 * follows.sum() < len(follows))


def _is_sorted_in_levels(y: Floats, X: Floats) -> bool:
    """Whether each level of some column has all its rows of the lowest response first, or last."""
    steps, changes = np.diff(np.sign(y - y.min())), np.diff(X, axis=0).T != 0
    return any(x.any() and (changes == x).all(axis=1).any() for x in (steps < 0, steps > 0))


def _by_time(times: Floats) -> Indices:
    """The rows in order of time, with ties shuffled so that the file's order plays no part."""
    return np.lexsort([np.random.default_rng(0).random(len(times)), times])
