"""Finding leaks: predictors that reproduce the response, as a total's parts do."""

from collections.abc import Iterable

import numpy as np
from scipy import stats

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
from solar_engine.tables.diagnostics.versions import (
    monotone_versions,
    other_endpoints,
    partial_versions,
)
from solar_engine.wording import counted, listed, named, quoted

_MOST_AT_ONCE, _MOST_SCREENED = 1000, 60  # columns
_SPARE_ROWS, _FIRST_LOOK = 10, 50
_ALMOST_EXACT, _EXACT = 1e-3, 1e-5  # of the response's variance
_CLOSE = 0.1  # of the response's median absolute deviation
_MANY_ROWS, _MANY_VALUES, _MOST_LOGGED = 100, 10, 2000  # the last are rows
_GIANT = 100  # times as far from the centre as the median row
_ROUNDING = 1e-12  # of the response's variance


def leak_warnings(design: Design) -> list[Message]:
    """Warnings of predictors that reproduce the response, or are other versions of it."""
    warnings = [_endpoint_warning(design, names) for names in other_endpoints(design)]
    warnings = warnings or _definition_warnings(design)
    said = {name for warning in warnings for name in warning.columns}
    versions = dict.fromkeys(monotone_versions(design), "")
    partial = {x: by for x, by in partial_versions(design).items() if x not in {*versions, *said}}
    for name, by in partial.items():
        versions[name] = f" (within each {quoted(by)})" if by else " (apart from one value)"
    if versions := {name: where for name, where in versions.items() if name not in said}:
        warnings.append(_version_warning(design, versions, filter(None, partial.values())))
    return warnings or _product_warnings(design)


def _definition_warnings(design: Design) -> list[Message]:
    versions = {design.response_name: design.y}
    if design.is_logged:
        versions = {design.plan.choices.target: np.exp(design.y)} | versions
    for response, y in versions.items():  # before any logarithm, and after
        if fit := _near_exact_fit(design.X, y):
            is_exact = np.var(y - fit.predict(design.X)) < _EXACT * y.var()
            return [leak_warning(design, response, fit, y.std(), bool(is_exact))]
    return []


def _product_warnings(design: Design) -> list[Message]:
    """A warning if the response is a product or a ratio, which is a sum on the log scale."""
    if design.X.shape[1] > _MOST_AT_ONCE:
        return []
    rows = np.linspace(0, len(design.y) - 1, min(len(design.y), _MOST_LOGGED)).astype(np.intp)
    X, y = design.X[rows], design.y[rows]
    is_positive = X.min(axis=0) > 0
    if not is_positive.any() or len(np.unique(y)) < _MANY_VALUES:
        return []
    np.log(X, out=X, where=is_positive)
    may_log = y.min() > 0 and not design.is_logged
    for logged in [np.log(y), y] if may_log else [y]:  # the table may hold it as a logarithm
        if fit := _near_exact_fit(X, logged):
            is_exact = bool(np.var(logged - fit.predict(X)) < _EXACT * logged.var())
            relation = "follows, on the log scale, from"
            return [_leak(design, design.plan.choices.target, relation, fit, is_exact)]
    return []


def _version_warning(design: Design, versions: dict[str, str], splits: Iterable[str]) -> Message:
    """The warning of `versions`, each with the words that say where it is one."""
    target, names = design.plan.choices.target, list(versions)
    finest = max(len(np.unique(design.columns[name].present)) for name in names)
    # A much finer column may be the response's true cause. In few rows, so may any strong one.
    is_clear = 2 * len(np.unique(design.y)) > finest and len(design.y) >= _MANY_ROWS
    return Message.warning(
        "band-of-response",
        f"The rows with a high {quoted(target)} can be told exactly from the others by "
        f"{listed(quoted(name) + where for name, where in versions.items())}.",
        "That is so of a band, a rank, a logarithm, a rounding or a change of units. If one was "
        "made from the other, leave it out: it distorts every other effect.",
        _leaving_out(design, names, is_clear),
        columns=[target, *names, *splits],
    )


def _endpoint_warning(design: Design, names: list[str]) -> Message:
    target, time = design.plan.choices.target, design.columns[names[0]]
    return Message.warning(
        "other-endpoint",
        f"{named(names)} {'look' if len(names) > 1 else 'looks'} like another endpoint of the "
        "same follow-up.",
        f"{quoted(time.name)} equals {quoted(target)} in {np.sum(time.values == design.y):,} of "
        f"{counted(len(time.present), 'row')}. It is not known at the start, and as a predictor it "
        "hides the real effects.",
        _leaving_out(design, names, is_clear=True),
        columns=[target, *names],
    )


def leak_warning(
    design: Design, response: str, fit: LinearFit, spread: float, is_exact: bool = False
) -> Message:
    """The warning that a fit reproduces the response. Only a sum or an exact fit is clear."""
    is_sum = np.allclose(fit.coefficients, 1, atol=0.01) and len(fit.columns) > 1
    is_sum = is_sum and abs(fit.intercept) < 0.01 * spread
    relation = "is the sum of" if is_sum else "follows from"
    return _leak(design, response, relation, fit, is_sum or is_exact)


def _leak(design: Design, response: str, relation: str, fit: LinearFit, is_clear: bool) -> Message:
    columns = np.sort(fit.columns)
    sources = design.sources_of(columns)
    names = named(design.described(design.names[column] for column in columns), 10)
    return Message.warning(
        "leak",
        f"{quoted(response)} {relation} {names}, exactly or almost.",
        f"If that holds by definition, leave {'them' if len(sources) > 1 else 'it'} out: otherwise "
        "the methods will only rediscover the definition.",
        _leaving_out(design, sources, is_clear),
        columns=[design.plan.choices.target, *sources],
    )


def _leaving_out(design: Design, names: list[str], is_clear: bool) -> list[Remedy]:
    """A remedy that leaves the columns out, unless it would leave no predictor."""
    has_others = not set(names).issuperset(design.plan.predictors)
    return [remedies.recommended(remedies.leave_out(names), is_clear)] if has_others else []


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
