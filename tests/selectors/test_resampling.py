import numpy as np
import pytest
from sklearn.linear_model import lars_path
from sklearn.model_selection import ShuffleSplit

from solar_engine import Bolasso, LassoSelector, RandomizedLasso, StabilitySelection
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import bootstrap, draw_folds
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.tuning import tune_penalty


def test_a_bootstrap_sample_equals_the_lasso_on_copied_rows_that_share_their_folds():
    data = equicorrelated(80, 15, random_state=0)
    rng = np.random.default_rng(0)
    sample = bootstrap(Problem.of(data.X, data.y), rng)
    splits = draw_folds(sample, 5, rng)
    fit, _ = tune_penalty(sample, splits)
    rows = np.arange(80).repeat(sample.weights.round().astype(int))
    cv = [(np.flatnonzero(a[rows]), np.flatnonzero(b[rows])) for a, b in zip(*splits, strict=True)]
    expected = LassoSelector(cv=cv).fit(data.X[rows], data.y[rows])
    assert len(set(rows)) < len(rows) == 80
    np.testing.assert_allclose(fit.predict(data.X), expected.predict(data.X), atol=1e-4)


def test_bolasso_removes_the_lassos_false_selections():
    data = equicorrelated(100, 40, random_state=0)
    model = Bolasso(n_resamples=48, threshold=1, cv=5, random_state=0).fit(data.X, data.y)
    assert model.get_support(indices=True).tolist() == [0, 1, 2, 3, 4]
    assert LassoSelector(random_state=0).fit(data.X, data.y).get_support().sum() > 8


def test_stability_frequencies_equal_a_loop_over_scikit_learn():
    data, cv = (
        equicorrelated(60, 80, random_state=0),
        ShuffleSplit(12, train_size=0.5, random_state=0),
    )
    counts = np.zeros(80)
    for rows, _ in cv.split(data.X):
        X, y = data.X[rows], data.y[rows]
        path = lars_path((X - X.mean(axis=0)) / X.std(axis=0), y - y.mean(), method="lasso")[2]
        ever = np.cumsum(path != 0, axis=1) > 0
        counts += ever[:, np.argmax(ever.sum(axis=0) == 8)]
    model = StabilitySelection(expected_false=1, cv=cv).fit(data.X, data.y)
    assert model.max_variables_ == 8  # the root of 1 * (2 * 0.9 - 1) * 80
    np.testing.assert_allclose(model.frequencies_, counts / 12)
    steps = findings(model)[1].shares_by_step()
    np.testing.assert_allclose(steps.sum(axis=0), np.arange(9))


@pytest.mark.parametrize("selector", [StabilitySelection, RandomizedLasso])
def test_false_selections_stay_under_the_bound(selector):
    draws = [equicorrelated(100, 200, signals=(2, 2), random_state=seed) for seed in range(10)]
    models = [
        selector(n_resamples=30, threshold=0.6, expected_false=1, random_state=0).fit(d.X, d.y)
        for d in draws
    ]
    assert models[0].expected_false_ == pytest.approx(6**2 / (0.2 * 200))
    assert np.mean([model.get_support()[2:].sum() for model in models]) <= 0.9
    assert np.mean([model.get_support()[:2].sum() for model in models]) > 1.5


def test_randomising_unseats_a_false_variable_that_mimics_the_true_ones():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(600, 60))
    X[:, 2] = 0.6 * (X[:, 0] + X[:, 1]) + np.sqrt(0.28) * X[:, 2]
    y = X[:, 0] + X[:, 1] + 0.5 * rng.normal(size=600)
    options = {"max_variables": 6, "threshold": 0.9, "random_state": 0}
    assert StabilitySelection(**options).fit(X, y).get_support(indices=True).tolist() == [0, 1, 2]
    assert RandomizedLasso(**options).fit(X, y).get_support(indices=True).tolist() == [0, 1]
