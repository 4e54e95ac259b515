"""What every selector shares: input checks, controls, weights, groups, splits, seed and threads."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, ClassVar, Literal, Self, cast, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import assert_all_finite, check_consistent_length, column_or_1d
from sklearn.utils.validation import check_is_fitted, validate_data

from solar_engine.families import LEAST_SQUARES, family_named, needs_a_number
from solar_engine.problem.base import BaseProblem
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.problem.terms import ColumnTerms
from solar_engine.runtime.arrays import Floats, Seed
from solar_engine.runtime.threads import serial_blas, thread_count
from solar_engine.selectors import inputs
from solar_engine.selectors.docstrings import with_inherited_entries
from solar_engine.selectors.evidence import Evidence
from solar_engine.selectors.options import check_choice, check_count
from solar_engine.selectors.sklearn_private import SupportMixin
from solar_engine.solvers.refit import refit

_FEWEST_ROWS = 5


@dataclass_transform(kw_only_default=True, eq_default=False)
class _Estimator(SupportMixin, RegressorMixin, BaseEstimator):
    """An estimator whose annotated attributes become scikit-learn's keyword arguments.

    A subclass's docstring gains the parameters and attributes that its bases describe.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        docstring = with_inherited_entries(cls)
        dataclass(kw_only=True, eq=False, repr=False)(cls)
        cls.__doc__ = docstring


class Selector(_Estimator):
    """A variable selector that is also the linear model on its selection.

    Parameters
    ----------
    family : {"gaussian", "binomial", "poisson", "cox"}, default="gaussian"
        The kind of outcome. For "binomial", `y` has two values, and the later in sorted order is
        the event. For "cox", it has two columns: the time, and 1 for an event or 0 for none by
        then. The solar methods, the lasso and the elastic net take all four; others only the first.
    cv : int, splitter or list of (train, test) indices, default=10
        The number of folds, or the splits to use in their place.
    keep : sequence of int or str, default=()
        Controls, by column index or name. They are in every model, unpenalised.
    column_groups : sequence of sequences of int or str, default=()
        Sets of columns that enter and leave together. In the solar methods, a column group
        enters with its first column. The lasso, elastic net, SCAD, MCP, adaptive lasso, relaxed
        lasso and bolasso penalise it as a whole (see `LassoSelector`). Other methods refuse it.
    validation : {"random", "latest"}, default="random"
        "latest" is for rows in time order: models are tested on rows later than they learnt from.
    random_state : int, Generator, RandomState or None, default=None
        Seeds every random draw. Pass an int for the same result each time.
    n_jobs : int or None, default=None
        The number of threads; -1 for one a core. The result does not depend on it.

    Attributes
    ----------
    coef_ : ndarray of shape (n_columns,)
        The unpenalised fit of the selection, on all rows, in the data's units; zero elsewhere.
    intercept_ : float
        The model's constant term; 0 for a survival time.
    n_features_in_ : int
        The number of columns that `fit` saw.
    feature_names_in_ : ndarray of shape (n_columns,)
        Their names. It exists only if `X` had column names that are all strings.
    """

    family: str = LEAST_SQUARES.name
    keep: Sequence[int | str] = ()
    column_groups: Sequence[Sequence[int | str]] = ()
    validation: Literal["random", "latest"] = "random"
    cv: Any = 10
    random_state: Seed = None
    n_jobs: int | None = None

    _selects_groups: ClassVar[bool] = False
    _takes_any_family: ClassVar[bool] = False
    _runs_on_moments: ClassVar[bool] = False  # its `_select` takes any `BaseProblem`
    _shrinks: ClassVar[bool] = False  # its coefficients are not those of `refit`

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
        """Select among the columns of `X` to explain `y`, and fit the model.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_rows, n_columns)
            The candidate columns, as finite numbers.
        y : array-like of shape (n_rows,) or (n_rows, 2)
            The response, as `family` describes it.
        sample_weight : array-like of shape (n_rows,), default=None
            Weights, not negative. In each fit, a whole weight equals that many copies of the row.
        groups : array-like of shape (n_rows,), default=None
            Labels of groups of rows. A group is never on both sides of a split.

        Returns
        -------
        self : Selector
            The fitted selector.

        Examples
        --------
        >>> import numpy as np
        >>> from solar_engine import Solar
        >>> rng = np.random.default_rng(0)
        >>> X = rng.normal(size=(100, 8))
        >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
        >>> groups = np.repeat(np.arange(25), 4)
        >>> model = Solar(random_state=0).fit(X, y, groups=groups)
        >>> model.coef_[:2].round()
        array([ 3., -2.])
        """
        family = family_named(self.family)
        response = family.from_array(y)
        data, values = inputs.validated(self, X, response.values, _FEWEST_ROWS)
        check_choice("validation", self.validation, ("random", "latest"))
        names = getattr(self, "feature_names_in_", None)
        n_rows, n_columns = data.shape
        problem = Problem.of(
            data,
            replace(response, values=values),
            weights=inputs.weights_of(sample_weight, n_rows, _FEWEST_ROWS),
            controls=inputs.positions_of("keep", self.keep, names, n_columns),
            terms=ColumnTerms(n_columns, names),
            family=family,
            column_groups=[
                inputs.positions_of("column_groups", group, names, n_columns)
                for group in self.column_groups
            ],
            row_groups=inputs.labels_of(groups, n_rows),
            is_ordered=self.validation == "latest",
        )
        if not family.is_least_squares:
            family.check(problem.response[problem.rows], "y")
        self._fit, self._evidence = select(self, problem)
        if not family.has_intercept:
            self._fit = replace(self._fit, intercept=0.0)
        self._support = np.zeros(n_columns, dtype=bool)
        self._support[self._fit.columns] = self._support[problem.controls] = True
        self.coef_ = np.zeros(n_columns)
        self.coef_[self._fit.columns] = self._fit.coefficients
        self.intercept_ = self._fit.intercept
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """Predict the response with the fitted model.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_rows, n_columns)
            All the columns that `fit` saw, selected or not, in the same order.

        Returns
        -------
        ndarray of shape (n_rows,)
            The mean: a number, a chance or a count. For a survival time, the hazard relative to
            that of a row of zeros.

        Examples
        --------
        >>> import numpy as np
        >>> from solar_engine import SolarCV
        >>> rng = np.random.default_rng(0)
        >>> X = rng.normal(size=(100, 8))
        >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
        >>> model = SolarCV(random_state=0).fit(X, y)
        >>> model.predict([[1, 0, 0, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0, 0, 0]]).round()
        array([ 3., -2.])
        """
        return family_named(self.family).mean(self._linear_predictor(X))

    def score(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """How much of `y` the fitted model explains.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_rows, n_columns)
            All the columns that `fit` saw.
        y : array-like of shape (n_rows,) or (n_rows, 2)
            The response, in the form that `fit` took.
        sample_weight : array-like of shape (n_rows,), default=None
            Weights, not negative.

        Returns
        -------
        float
            R² for a number, the share of the deviance explained for a yes-or-no outcome or a
            count, and the explained randomness for a survival time. The last three are 0 for rows
            with nothing to explain, such as a fold without events.

        Examples
        --------
        >>> import numpy as np
        >>> from solar_engine import SolarCV
        >>> rng = np.random.default_rng(0)
        >>> X = rng.normal(size=(300, 8))
        >>> y = 3 * X[:, 0] + rng.logistic(size=300) > 0
        >>> round(SolarCV(family="binomial", random_state=0).fit(X, y).score(X, y), 1)
        0.5
        """
        if (family := family_named(self.family)).is_least_squares:
            return float(super().score(X, y, sample_weight))
        eta, response = self._linear_predictor(X), family.from_array(y)
        response = replace(response, values=column_or_1d(response.values))
        assert_all_finite(response.values, input_name="y")
        check_consistent_length(eta, response.values)
        weights = inputs.weights_of(sample_weight, len(eta), 1)
        weights = np.ones(len(eta)) if weights is None else weights
        used = response[weights > 0]
        if used.is_constant or not family.n_informative(used):
            return 0.0  # as scikit-learn's R² is, so that one fold cannot decide a grid search
        family.check(used, "y")
        return family.r2(response, eta, weights)

    def _linear_predictor(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return self._fit.predict(validate_data(self, X, dtype=np.float64, reset=False))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def select(selector: Selector, problem: BaseProblem) -> tuple[LinearFit, Evidence]:
    """Run a selector on a problem that is already set up, of rows or of moments alone."""
    if not selector._runs_on_moments:
        rows_or_refuse(problem, "This method")
    if not family_named(selector.family).is_least_squares:
        rows_or_refuse(problem, "This outcome")
    if selector.validation == "latest":
        rows_or_refuse(problem, "Validation on the latest rows")
    if not problem.family.is_least_squares and not selector._takes_any_family:
        raise ValueError(needs_a_number("This method", problem.family))
    if not problem.column_groups.are_single and not selector._selects_groups:
        if problem.has_users_groups:
            raise ValueError(
                "This method takes columns one at a time, so it cannot select groups of them. "
                "The five main methods can."
            )
        problem = problem.without_column_groups()  # it takes a curve's spline columns one by one
    if len(problem.controls) and problem.n_rows < 2 * len(problem.controls) + _FEWEST_ROWS:
        raise ValueError(f"{len(problem.controls)} controls leave too few rows to select with.")
    has_levels = isinstance(problem, Problem) and problem.absorbed is not None
    if has_levels and problem.n_rows < problem.n_forced + _FEWEST_ROWS:
        raise ValueError("The category that is kept as a control has a level for nearly every row.")
    if isinstance(selector.cv, Integral | float | str) or (
        selector.cv is None and type(selector).cv
    ):
        check_count("cv", selector.cv, at_least=2)
    elif selector.cv is not None:
        splits = inputs.splits_of(selector.cv, rows_or_refuse(problem, "A splitter for cv"))
        problem = replace(problem, splits=splits)
    rng = np.random.default_rng(selector.random_state)
    threads = thread_count(selector.n_jobs)
    with serial_blas():
        powers = Powers.of(problem)
        centred = powers.applied(problem) if powers else problem
        fit, evidence = selector._select(cast(Problem, centred), rng, threads)
        if selector._shrinks:
            return powers.restored(fit) if powers else fit, evidence
        columns = problem.terms.with_lines(fit.columns)
        if powers or len(columns) > len(fit.columns):
            fit = refit(problem, powers.completed(columns))
        return fit, evidence


def findings(selector: Selector) -> tuple[LinearFit, Evidence]:
    """The fit and the evidence that a fitted selector holds."""
    return selector._fit, selector._evidence
