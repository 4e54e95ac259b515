"""The five main methods give the same answers from the moments of cells as from the rows."""

import gc
import pickle
from dataclasses import dataclass, field, replace
from functools import cache, reduce
from operator import add

import numpy as np
import pytest
from sklearn.model_selection import KFold

import solar_engine
from solar_engine import BootstrapSolar, ElasticNetSelector, LassoSelector, Solar, SolarCV
from solar_engine.errors import InputError
from solar_engine.problem.base import RowStep
from solar_engine.problem.moments.cells import CellProblem
from solar_engine.problem.moments.moments import Moments
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import draw_folds
from solar_engine.selectors.base import Selector, select

MAIN = [SolarCV, Solar, BootstrapSolar, LassoSelector, ElasticNetSelector]
N_CELLS = 30


class IndependentRows(Problem):
    """Rows whose groups only decide the splits, as cells do."""

    has_exchangeable_rows = True


@dataclass
class Table:
    X: np.ndarray
    y: np.ndarray
    cells: np.ndarray
    weights: np.ndarray
    options: dict = field(default_factory=dict)

    def rows(self, kind=IndependentRows):
        return kind.of(self.X, self.y, weights=self.weights, row_groups=self.cells, **self.options)

    def moments(self, batch=10**9, **options):
        """Read in batches. The cells pass through bytes, as they would on the way from a worker."""

        def of(cell):
            rows = np.flatnonzero(self.cells == cell)
            batches = np.split(rows, np.flatnonzero(np.diff(rows // batch)) + 1)
            return reduce(add, (Moments.of(self.X[x], self.y[x], self.weights[x]) for x in batches))

        cells = pickle.loads(pickle.dumps([of(cell) for cell in range(N_CELLS)]))
        return CellProblem.of(cells, **self.options, **options)


@cache
def table(design):
    rng = np.random.default_rng(list(design.encode()))
    n, p = {"many columns": (900, 320), "wide": (70, 110)}.get(design.split(",")[0], (500, 24))
    X = rng.normal(size=(n, p)) + 0.7 * rng.normal(size=(n, 1))
    cells, weights, options = rng.integers(N_CELLS, size=n), np.ones(n), {}
    if "groups" in design:
        X[:, 8:11] = np.eye(4)[rng.integers(4, size=n), 1:]
        options["column_groups"] = [[8, 9, 10], [3, 15]]
    if "block" in design:
        X[:, 12:] = X[:, [12]] + 0.3 * rng.normal(size=(n, p - 12))
    y = X[:, :9] @ [2, -1.5, 1, 0.5, 0.2, 0.1, 0, 0, 1] + rng.normal(size=n)
    if "block" in design:
        y += 0.4 * X[:, 12:].sum(axis=1)
    if "controls" in design:
        options["controls"] = [1, 20]
    if "weights" in design:
        weights = rng.integers(3, size=n) if "whole" in design else rng.uniform(0.5, 2, n)
    if "uneven" in design:  # one huge cell, one of a single row, and some empty
        cells = np.append(N_CELLS - 1, np.maximum(cells[1:] - 14, 0))
    if "degenerate" in design:  # a constant, a copy, a sum, a rare level, and an outlier
        X[:, 13], X[:, 14], X[:, 16] = 0.1, X[:, 0], X[:, 17] + X[:, 18]
        X[:, 19], X[5, 21] = cells == 3, 1e8
    if "far" in design:
        X, y = X + 1e9 * (np.arange(p) % 2), y + 1e9
    return Table(X, y, cells, weights.astype(float), options)


def assert_same(selector, rows, moments):
    (expected, seen), (fit, evidence) = select(selector, rows), select(selector, moments)
    slopes = [dict(zip(x.columns.tolist(), x.coefficients, strict=True)) for x in (fit, expected)]
    assert len(expected.columns) >= 2
    assert slopes[0] == pytest.approx(slopes[1], rel=1e-6, abs=1e-7)
    typical = rows.shift[np.newaxis, :-1]
    assert fit.predict(typical) == pytest.approx(expected.predict(typical), rel=1e-14, abs=1e-5)
    for name in ("scores", "counts", "alphas", "errors"):
        if hasattr(seen, name):
            is_rough = name == "errors" and isinstance(selector, ElasticNetSelector)
            tolerance = 1e-3 if is_rough else 1e-5
            np.testing.assert_allclose(getattr(evidence, name), getattr(seen, name), tolerance)


@pytest.mark.parametrize("method", MAIN)
@pytest.mark.parametrize(
    "design",
    [
        "plain",
        "controls",
        "weights",
        "groups",
        "block",
        "uneven",
        "degenerate",
        "far, controls, weights, groups",
        "many columns, far, weights",
        "wide, whole weights",
        "wide, far, controls",
    ],
)
def test_moments_alone_give_the_answer_of_the_rows(method, design):
    assert_same(method(random_state=1), table(design).rows(), table(design).moments())


@pytest.mark.parametrize(
    "selector",
    [
        SolarCV(goal="predict", n_jobs=2),
        SolarCV(goal="1se", cv=3, max_steps=None),
        Solar(cv=5, grid_step=0.02),
        BootstrapSolar(threshold="cv", n_resamples=3),
        BootstrapSolar(cv=4, n_jobs=2),
        LassoSelector(rule="1se", cv=40),
    ],
    ids=repr,
)
def test_the_options_work_on_moments(selector):
    data = table("controls, weights, groups")
    assert_same(selector.set_params(random_state=2), data.rows(), data.moments())


@pytest.mark.parametrize("batch", [1, 170])
def test_the_size_of_a_batch_does_not_matter(batch):
    data = table("far, controls, weights, groups")
    moments = data.moments(batch)
    for method in MAIN:
        assert_same(method(random_state=3), data.rows(), moments)


def test_the_public_estimators_agree_on_rows_that_come_in_groups():
    data = table("weights, block")
    order = np.argsort(data.cells)  # `fit` numbers the groups as they first appear
    data = Table(*(x[order] for x in (data.X, data.y, data.cells, data.weights)))
    for method in MAIN:
        model = method(random_state=4).fit(data.X, data.y, data.weights, groups=data.cells)
        fit, _ = select(method(random_state=4), data.moments(are_rows_independent=False))
        assert sorted(fit.columns) == model.get_support(indices=True).tolist()
        np.testing.assert_allclose(fit.coefficients, model.coef_[fit.columns], rtol=1e-6)


def test_independent_rows_keep_the_full_search():
    data = table("block")
    _, path = select(SolarCV(random_state=0), data.moments())
    _, within_cut = select(SolarCV(random_state=0), data.moments(are_rows_independent=False))
    assert len(path.block_members) > 0 and len(within_cut.block_members) == 0


def test_given_splits_need_not_train_on_every_cell():
    data = table("plain")
    problems = [data.rows(Problem), data.moments()]
    for index, problem in enumerate(problems):
        splits = draw_folds(problem, 4, np.random.default_rng(0))
        problems[index] = replace(problem, splits=type(splits)(splits.train[:1], splits.test[:1]))
    for method in (SolarCV, Solar, LassoSelector):
        assert_same(method(random_state=0), *problems)


def test_no_row_is_within_reach():
    problem = table("plain").moments()
    select(SolarCV(random_state=0), problem)
    reached, shapes = [problem], set()
    for thing in reached:
        if isinstance(thing, np.ndarray):
            shapes |= {*thing.shape, *np.shape(thing.base)}
        elif isinstance(thing, CellProblem | Moments | dict | list | tuple):
            reached.extend(gc.get_referents(thing))
    assert max(shapes) == N_CELLS and 24 + 2 in shapes
    assert not any(hasattr(problem, name) for name in ("X", "y", "rows", "response"))


def test_counts_are_of_rows_and_not_of_cells():
    data = table("whole weights")
    problem, weights = data.moments(), data.weights
    assert problem.n_rows == np.count_nonzero(weights)
    assert problem.effective_rows == pytest.approx(weights.sum() ** 2 / (weights @ weights))
    assert problem.on_rows(np.arange(N_CELLS) < 9).n_rows == np.sum(weights[data.cells < 9] > 0)


def skipped_by(selector, data):
    problem = data.moments()
    return select(selector, problem)[0], problem.skipped


def test_nothing_is_skipped_where_the_rows_would_add_nothing():
    for method in MAIN[1:]:
        assert not skipped_by(method(random_state=0), table("plain"))[1]


def test_the_allowance_for_unequal_noise_is_reported_as_skipped():
    data, rng = table("plain"), np.random.default_rng(5)
    X, y = data.X.copy(), data.y.copy()
    X[:, 23] = np.arange(500) < 6  # six rows with wild noise, which happens to lean one way
    y[:6] += 3 + 12 * np.resize([1, -1], 6) + rng.normal(size=6)
    data = replace(data, X=X, y=y)
    fit, skipped = skipped_by(SolarCV(random_state=0), data)
    assert 23 in fit.columns and skipped == {RowStep.UNEQUAL_NOISE}
    assert 23 not in select(SolarCV(random_state=0), data.rows())[0].columns


def test_the_refinement_of_an_ill_conditioned_fit_is_reported_as_skipped():
    data = table("plain")
    X = data.X.copy()
    X[:, 1] = X[:, 0] + 1e-3 * X[:, 1]
    data = replace(data, X=X, options={"controls": [0, 1]})
    assert skipped_by(Solar(random_state=0), data)[1] == {RowStep.REFINEMENT}
    assert_same(Solar(random_state=0), data.rows(), data.moments())


def test_the_centring_of_powers_is_reported_as_skipped():
    data = table("plain")
    year = 2000 + 5 * data.X[:, [0]]
    data = replace(data, X=np.hstack([year, year**2, data.X[:, 1:]]))
    assert RowStep.POWERS in skipped_by(LassoSelector(random_state=0), data)[1]


OTHERS = [
    kind()
    for kind in (getattr(solar_engine, name) for name in solar_engine.__all__)
    if isinstance(kind, type) and issubclass(kind, Selector) and kind not in [*MAIN, Selector]
]


@pytest.mark.parametrize(
    ("selector", "what"),
    [
        *((other, "This method") for other in OTHERS),
        (SolarCV(family="poisson"), "This outcome"),
        (SolarCV(validation="latest"), "Validation on the latest rows"),
        (LassoSelector(cv=KFold(3)), "A splitter for cv"),
    ],
    ids=str,
)
def test_what_needs_rows_is_refused(selector, what):
    with pytest.raises(InputError, match=f"{what} needs the rows"):
        select(selector, table("plain").moments())
