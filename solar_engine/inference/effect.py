"""The effect of one variable that was named in advance."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES
from solar_engine.inference.double_selection import (
    doubly_selected,
    for_testing,
    rows_allow_all_columns,
)
from solar_engine.inference.likelihood import regression_of, warn_of_separation
from solar_engine.inference.pooling import pooled
from solar_engine.inference.regression import Errors, Regression
from solar_engine.problem.faint_confounders import FaintConfounders
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Indices, Seed
from solar_engine.runtime.threads import serial_blas, thread_count
from solar_engine.selectors import inputs
from solar_engine.selectors.options import check_share
from solar_engine.wording import named, quoted

_FEWEST_ROWS = 10
_TOLERATED_BIAS = 0.5  # standard errors


@dataclass(frozen=True)
class Estimate:
    """One coefficient, with its standard error, its interval and its p-value."""

    coef: float
    se: float
    lower: float
    upper: float
    p_value: float

    @classmethod
    def of(cls, regression: Regression, position: int, alpha: float) -> Self:
        tests = regression.final_tests(np.array([position]), alpha)
        coef, se, _, p_value, lower, upper = tests[0].tolist()
        return cls(coef, se, lower, upper, p_value)


@dataclass(frozen=True)
class Effect(Estimate):
    """An `Estimate`, with the names of its `controls`, and the `unadjusted` one beside it."""

    controls: list[str]
    unadjusted: Estimate
    has_faint_confounders: bool = False  # whether all other columns together are one more control


@dataclass(frozen=True)
class Adjustment:
    """What an effect is adjusted for, so that other fits can hold the same things fixed."""

    own: Indices  # the variable's column, and then any spline columns
    controls: Indices
    selected: Indices  # the controls beside which the noise shows its autocorrelation, if any
    errors: Errors
    faint: FaintConfounders | None = None

    def regression(self, problems: Sequence[Problem], columns: Indices | None = None) -> Regression:
        """The fit on `columns`, by default its own and the controls, pooled over the problems."""
        columns = np.append(self.own, self.controls) if columns is None else columns
        testing = (for_testing(x, np.append(self.own, self.selected)) for x in problems)
        if self.faint:
            testing = (self.faint.added_to(problem) for problem in testing)
            return self._pooled(testing, np.append(columns, problems[0].n_columns))
        return self._pooled(testing, columns)

    def _pooled(self, problems: Iterable[Problem], columns: Indices) -> Regression:
        return pooled([regression_of(problem, columns, self.errors) for problem in problems])


def treatment_effect(
    X: ArrayLike,
    y: ArrayLike,
    treatment: int | str,
    *,
    family: str = LEAST_SQUARES.name,
    alpha: float = 0.05,
    keep: Sequence[int | str] = (),
    validation: Literal["random", "latest"] = "random",
    sample_weight: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    random_state: Seed = None,
) -> Effect:
    """The effect of one column on the response, with controls chosen by double selection [1]_.

    The controls are the columns that explain the response, and those that explain the treatment.
    If there are rows enough to fit all columns, and that clearly moves the estimate, all are used.
    With fewer rows, many faint confounders are looked for, and summed up in one more control.
    The effect is causal only if no confounder is missing from `X`, and no column of `X` is itself
    a consequence of the treatment or of the response.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        The treatment and the possible controls, as finite numbers.
    y : array-like of shape (n_rows,) or (n_rows, 2)
        The response.
    treatment : int or str
        The index or the name of a column of `X`. One that the others reproduce is refused.
    family : {"gaussian", "binomial", "poisson", "cox"}, default="gaussian"
        The kind of outcome, with `y` as for `SolarCV`. For the last three, a coefficient is the
        logarithm of an odds, rate or hazard ratio.
    alpha : float, default=0.05
        The interval covers with probability 1 - alpha.
    keep : sequence of column indices or names, default=()
        Controls to use in any case.
    validation : {"random", "latest"}, default="random"
        "latest" is for rows in time order. The fit and its errors then allow for autocorrelation.
    sample_weight : array-like of shape (n_rows,), default=None
        Weights, of precision or of sampling.
    groups : array-like of shape (n_rows,), default=None
        Labels of groups of rows. The standard error is then CR2. Otherwise it is HC3, or the
        model's own for an unweighted "binomial" or "cox" with enough events.
    random_state : int, Generator or RandomState, default=None
        For the selections.

    Returns
    -------
    Effect
        With the attributes `coef`, `se`, `lower`, `upper` and `p_value`; `controls`, a list of
        names; `has_faint_confounders`; and `unadjusted`, with the first five for no controls.

    References
    ----------
    .. [1] Belloni, A., Chernozhukov, V. and Hansen, C. (2014). "Inference on treatment effects
           after selection among high-dimensional controls". Review of Economic Studies.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import treatment_effect
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(300, 200))
    >>> X[:, 0] += X[:, 1]
    >>> y = X[:, 0] + 4 * X[:, 1] + rng.normal(size=300)
    >>> effect = treatment_effect(X, y, 0, random_state=0)
    >>> round(effect.unadjusted.coef), round(effect.coef), effect.controls
    (3, 1, ['x1'])
    """
    check_share("alpha", alpha, may_be_one=False)
    problem, names = inputs.named_problem(X, y, sample_weight, groups, keep, validation, family)
    problem.family.check(problem.response[problem.rows], "y")
    if not np.isscalar(treatment) or isinstance(treatment, bool):
        raise InputError("treatment must be the index or the name of one column.")
    (column,) = inputs.positions_of("treatment", treatment, names, len(names))
    seed = int(np.random.default_rng(random_state).integers(2**63))
    effect, separates, _ = effect_of(problem, column, alpha=alpha, seed=seed)
    warn_of_separation(names[[column]] if separates else [])
    return effect


def effect_of(
    problem: Problem,
    column: int,
    *,
    barred: Sequence[int] = (),
    unabsorbed: Sequence[Problem] = (),
    errors: Errors = "auto",
    alpha: float = 0.05,
    completed: Sequence[Problem] = (),
    seed: int = 0,
) -> tuple[Effect, bool, Adjustment]:
    """One column's effect, whether only the weak prior keeps it finite, and its adjustment.

    The other levels of a category are always controls, and the `barred` columns never.
    The unadjusted estimate is made on `unabsorbed`, if `problem` has had a category taken out.
    If values are missing, `completed` and `unabsorbed` hold a problem for each imputation.
    """
    if len(problem.rows) < _FEWEST_ROWS:
        raise InputError(
            f"Too few rows: {_FEWEST_ROWS} are needed, and there are {len(problem.rows)}."
        )
    # Without its own spline columns, the controls would stand in for them and tilt the line.
    own = np.array([column, *problem.terms.of_column(column).spline_columns])
    unused = np.array([*own, *barred])
    kept = np.setdiff1d(np.union1d(problem.controls, problem.terms.of_column(column).span), unused)
    problem, everything = (
        replace(problem, controls=kept),
        np.setdiff1d(np.arange(problem.n_columns), unused),
    )

    problems = [replace(p, controls=kept) for p in completed] or [problem]

    def fitted(adjustment: Adjustment) -> tuple[Regression, Estimate]:
        regression = adjustment.regression(problems)
        return regression, Estimate.of(regression, 0, alpha)

    with serial_blas():
        controls = kept
        # The whitening depends on the controls, and they on it.
        for _ in range(2 if problem.is_ordered else 1):
            first = for_testing(problems[0], np.append(own, controls))
            controls = doubly_selected(first, own, seed, thread_count(-1), unused)
        adjustment = Adjustment(own, controls, controls, errors)
        regression, estimate = fitted(adjustment)
        _check_estimable(problem, regression, estimate)

        # Many faint confounders can each escape both selections, and yet add up.
        if not rows_allow_all_columns(problem) and (
            faint := FaintConfounders.evident_in(first, column, everything, controls)
        ):
            summed, corrected = fitted(wider := replace(adjustment, faint=faint))
            if _is_moved(estimate, corrected, 1):  # the variance component is evidence already
                adjustment, regression, estimate = wider, summed, corrected
        has_room = problem.family.is_least_squares or rows_allow_all_columns(problem)
        most = len(problem.rows) - problem.n_forced - len(own) if has_room else 0
        if len(controls) < len(everything) < most:
            whole, full = fitted(wider := Adjustment(own, everything, controls, errors))
            if whole.is_spanned(np.arange(1))[0]:
                _check_estimable(problem, whole, full)
            if _is_moved(estimate, full, 2):
                adjustment, regression, estimate = wider, whole, full

        straight = problem.terms.of_column(column).straight
        alone = unadjusted(unabsorbed or problems, straight, problem.clusters, errors)
        effect = Effect(
            **vars(estimate),
            controls=[problem.terms.labels[control] for control in adjustment.controls],
            unadjusted=Estimate.of(alone, straight.index(column), alpha),
            has_faint_confounders=adjustment.faint is not None,
        )
    return effect, column in regression.separating, adjustment


def unadjusted(
    problems: Sequence[Problem], columns: Sequence[int], clusters: Indices | None, errors: Errors
) -> Regression:
    """The fit on one term's `columns` alone, with errors that still allow for the `clusters`."""
    own = np.array(columns)
    alone = [replace(problem, controls=own[:0], row_groups=clusters) for problem in problems]
    return Adjustment(own, own[:0], own[:0], errors).regression(alone)


def _is_moved(estimate: Estimate, fuller: Estimate, n_errors: float) -> bool:
    """Whether a fuller adjustment moves an estimate by enough to matter, and beyond chance."""
    chance = np.sqrt(max(fuller.se**2 - estimate.se**2, 0.0))
    return abs(fuller.coef - estimate.coef) > max(_TOLERATED_BIAS * estimate.se, n_errors * chance)


def _check_estimable(problem: Problem, regression: Regression, estimate: Estimate) -> None:
    first, name = np.arange(1), quoted(problem.terms.labels[regression.columns[0]])
    if not np.isnan(estimate.p_value):
        return
    if not regression.has_rows_to_spare:
        raise InputError(f"There are too few rows for {name} and the controls that it needs.")
    if regression.is_spanned(first)[0]:
        others = dict.fromkeys(
            problem.terms.of_column(x).name for x in regression.close_correlates(0)
        )
        if not others:
            within = (
                ""
                if problem.absorbed is None
                else " within the levels of the category that you keep"
            )
            raise InputError(f"{name} does not vary{within}, so it can show no effect.")
        raise InputError(
            f"{name} follows exactly from {named(others)}, so its effect cannot be told from "
            "theirs. Leave them out if they only restate it."
        )
    if regression.rests_on_one_cluster(first)[0]:
        raise InputError(
            f"The effect of {name} rests on a single row or group of rows, so its error is unknown."
        )
    raise InputError(f"The controls reproduce the response exactly, which leaves {name} no effect.")
