"""One least-squares fit, and tests of its coefficients with errors that suit the rows."""

from collections.abc import Mapping
from copy import copy
from typing import Literal, Self

import numpy as np
from scipy import stats

from solar_engine.errors import InputError
from solar_engine.inference.sandwich import Sandwich
from solar_engine.problem.intercepts.absorbing import is_nested
from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached
from solar_engine.selectors.options import check_choice

Errors = Literal["auto", "classical", "hc3", "cluster"]
Imputed = Mapping[int, Mask]  # by column, the rows whose value was imputed from the other columns
Spread = tuple[Floats, Floats]  # the covariance of some estimates, and its degrees of freedom

STATISTICS = ["coef", "se", "t", "p_value", "lower", "upper"]
P_VALUE = STATISTICS.index("p_value")
_ROUNDING = 1e-9
_MOST_ON_ONE_CLUSTER = 0.02  # of an estimate's variance, where no residual shows it
_IMPUTATION_ERROR = 1e-2  # what imputing leaves of a column that the others reproduce
_FEW_ROWS = 1 / 6  # of all rows, by Kish's count. A Gaussian column rests on a third
_CONTRASTS_AT_ONCE = 64  # each takes a few copies of a column
_FEW_COLUMNS = 12
_CLOSE = 10  # a variance inflation factor: the other columns explain 90%


def kind_of_errors(errors: Errors, problem: Problem) -> Errors:
    """The kind of standard errors to use: the one asked for, or for "auto" what suits the rows."""
    check_choice("errors", errors, ("auto", "classical", "hc3", "cluster"))
    is_grouped = problem.clusters is not None
    if errors == "cluster" and not is_grouped:
        raise InputError("Clustered standard errors need a column that groups the rows.")
    if errors != "auto":
        return errors
    if is_grouped:
        return "cluster"
    is_known = not problem.family.has_free_variance and np.ptp(problem.weights[problem.rows]) == 0
    # Among many columns and few events, the model's own variances are too small.
    needed = problem.family.events_a_column
    is_crowded = problem.n_columns > max(_FEW_COLUMNS, problem.n_informative / needed)
    return "classical" if is_known and not is_crowded else "hc3"


class Regression:
    """A least-squares fit on an intercept and `columns`, with tests of its coefficients.

    Its methods take positions among those columns.
    """

    def __init__(
        self, problem: Problem, columns: Indices, errors: Errors, imputed: Imputed | None = None
    ) -> None:
        self.columns, self._problem = columns, problem
        self._errors, self._imputed = kind_of_errors(errors, problem), imputed or {}
        block = problem.block(problem.rows, columns)
        root_weights, uncentred = block[:, 0].copy(), np.linalg.norm(block, axis=0)
        block[:, 1:] -= np.outer(
            root_weights, root_weights @ block[:, 1:] / (root_weights @ root_weights)
        )
        lengths = np.linalg.norm(block, axis=0)
        self._lengths = np.where(lengths > _ROUNDING * uncentred, lengths, np.inf)[:-1]
        X, y = block[:, :-1] / self._lengths, block[:, -1]
        # A Gram matrix would lose the digits that tell a year's powers apart.
        _, values, vectors = np.linalg.svd(np.linalg.qr(X, mode="r"))
        values = np.pad(values, (0, len(vectors) - len(values)))
        is_zero = values <= _ROUNDING
        for index in np.flatnonzero(~is_zero & (values < _IMPUTATION_ERROR)):
            if self._lies_on_imputed_rows(X @ vectors[index] / values[index]):
                is_zero[index] = True
                vectors[index, np.abs(vectors[index]) < 10 * values[index]] = 0.0
        whitening = vectors[~is_zero].T / values[~is_zero]
        self._directions = whitening[1:]  # (columns, rank)
        self._contrasts = (vectors[~is_zero].T * values[~is_zero])[1:]  # that each one estimates
        self._dependencies = vectors[is_zero].T[1:]  # combinations of the columns that are zero
        self._basis, rank = X @ whitening, whitening.shape[1]
        self._fitted = y @ self._basis
        self._residuals = y - self._basis @ self._fitted
        self._size, self.separating = float(lengths[-1]), columns[:0]
        self._freedom = len(y) - rank - (problem.n_forced - len(problem.controls) - 1)

    def t_tests(self, positions: Indices, alpha: float = 0.05) -> Floats:
        """A t-test and interval for each position, as a row of `STATISTICS`; NaN if unknown."""
        statistics = np.full((len(positions), len(STATISTICS)), np.nan)
        if not self.has_rows_to_spare:
            return statistics
        coefficients = self._directions[positions] @ self._fitted
        is_tested = ~self.is_spanned(positions) & ~self.rests_on_one_cluster(positions)
        if self._fits_exactly:
            is_tested &= np.abs(coefficients) > _ROUNDING * self._size  # rounding is no effect
        if is_tested.any():
            spreads = self._spreads(self._directions[positions[is_tested]].T, False)
            ways = np.array([_t_tests(coefficients[is_tested], *x, alpha) for x in spreads])
            most_cautious = ways[..., P_VALUE].argmax(axis=0)
            statistics[is_tested] = ways[most_cautious, np.arange(ways.shape[1])]
        statistics[:, [0, 1, 4, 5]] /= self._lengths[positions + 1, np.newaxis]
        return statistics

    def final_tests(self, positions: Indices, alpha: float) -> Floats:
        """The statistics to report: those of `t_tests`, unless a family has a better test."""
        return self.t_tests(positions, alpha)

    def intervals(self, contrasts: Floats, alpha: float = 0.05) -> tuple[Floats, Floats]:
        """The confidence bounds of each row of `contrasts` @ coefficients; NaN if not estimable."""
        scaled = contrasts / self._lengths[1:]
        directions = scaled @ self._directions
        spanned = np.sum((scaled @ self._dependencies) ** 2, axis=1)
        is_known = (spanned <= _ROUNDING * np.sum(scaled**2, axis=1)) & self.has_rows_to_spare
        is_known &= ~contrasts[:, np.isinf(self._lengths[1:])].any(axis=1)
        is_known &= ~self._on_one_cluster(directions)
        margins, known = np.full(len(contrasts), np.nan), np.flatnonzero(is_known)
        for start in range(0, len(known), _CONTRASTS_AT_ONCE):
            some = known[start : start + _CONTRASTS_AT_ONCE]
            spreads = self._spreads(directions[some].T, False)
            ways = [np.sqrt(x.diagonal()) * stats.t.isf(alpha / 2, df) for x, df in spreads]
            margins[some] = np.max(ways, axis=0)
        estimates = directions @ self._fitted
        return estimates - margins, estimates + margins

    def joint_p_value(self, positions: Indices) -> float:
        """The p-value that none of these columns has an effect, as far as those are estimable.

        The classical F is divided by its robust expectation, and its degrees of freedom follow the
        robust covariance (Rao and Scott, 1984). A robust Wald test passes far too often if the
        columns are many.
        """
        contrasts = _within(self._dependencies[positions].T, _ROUNDING**0.5)
        if not self.has_rows_to_spare or contrasts.shape[1] == 0:
            return np.nan
        directions = np.linalg.qr(self._directions[positions].T @ contrasts)[0]
        directions = directions @ _within(self._alone @ directions, _MOST_ON_ONE_CLUSTER**0.5)
        explained = np.sum((self._fitted @ directions) ** 2)
        if self._fits_exactly:
            return 0.0 if explained > (_ROUNDING * self._size) ** 2 else np.nan
        if directions.shape[1] == 0:
            return np.nan
        return max(_f_test(explained, *spread) for spread in self._spreads(directions, True))

    def with_tempered_errors(self) -> Self:
        """The same fit with errors that suit a joint test of several terms."""
        other = copy(self)
        vars(other)["_sandwiches"] = [sandwich.tempered() for sandwich in self._sandwiches]
        return other

    @property
    def has_rows_to_spare(self) -> bool:
        return self._freedom > 0

    def is_spanned(self, positions: Indices) -> Mask:
        return np.linalg.norm(self._dependencies[positions], axis=1) > _ROUNDING**0.5

    def rests_on_one_cluster(self, positions: Indices) -> Mask:
        return self._on_one_cluster(self._directions[positions])

    def close_correlates(self, position: int) -> Indices:
        """The columns that all but reproduce this one, the chief first; often there are none."""
        is_spanned = self.is_spanned(np.array([position]))[0]
        rows = self._dependencies if is_spanned else self._directions
        own = rows[position] @ rows[position]
        if not is_spanned and own < _CLOSE:
            return self.columns[:0]
        shares = np.abs(rows @ rows[position]) / own
        shares[position] = 0.0
        order = np.argsort(-shares, kind="stable")
        return self.columns[order[shares[order] > max(0.2 * shares.max(), _ROUNDING**0.5)]]

    def _on_one_cluster(self, directions: Floats) -> Mask:
        unseen = np.sum((directions @ self._alone.T) ** 2, axis=1)
        return unseen > _MOST_ON_ONE_CLUSTER * np.sum(directions**2, axis=1)

    @property
    def _fits_exactly(self) -> bool:
        return bool(np.linalg.norm(self._residuals) <= _ROUNDING * self._size)

    def _lies_on_imputed_rows(self, unit_vector: Floats) -> bool:
        """Whether a combination of the columns is all but zero outside the imputed rows.

        So is the error of imputing a column, if the others reproduce it where it is known.
        """
        masks = [self._imputed[j] for j in self.columns.tolist() if j in self._imputed]
        is_imputed = (
            np.any(masks, axis=0)[self._problem.rows] if masks else np.zeros(len(unit_vector), bool)
        )
        return bool(np.sum(unit_vector[is_imputed] ** 2) > (1 + is_imputed.mean()) / 2)

    def _spreads(self, directions: Floats, is_joint: bool) -> list[tuple[Floats, Floats]]:
        """The covariance of these estimates and its degrees of freedom, for each clustering."""
        from_imputation = self._imputation_scores(directions)
        classical = self._residuals @ self._residuals / self._freedom * directions.T @ directions
        if not self._sandwiches:
            freedom = np.full(directions.shape[1], float(self._freedom))
            return [(classical + from_imputation.T @ from_imputation, freedom)]
        return [
            self._robust(sandwich, directions, classical, from_imputation, is_joint)
            for sandwich in self._sandwiches
        ]

    def _robust(
        self,
        sandwich: Sandwich,
        directions: Floats,
        classical: Floats,
        from_imputation: Floats,
        is_joint: bool,
    ) -> tuple[Floats, Floats]:
        weights, adjusted = self._basis @ directions, sandwich.adjusted @ directions
        scores = sandwich.summed(adjusted * self._residuals[:, np.newaxis] + from_imputation)
        robust = self._for_absorbed * scores.T @ scores

        # A few rows of skewed noise often hold no large value. They then look both different and
        # precise, so an estimate that rests on few rows gets at least the classical variance.
        def total(values: Floats) -> Floats:
            return values.sum(axis=-1, keepdims=True) if is_joint else values

        shares = total(weights**2)
        is_narrow = shares.sum(axis=0) ** 2 < _FEW_ROWS * len(shares) * np.sum(shares**2, axis=0)
        lacking = np.maximum(total(classical.diagonal()) - total(robust.diagonal()), 0) * is_narrow
        robust += classical * lacking / np.maximum(total(classical.diagonal()), 1e-300)
        return robust, sandwich.freedom(weights, adjusted, is_joint=is_joint)

    @cached
    def _sandwiches(self) -> list[Sandwich]:
        problem = self._problem
        if self._errors == "classical":
            return []
        if self._errors == "cluster":
            return [Sandwich.cr2(self._basis, groups) for groups in _clusterings(problem)]
        if problem.absorbed is None:
            return [Sandwich.hc3(self._basis)]
        weights, levels = problem.weights[problem.rows], problem.absorbed[problem.rows]
        shares = weights / np.bincount(levels, weights)[levels]
        return [Sandwich.hc3(self._basis, shares - weights / weights.sum())]

    @cached
    def _alone(self) -> Floats:
        return np.vstack([self._basis[:0], *(sandwich.alone for sandwich in self._sandwiches)])

    @cached
    def _for_absorbed(self) -> float:
        """The factor by which absorbed levels enlarge a clustered variance.

        Level means shrink a cluster's residuals, unless each level lies within one cluster.
        """
        problem = self._problem
        if self._errors != "cluster" or problem.absorbed is None or problem.row_groups is None:
            return 1.0
        pairs = np.unique(
            np.column_stack([problem.absorbed, problem.row_groups])[problem.rows], axis=0
        )
        n_divided = np.count_nonzero(np.bincount(pairs[:, 0]) > 1)
        return 1 + n_divided / self._freedom

    def _imputation_scores(self, directions: Floats) -> Floats:
        """How each observed row moves the estimates through the values that were imputed."""
        scores = np.zeros((len(self._basis) if self._imputations else 1, directions.shape[1]))
        for errors, transfer in self._imputations:
            scores += errors[:, np.newaxis] * (self._basis @ (transfer @ directions))
        return scores

    @cached
    def _imputations(self) -> list[tuple[Floats, Floats]]:
        """For each imputed column, its errors in the observed rows, and how they reach the fit.

        Each is taken to come from a regression on the model's other columns.
        """
        basis, imputations = self._basis, []
        for position, column in enumerate(self.columns.tolist()):
            own = self._directions[position]
            if column not in self._imputed or self.is_spanned(np.array([position]))[0]:
                continue
            is_imputed = self._imputed[column][self._problem.rows]
            others = np.linalg.qr(own[:, np.newaxis], mode="complete")[0][:, 1:]
            on_imputed = basis[is_imputed].T @ basis[is_imputed]
            observed = others.T @ (np.eye(len(own)) - on_imputed) @ others
            root = others @ inverse_root(observed + _ROUNDING**0.5 * np.eye(len(observed)))
            values = basis @ own / (own @ own) * ~is_imputed  # what the other columns leave of it
            errors = (values - basis @ (root @ (values @ basis @ root))) * ~is_imputed
            imputations.append((-(own @ self._fitted) * errors, root @ (root.T @ on_imputed)))
        return imputations


def _clusterings(problem: Problem) -> list[Indices]:
    """The labellings by which to cluster the rows, of which a test takes the most cautious.

    They are the groups of rows, and each category with random intercepts that crosses those.
    """
    assert problem.clusters is not None
    groups = problem.clusters[problem.rows]
    shrunk = [] if problem.shrunk is None else list(problem.shrunk[:, problem.rows])
    crossing = (levels for levels in shrunk if not is_nested(levels, groups))
    return [np.unique(labels, return_inverse=True)[1] for labels in (groups, *crossing)]


def _t_tests(coefficients: Floats, covariance: Floats, freedom: Floats, alpha: float) -> Floats:
    errors = np.sqrt(covariance.diagonal())
    with np.errstate(divide="ignore"):  # an exact fit has no error
        t = coefficients / errors
    margins = errors * stats.t.isf(alpha / 2, freedom)
    p_values = 2 * stats.t.sf(np.abs(t), freedom)
    return np.column_stack(
        [coefficients, errors, t, p_values, coefficients - margins, coefficients + margins]
    )


def _f_test(explained: float, covariance: Floats, freedom: Floats) -> float:
    expected = np.trace(covariance)
    return float(stats.f.sf(explained / expected, expected**2 / np.sum(covariance**2), freedom[0]))


def _within(matrix: Floats, limit: float) -> Floats:
    """An orthonormal basis of the directions that `matrix` maps to less than `limit`."""
    values, vectors = np.linalg.eigh(matrix.T @ matrix)
    return vectors[:, values <= limit**2]
