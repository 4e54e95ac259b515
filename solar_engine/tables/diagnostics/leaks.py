"""Finding leaks: predictors that reproduce the response, as a total's parts do."""

from collections.abc import Iterable

import numpy as np
from scipy import special, stats

from solar_engine.messages import Message, Remedy
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.moments.grams import partial_correlations
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats
from solar_engine.solvers.lar.paths import entry_order
from solar_engine.solvers.least_squares import least_squares
from solar_engine.solvers.subsets.searches import backward_steps
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.wording import named, quoted

_MOST_AT_ONCE, _MOST_SCREENED = 1000, 60  # columns
_SPARE_ROWS, _FIRST_LOOK, _MOST_BANDS = 10, 50, 6
_NARROW, _RARE = 0.25, 1e-4  # of the response's standard deviation; and a chance
_ALMOST_EXACT = 1e-3  # of the response's variance
_CLOSE = 0.1  # of the response's median absolute deviation
_GIANT = 100  # times as far from the centre as the median row
_ROUNDING = 1e-12  # of the response's variance


def leak_warnings(design: Design) -> list[Message]:
    versions = {design.response_name: design.y}
    if design.is_logged:
        versions = {design.plan.choices.target: np.exp(design.y)} | versions
    for response, y in versions.items():  # before any logarithm, and after
        if fit := _near_exact_fit(design.X, y):
            return [leak_warning(design, response, fit, y.std())]
    return _band_warnings(design)


def _band_warnings(design: Design) -> list[Message]:
    """Warn of a predictor that is a band of the response, as "low birth weight" is of the weight.

    Held fixed, such a predictor hides most of every effect.
    """
    if design.family.predicts_chances:
        return []
    cuts = _cuts_of(design.y, design.X)  # of many places, one may well have the highest rows
    columns = [j for j in cuts if len(design.terms.of_column(j).span) < _MOST_BANDS]
    if not columns:
        return []
    sources, ways_out = _leaving_out(design, columns)
    return [
        Message.warning(
            "band-of-response",
            f"The rows with a high {quoted(design.plan.choices.target)} can be told exactly from "
            f"the others by {named(sources)}.",
            "If that was made from the response, leave it out: it distorts every other effect.",
            ways_out,
            columns=[design.plan.choices.target, *sources],
        )
    ]


def _cuts_of(y: Floats, X: Floats) -> list[int]:
    """The columns of `X` that change just once along the sorted `y`, and not by chance."""
    order = np.argsort(y, kind="stable")
    gaps, (n, p) = np.diff(y[order]), X.shape
    if np.count_nonzero(gaps) < 2:
        return []
    widest = max(_NARROW * y.std(), gaps[gaps > 0].min())  # a large effect leaves a wider one
    some = order[np.linspace(0, n - 1, min(n, _FIRST_LOOK)).astype(int)]
    found = []
    for column in np.flatnonzero(np.count_nonzero(np.diff(X[some], axis=0), axis=0) == 1).tolist():
        first, *others = np.flatnonzero(np.diff(X[order, column]))
        if not others and 0 < gaps[first] <= widest and 2 * p / special.comb(n, first + 1) < _RARE:
            found.append(column)
    return found


def leak_warning(design: Design, response: str, fit: LinearFit, spread: float) -> Message:
    columns = np.sort(fit.columns)
    is_sum = np.allclose(fit.coefficients, 1, atol=0.01) and len(columns) > 1
    relation = "is the sum of" if is_sum and abs(fit.intercept) < 0.01 * spread else "follows from"
    sources, ways_out = _leaving_out(design, columns)
    names = named(design.described(design.names[column] for column in columns), 10)
    return Message.warning(
        "leak",
        f"{quoted(response)} {relation} {names}, exactly or almost.",
        f"If that holds by definition, leave {'them' if len(sources) > 1 else 'it'} out: otherwise "
        "the methods will only rediscover the definition.",
        ways_out,
        columns=[design.plan.choices.target, *sources],
    )


def _leaving_out(design: Design, columns: Iterable[int]) -> tuple[list[str], list[Remedy]]:
    """The table's columns behind some matrix columns, and a remedy that leaves them out.

    There is no remedy if it would leave no predictor.
    """
    sources = design.sources_of(columns)
    has_others = not set(sources).issuperset(design.plan.predictors)
    return sources, [remedies.recommended(remedies.leave_out(sources))] if has_others else []


def is_near_exact(y: Floats, predictions: Floats, n_fitted: int) -> bool:
    """Whether predictions, from `n_fitted` columns, reproduce `y` exactly or almost."""
    errors, spread = y - predictions, stats.median_abs_deviation(y)
    if not errors @ errors < _ALMOST_EXACT * y.var() * (len(y) - n_fitted - 1):
        return False
    # One giant row, as a capital among towns, lets any fit explain nearly all of the squares.
    return bool(spread == 0 or np.median(np.abs(errors)) < _CLOSE * spread)


def _near_exact_fit(X: Floats, y: Floats) -> LinearFit | None:
    """The fit on the fewest columns of `X` that reproduces `y` almost exactly, if there is one.

    All columns are fitted if the rows allow, since parts that cancel show only together.
    """
    problem, (n, p) = Problem.of(X, y, weights=_giants_scaled_down(X, y) ** 2), X.shape
    fits_all = p <= min(n - _SPARE_ROWS, _MOST_AT_ONCE)
    order = np.arange(p) if fits_all else entry_order(problem, min(_MOST_SCREENED, n // 3))
    full = least_squares(problem, order)
    # From the rows, since a Gram matrix gives so small a remainder with no correct digit.
    unexplained = 1 - problem.family.r2(problem.response, full.predict(X), problem.weights)
    noise = unexplained / max(n - len(full.columns) - 1, 1)
    if not n * noise < _ALMOST_EXACT:
        return None
    # The smallest set that does nearly as well as all.
    limit = min(2 * noise + _ROUNDING / n, _ALMOST_EXACT / n)
    steps = list(backward_steps(partial_correlations(problem.gram(problem.rows, full.columns), 0)))
    kept = [x for x, rss in steps if unexplained + rss - steps[0][1] <= limit * (n - len(x) - 1)]
    fit = least_squares(problem, full.columns[kept[-1]]) if kept else full
    return fit if is_near_exact(y, fit.predict(X), len(fit.columns)) else None


def _giants_scaled_down(X: Floats, y: Floats) -> Floats:
    """A factor for each row: 1, or less for a row that lies very far from the others.

    A definition holds in a row at any scale. But beside a giant row all columns are proportional
    to within rounding, so that rounding would decide which of them are the parts.
    """
    problem, (n, p) = Problem.of(X, y), X.shape
    columns, some = np.arange(p), np.linspace(0, n - 1, min(n, _FIRST_LOOK)).astype(np.intp)
    sample = problem.block(some, columns)
    centres = np.median(sample, axis=0)
    deviations = np.sort(np.abs(sample - centres), axis=0)
    # The median of those that are not 0, since a column may be mostly one value.
    middles = len(some) - 1 - np.count_nonzero(deviations, axis=0) // 2
    spreads = deviations[middles, np.arange(p + 2)]
    spreads[spreads == 0] = np.inf
    distances = np.empty(n)
    for rows, block in problem.blocks(problem.rows, columns):
        block -= centres
        block /= spreads
        distances[rows] = np.abs(block, out=block).max(axis=1)
    farthest = _GIANT * max(np.median(distances), 1)
    return farthest / np.maximum(distances, farthest)
