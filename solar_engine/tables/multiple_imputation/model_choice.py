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

    It has the design's columns, scaled, and in a series the mean of each one's two neighbours.
    Then come the means of groups, a constant and the response, which help every predictor.
    """

    def __init__(self, design: Design, names: Sequence[str]) -> None:
        """Take a design whose columns have their blanks, and whose matrix has first guesses."""
        self._design, self._names, X = design, names, design.X
        self.made_of: dict[str, list[int]] = {name: [] for name in names}
        for term in design.terms:
            for source in self.made_of.keys() & term.sources:
                self.made_of[source] += term.span
        self._centres, self._scales = X.mean(axis=0), _scales(X)
        summaries = design.family.summaries(design.response, design.as_given.offset)
        weights = [np.log(design.as_given.weights)] if design.plan.choices.weights else []
        outcome = _scaled(np.column_stack(summaries))
        scaled = (X - self._centres) / self._scales
        self.is_series = design.as_given.is_ordered and design.as_given.clusters is None
        own = [scaled, _neighbours(scaled)] if self.is_series else [scaled]
        common = [np.ones(len(X)), outcome, *(_scaled(x[:, np.newaxis]) for x in weights)]
        common += [_neighbours(outcome)] if self.is_series else []
        for groups in self._groupings:
            common += [_means(outcome, groups), self._group_means(scaled, groups)]
        self.matrix = np.asfortranarray(np.column_stack([*own, *common]))
        self._n_own = len(own) * X.shape[1]
        is_incomplete = np.isin(np.arange(X.shape[1]), self._incomplete)
        self.is_moving = np.zeros(self.matrix.shape[1], dtype=bool)
        self.is_moving[: self._n_own] = np.tile(is_incomplete, len(own))

    def renew(self, columns: Sequence[int]) -> None:
        """Bring these columns of the matrix up to date with the design's."""
        for j in columns:
            self.matrix[:, j] = (self._design.X[:, j] - self._centres[j]) / self._scales[j]
            if self.is_series:
                self.matrix[:, len(self._centres) + j] = _neighbours(self.matrix[:, j])

    def model_of(self, name: str) -> tuple[Indices, Indices | None]:
        """The columns of `matrix` from which to impute a predictor, and its groups of rows."""
        n_columns = len(self._centres)
        chosen = np.arange(n_columns) if self._is_ample(name) else self._chosen[name]
        helpers = [np.setdiff1d(chosen, self.made_of[name])]
        if self.is_series:
            own = self._design.encoding.term_of(name).straight
            helpers.append(n_columns + np.append(helpers[0], own))
        helpers.append(np.arange(self._n_own, self.matrix.shape[1]))
        return np.concatenate(helpers), self._closest_grouping(name)

    @cached
    def _incomplete(self) -> list[int]:
        return sorted({j for made in self.made_of.values() for j in made})

    def _is_ample(self, name: str) -> bool:
        n_known = len(self._design.columns[name].present)
        return self._n_own <= min(n_known / _ROWS_A_COLUMN, _MOST_COLUMNS)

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
        complete = np.delete(scaled, self._incomplete, axis=1)
        means = _means(complete, groups)
        # The mean is no news if it is the column itself, or the same in every group.
        is_new = np.minimum(np.abs(means - complete).max(axis=0), np.ptp(means, axis=0)) > 1e-9
        means = means[:, is_new]
        ties = np.abs(_scaled(means, is_standard=True).T @ scaled[:, self._incomplete]).max(axis=1)
        return means[:, np.argsort(-ties)[: min(groups.max() // _GROUPS_A_MEAN, _MOST_MEANS)]]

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
    if not values.size:
        return values
    return pd.DataFrame(values).groupby(groups).transform("mean").to_numpy()


def _neighbours(values: Floats) -> Floats:
    """The mean of the rows before and after each row. The first and the last have only one."""
    padded = np.concatenate([values[1:2], values, values[-2:-1]])
    return (padded[:-2] + padded[2:]) / 2


def _scales(X: Floats) -> Floats:
    """Each column's standard deviation, or for an indicator half its step, however rare it is."""
    is_indicator = ((X == 0) | (X == 1)).all(axis=0)
    return np.where(is_indicator, 0.5, np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), np.inf))


def _scaled(X: Floats, *, is_standard: bool = False) -> Floats:
    scales = np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), np.inf) if is_standard else _scales(X)
    return (X - X.mean(axis=0)) / scales
