"""Solar CV's search for the set of highest posterior probability, for the other families.

Each round fits the present set, and lets the least-squares search run on the likelihood's
quadratic approximation there. That adds by score tests, and drops by Wald tests.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.problem.moments.grams import partial_correlations
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import periods
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.newton import Likelihood, Solution
from solar_engine.solvers.subsets.posterior_search import Pool, climb, posterior_score

_SEARCH_ALL_UP_TO = 120  # columns
_FROM_THE_RANKING, _FROM_THE_RESIDUALS = 60, 40
_MOST_ROUNDS, _MOST_WIDENINGS, _OVERSHOOT = 12, 4, 6
_CLEARLY_HIGHER = 1.5  # a robust variance over the one assumed; below this it is mostly chance
_BEYOND_DOUBT = 100  # a fall in deviance
_PERIODS = 20  # rows that are close in time are not independent


class _Model(NamedTuple):
    units: Mask
    solution: Solution


def most_probable(problem: Problem, path: L0Path) -> Indices:
    """The columns of highest posterior probability, searched for from the cut of the path.

    Among many columns, the residuals keep bringing new candidates.
    """
    candidates = np.arange(problem.n_columns)
    if problem.n_columns > _SEARCH_ALL_UP_TO:
        candidates = path.ranking[: max(_FROM_THE_RANKING, 2 * path.size)]
    search = _Search(problem, candidates)
    model = search.climbed(path.selection)
    for _ in range(_MOST_WIDENINGS if len(candidates) < problem.n_columns else 0):
        earlier = search.columns_of(model)
        candidates = np.union1d(candidates, search.closest_to_residuals(model))
        search = _Search(problem, candidates)
        model = search.climbed(earlier)
        if set(earlier) == set(search.columns_of(model)):
            break
    return search.columns_of(search.robust(model))


class _Search:
    """The posterior search of a likelihood among one set of candidate columns."""

    def __init__(self, problem: Problem, candidates: Indices) -> None:
        groups, self._problem = problem.column_groups, problem
        self._columns = groups.completed(np.setdiff1d(candidates, problem.controls))
        self._likelihood = Likelihood.of(problem, np.append(problem.controls, self._columns))
        self._n_forced = len(problem.controls) + 1
        self._pool = Pool(
            correlations=np.empty((0, 0)),
            starts=groups.ends(self._columns),
            n_rows=len(problem.rows) - self._n_forced,
            most_columns=max(problem.n_informative // 2, 1),
            n_units=groups.count_besides(problem.controls),
        )
        self._sizes = np.diff(self._pool.starts)
        self._null = self._fitted(np.zeros(len(self._sizes), dtype=bool), self._likelihood.start)

    def columns_of(self, model: _Model) -> Indices:
        return self._columns[np.repeat(model.units, self._sizes)]

    def climbed(self, start: Indices) -> _Model:
        """The best model found from the columns `start`.

        The quadratic approximation can mislead, so the sets visited are compared by their own fits.
        """
        start = self._problem.column_groups.up_to(start, self._pool.most_columns)
        units = np.isin(self._columns[self._pool.starts[:-1]], start)
        visited = {self._null.units.tobytes(): self._null}
        if not len(units):
            return self._null
        model = self._summit(units, self._null, visited)
        # Score tests understate columns that help only together, so overshoot once and come back.
        size = int(model.units.sum()) + _OVERSHOOT
        lenient = self._approximation(model)._replace(
            n_units=min(size, self._pool.n_units),
            most_columns=min(int(self._sizes @ model.units) + _OVERSHOOT, self._pool.most_columns),
        )
        model = self._summit(climb(lenient, model.units)[0], model, visited)
        dispersion = self._dispersion(model)
        return min(
            visited.values(),
            key=lambda x: self._score(x.units, self._deviance_drop(x) / dispersion),
        )

    def _summit(self, units: Mask, model: _Model, visited: dict[bytes, _Model]) -> _Model:
        """The model at which rounds of fitting and searching from `units` settle.

        Each fit starts from the last, and the first from `model`.
        """
        for _ in range(_MOST_ROUNDS):
            key = units.tobytes()
            model = visited[key] = visited.get(key) or self._fitted(units, model.solution.values)
            units = climb(self._approximation(model), model.units)[0]
            if units.tobytes() in visited:
                break
        return visited.get(units.tobytes(), model)

    def closest_to_residuals(self, model: _Model) -> Indices:
        problem, likelihood = self._problem, self._likelihood
        gradient = np.zeros(len(problem.y))
        gradient[problem.rows] = problem.family.derivatives(
            likelihood.y, model.solution.eta, likelihood.weights
        )[0]
        sizes = np.abs(gradient @ problem.X - gradient.sum() * problem.shift[:-1]) / problem.spreads
        return np.argpartition(-sizes, _FROM_THE_RESIDUALS)[:_FROM_THE_RESIDUALS]

    def robust(self, model: _Model) -> _Model:
        """The model less each unit that fails the score once its gain is scaled by a sandwich.

        The gain is divided by the robust variance over the one assumed. That serves overdispersion,
        weights and groups of rows.
        """
        while model.units.any() and (weakest := self._weakest(model)) is not None:
            units = model.units & (np.arange(len(model.units)) != weakest)
            model = self._fitted(units, model.solution.values)
        return model

    def _weakest(self, model: _Model) -> int | None:
        problem, likelihood, used = self._problem, self._likelihood, self._used(model.units)
        y, eta, weights = likelihood.y, model.solution.eta, likelihood.weights
        X, dispersion = likelihood.X[:, used], self._dispersion(model)
        inverse = np.linalg.inv(
            likelihood.score_and_information(eta, X)[1] + np.diag(likelihood.prior[used])
        )
        leverages = problem.family.derivatives(y, eta, weights)[1] * np.sum(X @ inverse * X, axis=1)
        scores = problem.family.scores(y, eta, weights, X) @ inverse
        scores /= np.maximum(1 - leverages, 0.1)[:, np.newaxis]
        if (clusters := _clusters(problem)) is not None:
            scores = np.column_stack([np.bincount(clusters, column) for column in scores.T])
        deviance_drop, values = self._deviance_drop(model) / dispersion, model.solution.values[used]
        weakest, lowest, start = None, 0.0, self._n_forced
        for unit in np.flatnonzero(model.units):
            own = slice(start, start := start + self._sizes[unit])
            root = inverse_root(inverse[own, own] * dispersion)
            excess = float(np.sum((scores[:, own] @ root) ** 2)) / root.shape[1]
            if excess <= (_CLEARLY_HIGHER if clusters is None else 1):
                continue
            without = model.units & (np.arange(len(model.units)) != unit)
            gain = float(np.sum((values[own] @ root) ** 2))
            if gain < _BEYOND_DOUBT * excess:  # Wald's is too small if a column all but separates
                gain = (
                    deviance_drop
                    - self._deviance_drop(self._fitted(without, model.solution.values)) / dispersion
                )
            # What the unit is worth, were its gain that much smaller.
            rest = self._score(without, deviance_drop - gain)
            worth = rest - self._score(model.units, deviance_drop - gain + gain / excess)
            if worth < lowest:
                weakest, lowest = int(unit), worth
        return weakest

    def _approximation(self, model: _Model) -> Pool:
        likelihood, values = self._likelihood, model.solution.values
        dispersion = self._dispersion(model)
        score, information = likelihood.score_and_information(model.solution.eta, likelihood.X)
        products = score + information @ values
        moments = np.empty((len(values) + 1,) * 2)
        moments[:-1, :-1] = information + np.diag(likelihood.prior)
        moments[-1, :-1] = moments[:-1, -1] = products
        fitted = values @ products
        moments[-1, -1] = total = fitted + 100 * dispersion * len(likelihood.y)  # any large number
        forced = slice(self._n_forced)
        given = np.sum((products[forced] @ inverse_root(moments[forced, forced])) ** 2)
        return self._pool._replace(
            correlations=partial_correlations(moments, self._n_forced - 1),
            deviance_drop=float(self._deviance_drop(model) - (fitted - given)) / dispersion,
            scale=float(total - given) / dispersion,
        )

    def _fitted(self, units: Mask, start: Floats) -> _Model:
        return _Model(units, self._likelihood.maximum(self._used(units), start, has_prior=True))

    def _used(self, units: Mask) -> Mask:
        return np.append(np.ones(self._n_forced, dtype=bool), np.repeat(units, self._sizes))

    def _deviance_drop(self, model: _Model) -> float:
        return self._null.solution.loss - model.solution.loss

    def _dispersion(self, model: _Model) -> float:
        likelihood, n_fitted = self._likelihood, self._n_forced + self._sizes @ model.units
        family, eta = self._problem.family, model.solution.eta
        return family.dispersion(likelihood.y, eta, likelihood.weights, n_fitted) or 1.0

    def _score(self, units: Mask, deviance_drop: float) -> float:
        pool = self._pool._replace(deviance_drop=float(deviance_drop), scale=1.0)
        return posterior_score(pool, 1.0, int(self._sizes @ units), int(units.sum()))


def _clusters(problem: Problem) -> Indices | None:
    if problem.row_groups is not None:
        return problem.row_groups[problem.rows]
    return periods(problem, _PERIODS)[problem.rows] if problem.is_ordered else None
