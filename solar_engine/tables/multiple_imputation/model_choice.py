"""What each incomplete predictor is imputed from: the response, other columns, and groups.

Whatever the tests hold fixed must help to impute, or a correlate would take its effect.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.imputation.helpers import chosen_helpers

_ROWS_A_COLUMN, _MOST_COLUMNS = 3, 1000  # for imputing from all columns
_GROUPS_A_MEAN, _MOST_MEANS = 5, 10


class ModelChoice:
    """The `matrix` of all that can help to impute, and the part of it that suits each predictor.

    It has the design's columns, scaled; then a constant, the response, and the means of groups.
    """

    def __init__(self, design: Design, names: Sequence[str]) -> None:
        """Take a design whose columns have their blanks, and whose matrix has first guesses."""
        self._design, self._names, X = design, names, design.X
        self.made_of: dict[str, list[int]] = {name: [] for name in names}
        for term in design.terms:
            for source in self.made_of.keys() & term.sources:
                self.made_of[source] += term.span
        self._centres, self._scales = X.mean(axis=0), _scales(X)
        outcome = design.family.summaries(design.response, design.as_given.offset)
        weights = [np.log(design.as_given.weights)] if design.plan.choices.weights else []
        self._outcome = _scaled(np.column_stack(outcome))
        scaled = (X - self._centres) / self._scales
        always = [np.ones(len(X)), self._outcome, *(_scaled(x[:, np.newaxis]) for x in weights)]
        means = [self._group_means(scaled, groups) for groups in self._groupings]
        always += [_means(self._outcome, groups) for groups in self._groupings]
        self.matrix = np.asfortranarray(np.column_stack([scaled, *means, *always]))
        self.is_moving = np.zeros(self.matrix.shape[1], dtype=bool)
        self.is_moving[[j for made in self.made_of.values() for j in made]] = True

    def renew(self, rows: Indices, columns: Sequence[int]) -> None:
        """Bring these cells of the matrix up to date with the design's."""
        for j in columns:
            self.matrix[rows, j] = (self._design.X[rows, j] - self._centres[j]) / self._scales[j]

    def model_of(self, name: str) -> tuple[Indices, Indices | None]:
        """The columns of `matrix` from which to impute a predictor, and its groups of rows."""
        n_columns = self._design.X.shape[1]
        others = np.arange(n_columns) if self._is_ample(name) else self._chosen[name]
        helpers = np.append(
            np.setdiff1d(others, self.made_of[name]), np.arange(n_columns, self.matrix.shape[1])
        )
        return helpers, self._closest_grouping(name)

    def _is_ample(self, name: str) -> bool:
        n_columns = self._design.X.shape[1]
        n_known = len(self._design.columns[name].present)
        return n_columns <= min(n_known / _ROWS_A_COLUMN, _MOST_COLUMNS)

    @cached
    def _chosen(self) -> dict[str, Indices]:
        """For predictors with too few rows: the controls, and what explains them or the outcome."""
        design, n_columns = self._design, self._design.X.shape[1]
        Z = _scaled(np.column_stack([design.X, design.plain_response]), is_standard=True)
        own = {x: design.encoding.term_of(x).straight for x in self._names}
        for name, made in self.made_of.items():
            Z[np.flatnonzero(design.columns[name].is_missing)[:, np.newaxis], made] = np.nan
        # A predictor's own bends and products would explain it best, and cannot help.
        plain = np.array([j for term in design.terms if not term.is_derived for j in term.straight])
        wanted = [j for name in own if not self._is_ample(name) for j in own[name]]
        found = chosen_helpers(Z[:, plain], np.searchsorted(plain, wanted))
        helpers = {j: plain[x] for j, x in zip(wanted, found, strict=True)}
        common = [*design.as_given.controls, *next(chosen_helpers(Z, np.array([n_columns])))]
        return {
            name: np.array([*common, *(x for j in span for x in helpers.get(j, ()))], dtype=np.intp)
            for name, span in own.items()
        }

    @cached
    def _groupings(self) -> list[Indices]:
        """Each labelling of related rows: the clusters, and the categories with intercepts."""
        design = self._design
        names = [design.plan.choices.split_by, *design.encoding.level_spans]
        columns = (design.columns[name] for name in dict.fromkeys(names) if name)
        return [np.unique(column.values, return_inverse=True)[1] for column in columns]

    def _group_means(self, scaled: Floats, groups: Indices) -> Floats:
        """The group means of a few complete columns: those that go most with what is imputed."""
        incomplete = sorted({j for made in self.made_of.values() for j in made})
        means = _means(np.delete(scaled, incomplete, axis=1), groups)
        varying = means[:, (means != np.delete(scaled, incomplete, axis=1)).any(axis=0)]
        varying = varying[:, np.abs(varying).max(axis=0, initial=0) > 1e-9]
        ties = np.abs(_scaled(varying, is_standard=True).T @ scaled[:, incomplete]).max(axis=1)
        return varying[:, np.argsort(-ties)[: min(groups.max() // _GROUPS_A_MEAN, _MOST_MEANS)]]

    def _closest_grouping(self, name: str) -> Indices | None:
        """The grouping within which a predictor varies least, if some of its rows share a group."""
        is_known = ~self._design.columns[name].is_missing
        span, closest, least = self._design.encoding.term_of(name).straight, None, np.inf
        for groups in self._groupings:
            values, own = self._design.X[:, span][is_known], groups[is_known]
            freedom = len(own) - len(np.unique(own))
            if freedom > 1 and (x := np.sum((values - _means(values, own)) ** 2) / freedom) < least:
                closest, least = groups, x
        return closest


def _means(values: Floats, groups: Indices) -> Floats:
    return pd.DataFrame(values).groupby(groups).transform("mean").to_numpy()


def _scales(X: Floats) -> Floats:
    """Each column's standard deviation, or for an indicator half its step, however rare it is."""
    is_indicator = ((X == 0) | (X == 1)).all(axis=0)
    return np.where(is_indicator, 0.5, np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), np.inf))


def _scaled(X: Floats, *, is_standard: bool = False) -> Floats:
    scales = np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), np.inf) if is_standard else _scales(X)
    return (X - X.mean(axis=0)) / scales
