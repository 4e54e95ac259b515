"""The table to report: tests that do not rely on a selection having found every true variable."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solar_engine.families import LEAST_SQUARES
from solar_engine.inference.bends.chosen import p_value_of
from solar_engine.inference.double_selection import (
    doubly_selected,
    for_testing,
    rows_allow_all_columns,
)
from solar_engine.inference.joint.inheritance import adjusted_p_values
from solar_engine.inference.joint.tree import Branch, correlated_groups, single_terms
from solar_engine.inference.joint.whole_model import overall_p_value
from solar_engine.inference.likelihood import regression_of, warn_of_separation
from solar_engine.inference.pooling import pooled
from solar_engine.inference.regression import STATISTICS, Errors, Regression
from solar_engine.problem.problem import Problem
from solar_engine.problem.terms import Term
from solar_engine.runtime.arrays import Indices, Seed
from solar_engine.runtime.threads import reported_map, serial_blas, thread_count
from solar_engine.selectors import inputs
from solar_engine.selectors.base import select
from solar_engine.selectors.options import check_share
from solar_engine.selectors.solar.solar_cv import SolarCV

COLUMNS = ["coef", "se", "lower", "upper", "p_value", "p_adjusted"]
Method = Literal["all-terms", "double-selection"]
_Row = int | range  # a column, or the span of a term that has several


def post_selection_table(
    X: ArrayLike,
    y: ArrayLike,
    support: ArrayLike | None = None,
    *,
    family: str = LEAST_SQUARES.name,
    alpha: float = 0.05,
    keep: Sequence[int | str] = (),
    validation: Literal["random", "latest"] = "random",
    sample_weight: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    random_state: Seed = None,
) -> pd.DataFrame:
    """Each variable's effect given all the others, with p-values that allow for the selection.

    With at least two rows for each column (three events, in the other families), all columns are
    fitted and tested at once, and `support` plays no part. Otherwise each column of `support` is
    tested by double selection [1]_: beside the others of `support`, those that explain the response
    without it, and those that explain it. Many faint confounders can defeat that.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        All the candidate columns, as finite numbers.
    y : array-like of shape (n_rows,) or (n_rows, 2)
        The response.
    support : array-like, default=None
        The selected columns: a boolean mask, indices, or a DataFrame's column names. By default,
        those of `SolarCV`.
    family : {"gaussian", "binomial", "poisson", "cox"}, default="gaussian"
        The kind of outcome, with `y` as for `SolarCV`. For the last three, a coefficient is the
        logarithm of an odds, rate or hazard ratio.
    alpha : float, default=0.05
        Each interval covers with probability 1 - alpha. That is on average: among the columns that
        pass or were selected, the estimates lean large.
    keep : sequence of column indices or names, default=()
        Controls. They are in every fit, and are tested too.
    validation : {"random", "latest"}, default="random"
        "latest" is for rows in time order. The fit and its errors then allow for autocorrelation.
    sample_weight : array-like of shape (n_rows,), default=None
        Weights, of precision or of sampling.
    groups : array-like of shape (n_rows,), default=None
        Labels of groups of rows. The standard errors are then CR2 [2]_. Otherwise they are HC3,
        or the model's own for an unweighted "binomial" or "cox" with enough events.
    random_state : int, Generator or RandomState, default=None
        For the selections.

    Returns
    -------
    DataFrame
        `coef`, `se`, `lower`, `upper`, `p_value` and `p_adjusted` for every column; NaN where
        untested. Holm's adjustment counts all columns, so the chance that any without an effect
        has `p_adjusted` below a level is at most that level. The intervals are not adjusted.

    References
    ----------
    .. [1] Belloni, A., Chernozhukov, V. and Hansen, C. (2014). "Inference on treatment effects
           after selection among high-dimensional controls". Review of Economic Studies.
    .. [2] Bell, R. M. and McCaffrey, D. F. (2002). "Bias reduction in standard errors for linear
           regression with multi-stage samples". Survey Methodology.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import post_selection_table
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 200))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> table = post_selection_table(X, y, random_state=0)
    >>> table.query("p_adjusted <= 0.05")["coef"].round().to_dict()
    {'x0': 3.0, 'x1': -2.0}
    """
    check_share("alpha", alpha, may_be_one=False)
    problem, names = inputs.named_problem(X, y, sample_weight, groups, keep, validation, family)
    problem.family.check(problem.response[problem.rows], "y")
    seed = int(np.random.default_rng(random_state).integers(2**63))
    if support is not None:
        selected = inputs.support_of(support, names)
    elif rows_allow_all_columns(problem):
        selected = problem.controls
    else:
        selected = select(SolarCV(random_state=random_state, n_jobs=-1), problem)[0].columns
    found = report(problem, selected, alpha=alpha, seed=seed, tests_groups=False)
    table = found.table.set_axis(names)
    warn_of_separation(names[table["separates"]])
    return table[COLUMNS]


@dataclass(frozen=True, eq=False)
class Report:
    """The table of tests to report, and the method that made it.

    It has a row for each term. A category has a joint test, and then a row for each level. A curve
    has a joint test too, beside the slope of its best straight line, and `p_bend` tests whether it
    is straight. The members of a group that passes, while none of its parts does, share a number in
    `group` and the group's adjusted p-value in `p_group`.
    """

    method: Method
    # `COLUMNS`, and `term`, `is_part`, `is_selected`, `obstacle`, `correlates` and `separates`
    table: pd.DataFrame
    overall_p_value: float = np.nan  # that no term at all has an effect
    has_tree: bool = False  # whether groups were tested too, or the adjustment is plainly Holm's


def report(
    problem: Problem,
    selected: Indices,
    *,
    errors: Errors = "auto",
    alpha: float = 0.05,
    completed: Sequence[Problem] = (),
    bent: Collection[str] = (),
    seed: int = 0,
    tests_groups: bool = True,
) -> Report:
    """Test all terms at once if the rows allow, or else each selected one by double selection.

    If values are missing, the tests pool the `completed` problems, one for each imputation. The
    terms named in `bent` got their spline columns because these rows spoke for them.
    """
    problems = completed or [problem]
    model, every = np.union1d(selected, problem.controls), np.arange(problem.n_columns)
    layout = _layout(problem, model)
    members = [place for place, term in enumerate(problem.terms) if term.span]
    roots, overall = single_terms(members), np.nan
    with serial_blas():
        if rows_allow_all_columns(problem):
            method: Method = "all-terms"
            testing = [for_testing(p, every) for p in problems]
            regression = pooled([regression_of(p, every, errors) for p in testing])
            terms = [term for term in problem.terms if term.span]
            tests = _tests(problem, regression, terms, alpha, bent)
            if tests_groups:
                roots = correlated_groups(problem, members)
                overall = overall_p_value(regression, testing, errors, bent)
        else:
            method, testing = "double-selection", [for_testing(p, selected) for p in problems]

            def on_its_own(term: Term) -> dict[_Row, dict[str, Any]]:
                controls = doubly_selected(testing[0], np.array(term.span), seed, threads=1)
                columns = np.unique(np.concatenate([controls, model, term.span]))
                regression = pooled([regression_of(p, columns, errors) for p in testing])
                return _tests(problem, regression, [term], alpha, bent)

            terms = [problem.terms[owner] for owner in np.unique(problem.terms.owners[model])]
            parts = reported_map(on_its_own, terms, thread_count(-1))
            tests = {row: test for part in parts for row, test in part.items()}

        def joint_p_value(group: Branch) -> float:
            terms = [problem.terms[member] for member in group.members]
            return p_value_of(regression.with_tempered_errors(), terms, bent, len(problem.terms))

        own = [tests.setdefault(_row_of(term), {}) for term in problem.terms]
        p_values = np.array([test.get("p_value", np.nan) for test in own])
        adjusted = adjusted_p_values(roots, p_values, joint_p_value)
    _record_claims(own, adjusted, alpha)
    untested: dict[str, Any] = dict.fromkeys([*COLUMNS, "p_bend", "group", "p_group"], np.nan)
    untested |= {"obstacle": "", "correlates": (), "separates": False}
    table = pd.DataFrame([about | untested | tests.get(row, {}) for row, about in layout.items()])
    if method == "double-selection":  # no one fit has all terms, so the clearest speaks for them
        overall = float(table["p_adjusted"].min())
    return Report(method, table.set_index("variable"), overall, len(roots) < len(members))


def _row_of(term: Term) -> _Row:
    return term.span[0] if len(term.straight) == 1 else term.span


def _record_claims(
    tests: list[dict[str, Any]], adjusted: dict[Branch, float], alpha: float
) -> None:
    """Add to each term's test its adjusted p-value, and the smallest group that vouches for it."""
    for test in tests:
        if not np.isnan(test.get("p_value", np.nan)):
            test["p_adjusted"] = 1.0
    for number, (branch, p_value) in enumerate(adjusted.items()):
        claim: dict[str, Any] = {} if branch.parts else {"p_adjusted": p_value}
        if p_value <= alpha and all(adjusted.get(part, 1.0) > alpha for part in branch.parts):
            claim["correlates"] = ()
            claim |= {"group": number, "p_group": p_value} if branch.parts else {}
        for member in branch.members:
            tests[member] |= claim


def _layout(problem: Problem, model: Indices) -> dict[_Row, dict[str, Any]]:
    rows: dict[_Row, dict[str, Any]] = {}
    chosen = set(model.tolist())
    for term in problem.terms:
        about = {"term": term.name, "is_part": False}
        if term.has_levels:
            rows[term.span] = about | {
                "variable": term.name,
                "is_selected": not chosen.isdisjoint(term.span),
            }
            about = about | {"is_part": True}
        for column, label in zip(term.straight, term.labels, strict=False):
            is_selected = not chosen.isdisjoint([column, *term.spline_columns])
            rows[column] = about | {"variable": label, "is_selected": is_selected}
    return rows


def _tests(
    problem: Problem, regression: Regression, terms: list[Term], alpha: float, bent: Collection[str]
) -> dict[_Row, dict[str, Any]]:
    columns = np.array([column for term in terms for column in term.span])
    statistics = regression.final_tests(np.searchsorted(regression.columns, columns), alpha)
    tests: dict[_Row, dict[str, Any]] = {
        column: {name: x for name, x in zip(STATISTICS, row, strict=True) if name in COLUMNS}
        for column, row in zip(columns.tolist(), statistics.tolist(), strict=True)
    }
    for column in np.intersect1d(regression.separating, columns).tolist():
        tests[column]["separates"] = True
    for term in terms:
        positions = np.searchsorted(regression.columns, term.span)
        own = tests.setdefault(_row_of(term), {})
        if len(positions) > 1:
            own["p_value"] = p_value_of(regression, [term], bent, len(problem.terms))
        if term.spline_columns:
            own["p_bend"] = regression.joint_p_value(positions[1:])
        if not term.has_levels or np.isnan(own["p_value"]):
            others = (
                problem.terms.of_column(x)
                for j in positions[: len(term.straight)]
                for x in regression.close_correlates(j)
            )
            own["correlates"] = tuple(dict.fromkeys(x.name for x in others if x is not term))
        if np.isnan(own["p_value"]):
            own["obstacle"] = obstacle(regression, positions)
    return tests


def obstacle(regression: Regression, positions: Indices) -> str:
    """The reason, in a word or two, why the columns at these positions got no test."""
    if not regression.has_rows_to_spare:
        return "too few rows"
    if regression.is_spanned(positions).all():
        return "spanned"
    return "one cluster" if regression.rests_on_one_cluster(positions).any() else "exact fit"
