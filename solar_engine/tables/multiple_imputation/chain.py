"""Chained equations: each incomplete predictor is drawn in turn, given all the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import serial_blas
from solar_engine.tables.design import Design
from solar_engine.tables.multiple_imputation.column_model import ColumnModel
from solar_engine.tables.multiple_imputation.model_choice import ModelChoice
from solar_engine.tables.tails import ordinary_range

_FEWEST, _MOST = 5, 20  # imputations
_WORK, _OVERHEAD = 5e8, 30  # rows times squared columns, in all fits; columns that each costs more
_BURN_IN, _MOST_SWEEPS, _MEMORY = 3, 3, 0.05


def n_imputations(design: Design) -> int:
    """How many imputations to draw: fewer where each fit is slow. The tests allow for how few."""
    n, p = design.X.shape
    return int(np.clip(_WORK / (n * (p + _OVERHEAD) ** 2), _FEWEST, _MOST))


def with_imputations(
    design: Design, names: Sequence[str], seed: int, count: int | None = None
) -> Design:
    """The design with `count` copies, in which the named predictors are complete.

    Its own matrix is that of the first copy, and its columns keep their blanks.
    """
    count = count or n_imputations(design)
    completed, design = [], replace(design, intercepts_like=design.intercepts)
    with serial_blas():
        chain = _Chain(design, names, np.random.default_rng(seed))
        chain.sweep(max(chain.n_sweeps, _BURN_IN))
        for _ in range(count):
            chain.sweep(chain.n_sweeps)
            completed.append(chain.design())
    first = completed[0]
    return replace(design, X=first.X, encoding=first.encoding, completed=completed)


@dataclass(eq=False)
class _Link:
    """What draws one predictor."""

    model: ColumnModel
    helpers: Indices  # columns of the chain's matrix
    levels: Floats | None  # the value that each target stands for, if the values are few
    gram: Floats  # of the helpers, in the rows where the predictor is known


class _Chain:
    """A completed table, which each sweep draws again."""

    def __init__(self, design: Design, names: Sequence[str], rng: np.random.Generator) -> None:
        self._design, self._rng, self._columns = design, rng, dict(design.columns)
        self._encoding = encoding = design.encoding.without_blank_levels(names)
        for name in names:
            values, missing = design.columns[name].values.copy(), design.columns[name].is_missing
            values[missing] = rng.choice(values[~missing], missing.sum())
            self._columns[name] = replace(design.columns[name], values=values)
        self._X = np.asfortranarray(encoding.apply(self._columns))
        self._choice = ModelChoice(replace(design, X=self._X, encoding=encoding), names)
        self._Z = self._choice.matrix
        self._links = {name: self._link(name) for name in names}

    @property
    def n_sweeps(self) -> int:
        """How many sweeps part two imputations. Each keeps about the missing share of the last."""
        if len(self._links) == 1 and not self._choice.is_series:
            return 1  # no draw depends on an earlier one
        share = max(len(link.model.missing) for link in self._links.values()) / len(self._X)
        return min(int(np.ceil(np.log(_MEMORY) / np.log(share))), _MOST_SWEEPS)

    def sweep(self, times: int) -> None:
        # In a series a draw depends on its neighbours, so even and odd rows take turns.
        n_turns = 2 if self._choice.is_series else 1
        for _, (name, link), turn in product(range(times), self._links.items(), range(n_turns)):
            rows = link.model.missing
            is_due = rows % n_turns == turn
            self._fill(name, rows[is_due], self._drawn(name, link)[is_due])

    def design(self) -> Design:
        X = np.ascontiguousarray(self._X.copy())
        return replace(self._design, X=X, columns=dict(self._columns), encoding=self._encoding)

    def _link(self, name: str) -> _Link:
        column, term = self._design.columns[name], self._encoding.term_of(name)
        targets, levels = self._X[:, term.span][~column.is_missing], None
        if column.kind == "category" or len(np.unique(targets)) == 2:
            # Levels that are pooled share their indicators, and one stands for them all.
            labels = targets @ np.arange(1, targets.shape[1] + 1)
            _, firsts, places = np.unique(labels, return_index=True, return_inverse=True)
            targets, levels = np.eye(len(firsts))[places], column.present[firsts]
        else:
            targets = _tamed(targets)
        helpers, groups = self._choice.model_of(name)
        known = self._Z[:, helpers][~column.is_missing]
        return _Link(
            ColumnModel(targets, column.is_missing, groups), helpers, levels, known.T @ known
        )

    def _drawn(self, name: str, link: _Link) -> Floats:
        """For each missing row, a value of the predictor and then of any spline columns.

        Those are drawn as variables of their own (von Hippel, 2009). Computed from a value that a
        linear model drew, they would flatten the curve, and its correlates would take the credit.
        """
        model, helpers = link.model, self._Z[:, link.helpers]
        moving = np.flatnonzero(self._choice.is_moving[link.helpers])
        known = helpers[:, moving]
        known[model.missing] = 0.0
        link.gram[moving] = products = known.T @ helpers
        link.gram[:, moving] = products.T
        if link.levels is not None:
            return link.levels[model.levels(helpers, link.gram, self._rng), np.newaxis]
        drawn = model.numbers(helpers, link.gram, self._rng)
        line = drawn[:, 0].clip(0) if name in self._design.plan.choices.roots else drawn[:, 0]
        return np.column_stack([self._encoding.term_of(name).learnt.decode(line), drawn[:, 1:]])

    def _fill(self, name: str, rows: Indices, drawn: Floats) -> None:
        """Put values in a predictor's rows, and renew every column that is made of it."""
        encoding, column = self._encoding, self._columns[name]
        term, made = encoding.term_of(name), self._choice.made_of[name]
        values = column.values.copy()
        values[rows] = drawn[:, 0]
        self._columns[name] = replace(column, values=values)
        own = term.learnt.encode(replace(column, values=drawn[:, 0]))
        own[:, own.shape[1] - len(term.spline_columns) :] = drawn[:, 1:]
        self._X[rows, term.span.start : term.span.stop] = own
        if len(made) > len(term.span):
            block, labels = self._X[rows], encoding.terms.labels
            for j in made[len(term.span) :]:
                self._X[rows, j] = encoding.derived[j - len(labels)].compute(block, labels)
        self._choice.renew(made)


def _tamed(numbers: Floats) -> Floats:
    """The numbers, capped if a few wild ones hold most of the variance and so would set the fit."""
    capped = np.clip(numbers, *ordinary_range(numbers[:, 0], False))
    return capped if 0 < capped.std() < numbers.std() / 2 else numbers
