"""What every selector shares: input checks, controls, weights, groups, splits, seed and threads."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, ClassVar, Literal, Self, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.terms import ColumnTerms
from solar_engine.runtime.arrays import Floats, Mask, Seed
from solar_engine.runtime.threads import serial_blas, thread_count
from solar_engine.selectors import inputs
from solar_engine.selectors.evidence import Evidence
from solar_engine.selectors.options import check_choice, check_count

_FEWEST_ROWS = 5


@dataclass_transform(kw_only_default=True, eq_default=False)
class _Estimator(SelectorMixin, RegressorMixin, BaseEstimator):
    """Turns annotated attributes into the keyword arguments that scikit-learn looks for."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        dataclass(kw_only=True, eq=False, repr=False)(cls)


class Selector(_Estimator):
    """A variable selector that is also the linear model on its selection.

    Parameters
    ----------
    keep : sequence of column indices or names
        Controls: they are in every model, unpenalised.
    column_groups : sequence of sequences of column indices or names
        The columns of each group enter and leave together.
    validation : "random" or "latest", default="random"
        "latest" is for rows in time order: models are tested on rows later than they learnt from.
    cv : int, scikit-learn splitter or list of (train, test) indices
        The number of folds, or the splits to use in place of those that the method would draw.
    random_state : int, Generator or RandomState, optional
    n_jobs : int, optional
        Threads; -1 for one a core. The result does not depend on it.
    """

    keep: Sequence[int | str] = ()
    column_groups: Sequence[Sequence[int | str]] = ()
    validation: Literal["random", "latest"] = "random"
    cv: Any = 10
    random_state: Seed = None
    n_jobs: int | None = None

    _selects_groups: ClassVar[bool] = False

    @abstractmethod
    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, Evidence]:
        """Check the options, select, and set the method's own fitted attributes."""

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Select among the columns of `X` (n_rows, n_columns) to explain `y` (n_rows,).

        In each fit, a whole `sample_weight` equals that many copies of the row. Rows with the same
        label in `groups` are never on both sides of a split.
        """
        data, target = inputs.validated(self, X, y, _FEWEST_ROWS)
        check_choice("validation", self.validation, ("random", "latest"))
        names = getattr(self, "feature_names_in_", None)
        n_rows, n_columns = data.shape
        problem = Problem.of(
            data,
            target,
            weights=inputs.weights_of(sample_weight, n_rows, _FEWEST_ROWS),
            controls=inputs.positions_of("keep", self.keep, names, n_columns),
            terms=ColumnTerms(n_columns, names),
            column_groups=[
                inputs.positions_of("column_groups", group, names, n_columns)
                for group in self.column_groups
            ],
            row_groups=inputs.labels_of(groups, n_rows),
            is_ordered=self.validation == "latest",
        )
        self._fit, self._evidence = select(self, problem)
        self._support = np.zeros(n_columns, dtype=bool)
        self._support[self._fit.columns] = self._support[problem.controls] = True
        self.coef_ = np.zeros(n_columns)
        self.coef_[self._fit.columns] = self._fit.coefficients
        self.intercept_ = self._fit.intercept
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """The fitted model's predictions. `X` has all the columns that `fit` saw."""
        check_is_fitted(self)
        return self._fit.predict(validate_data(self, X, dtype=np.float64, reset=False))

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self)
        return self._support.copy()

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def select(selector: Selector, problem: Problem) -> tuple[LinearFit, Evidence]:
    """Run a selector on a problem that is already set up, as the rest of the package does."""
    if not problem.column_groups.are_single and not selector._selects_groups:
        raise ValueError(
            "This method takes columns one at a time, so it cannot select groups. "
            "The solar methods, the lasso and the elastic net can."
        )
    if len(problem.controls) and len(problem.rows) < 2 * len(problem.controls) + _FEWEST_ROWS:
        raise ValueError(f"{len(problem.controls)} controls leave too few rows to select with.")
    if isinstance(selector.cv, Integral | float | str) or (
        selector.cv is None and type(selector).cv
    ):
        check_count("cv", selector.cv, at_least=2)
    elif selector.cv is not None:
        problem = replace(problem, splits=inputs.splits_of(selector.cv, problem))
    rng = np.random.default_rng(selector.random_state)
    with serial_blas():
        return selector._select(problem, rng, thread_count(selector.n_jobs))


def findings(selector: Selector) -> tuple[LinearFit, Evidence]:
    """A fitted selector's inner results."""
    return selector._fit, selector._evidence
