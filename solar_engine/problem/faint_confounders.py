"""Many confounders that are each too faint to be selected, summed up in one control.

The other columns Z act as one random effect, with covariance proportional to ZZ'. Its best linear
prediction of the variable then carries whatever they share with the response.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import linalg

from solar_engine.problem.derived import plain_response, with_columns
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices

_SHARES = np.linspace(0, 0.975, 40)  # of the variance, that the random effect may explain
_RATIOS = _SHARES / (1 - _SHARES)  # of its variance to the noise's
_EVIDENT, _SOME_EVIDENCE = 6.0, 1.0  # drops in deviance: of both fits, and of the variable's
_LARGEST = 3000  # rows or columns, whichever are fewer; the work grows with the cube
_ROUNDING = 1e-9


@dataclass(frozen=True)
class FaintConfounders:
    """The `others` as a random effect on the variable in `column`, beside the `fixed` effects."""

    column: int
    others: Indices
    fixed: Indices

    @classmethod
    def evident_in(
        cls, problem: Problem, column: int, others: Indices, selected: Indices
    ) -> Self | None:
        """The random effect, if the variable and the response show its variance component.

        Those of the `selected` columns that stand out from it are fixed effects. Otherwise a few
        strong confounders would pass for many faint ones.
        """
        if not 0 < min(len(problem.rows), len(others)) <= _LARGEST:
            return None
        model, free = _MixedModel(problem, others), np.setdiff1d(selected, problem.controls)
        if len(free) + problem.n_forced > len(problem.rows) / 2:
            return None
        targets = [problem.X[:, column], plain_response(problem)]
        fixed = np.union1d(*(model.standing_out(target, free) for target in targets))
        own, of_response = (model.fit(target, fixed).evidence for target in targets)
        is_evident = own > _SOME_EVIDENCE and own + of_response > _EVIDENT
        return cls(column, others, fixed) if is_evident else None

    def added_to(self, problem: Problem) -> Problem:
        """The problem with the prediction of the variable as one more column, its last."""
        prediction = np.zeros((len(problem.y), 1))
        found = _MixedModel(problem, self.others).fit(problem.X[:, self.column], self.fixed)
        prediction[problem.rows, 0] = found.prediction / problem.root_weights[problem.rows]
        return with_columns(problem, prediction)


class _Fit(NamedTuple):
    evidence: float  # the drop in the restricted deviance that the random effect brings
    t_values: Floats  # of the fixed effects
    prediction: Floats  # of the random effect, in the weighted rows


class _MixedModel:
    """Fits by restricted maximum likelihood, in the eigenvectors of the random effect."""

    def __init__(self, problem: Problem, others: Indices) -> None:
        self._problem, self._n_others = problem, len(others)
        self._forced = linalg.orth(_unit(problem.block(problem.rows, problem.controls)[:, :-1]))
        Z = self._free(problem.X[:, others]) * np.sqrt(len(problem.rows) / len(others))
        is_wide = len(others) > len(Z)
        values, vectors = np.linalg.eigh(Z @ Z.T if is_wide else Z.T @ Z)
        values, vectors = values[values > _ROUNDING], vectors[:, values > _ROUNDING]
        self._vectors = vectors if is_wide else Z @ vectors / np.sqrt(values)
        self._signals = np.outer(_RATIOS, values)

    def standing_out(self, target: Floats, columns: Indices) -> Indices:
        """Those of the columns whose effect is beyond the largest that chance gives among all."""
        while len(columns):
            sizes = np.abs(self.fit(target, columns).t_values)
            if sizes.min() ** 2 > 2 * np.log(self._n_others):
                break
            columns = np.delete(columns, sizes.argmin())
        return columns

    def fit(self, target: Floats, fixed: Indices) -> _Fit:
        problem, shrinkages = self._problem, self._signals / (1 + self._signals)
        block = self._free(np.column_stack([problem.X[:, fixed], target]))
        rotated, gram = (
            self._vectors.T @ block,
            block.T @ block + _ROUNDING * np.eye(len(fixed) + 1),
        )
        grams = np.array([gram - (rotated.T * shares) @ rotated for shares in shrinkages])
        pivots = np.linalg.cholesky(grams).diagonal(axis1=1, axis2=2) ** 2
        freedom = len(block) - problem.n_forced - len(fixed)
        deviances = freedom * np.log(pivots[:, -1]) + np.log(pivots[:, :-1]).sum(axis=1)
        deviances += np.log1p(self._signals).sum(axis=1)
        best = 1 + deviances[1:].argmin()
        inverse = np.linalg.inv(grams[best, :-1, :-1])
        slopes = inverse @ grams[best, :-1, -1]
        return _Fit(
            deviances[0] - deviances[best],
            slopes / np.sqrt(inverse.diagonal() * pivots[best, -1] / freedom),
            self._vectors @ (shrinkages[best] * (rotated @ np.append(-slopes, 1))),
        )

    def _free(self, values: Floats) -> Floats:
        """The weighted columns, less what the intercept and the controls explain, at length 1."""
        rows = self._problem.rows
        values = _unit((values[rows] - values[rows[0]]) * self._problem.root_weights[rows, None])
        return _unit(values - self._forced @ (self._forced.T @ values), _ROUNDING)


def _unit(columns: Floats, shortest: float = 0.0) -> Floats:
    lengths = np.linalg.norm(columns, axis=0)
    return columns / np.where(lengths > shortest, lengths, np.inf)
