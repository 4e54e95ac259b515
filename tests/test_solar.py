import numpy as np
import pytest

from solar_engine import BootstrapSolar, Solar
from solar_engine.problem.grams import gram
from solar_engine.problem.problem import Problem
from solar_engine.selectors.base import findings
from solar_engine.selectors.evidence import Frequencies
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.least_squares import nested_errors
from solar_engine.solvers.refit import refit
from tests import textbook


def solar_by_the_book(X, y, seed, grid=None):
    """Algorithms 1 and 2 of the paper, on the rows that the same seed draws."""
    rng = np.random.default_rng(seed)
    held = rng.permutation(len(y)) < round(0.2 * len(y))
    train, validation = np.flatnonzero(~held), np.flatnonzero(held)
    fold = rng.permutation(len(train)) % 10
    stages = min(len(train) - len(train) // 10, X.shape[1])
    scores = np.zeros(X.shape[1])
    for k in range(10):
        order, _ = textbook.lar(X[train[fold != k]], y[train[fold != k]])
        for stage, column in enumerate(order, start=1):
            scores[column] += (stages + 1 - stage) / stages / 10
    cuts = sorted(set(scores.round(12)), reverse=True) if grid is None else grid
    sets = [np.flatnonzero(scores >= cut - 1e-11) for cut in [np.inf, *cuts]]
    sets = [columns for columns in sets if len(columns) <= len(train) - 2]
    errors = [textbook.held_out_error(X, y, columns, train, validation) for columns in sets]
    return scores, sets[int(np.argmin(errors))]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", [(150, 20), (50, 60)])
@pytest.mark.parametrize("grid_step", [None, 0.02])
def test_solar_is_the_algorithm_of_the_paper(shape, seed, grid_step):
    data = equicorrelated(*shape, random_state=100 + seed)
    model = Solar(max_steps=None, grid_step=grid_step, random_state=seed).fit(data.X, data.y)
    grid = np.linspace(1, 0, 51) if grid_step else None
    scores, selected = solar_by_the_book(data.X, data.y, seed, grid)
    np.testing.assert_allclose(model.path_scores_, scores, atol=1e-12)
    assert model.get_support(indices=True).tolist() == selected.tolist()
    assert (model.get_support() == (model.path_scores_ >= model.threshold_)).all()
    solution = textbook.ols(data.X[:, selected], data.y)
    np.testing.assert_allclose([model.intercept_, *model.coef_[selected]], solution, rtol=1e-8)


def test_automatic_depth_grows_to_hold_a_large_model():
    data = equicorrelated(600, 400, signals=(2.0,) * 70, correlation=0, random_state=0)
    model = Solar(random_state=0).fit(data.X, data.y)
    assert model.get_support()[:70].all()
    assert len(findings(model)[1].orders[0]) == 256


def test_subsample_scores_average_to_the_path():
    data = equicorrelated(80, 200, random_state=0)
    _, path = findings(Solar(random_state=0).fit(data.X, data.y))
    np.testing.assert_allclose(path.subsample_scores(np.arange(200)).mean(axis=0), path.scores)


def test_an_exact_fit_selects_no_more_than_it_needs():
    X = np.random.default_rng(0).normal(size=(100, 30))
    model = Solar(random_state=0).fit(X, 1 + X[:, 4] - 2 * X[:, 9])
    assert model.get_support(indices=True).tolist() == [4, 9]


def test_the_empty_model_predicts_the_mean():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(60, 40)), rng.normal(size=60)
    models = [Solar(random_state=seed).fit(X, y) for seed in range(20)]
    empty = next(model for model in models if not model.get_support().any())
    assert empty.threshold_ == np.inf
    np.testing.assert_allclose(empty.predict(X), y.mean())


def test_nested_errors_equal_separate_fits_and_skip_a_spanned_column():
    data = equicorrelated(70, 9, random_state=0)
    X = np.column_stack([data.X + 1e6, data.X[:, 0] - data.X[:, 3]])
    order, train, test = np.array([3, 0, 9, 5, 1, 2]), np.arange(50), np.arange(50, 70)
    centred = X - X.mean(axis=0)
    expected = [
        textbook.held_out_error(centred, data.y, order[:size][order[:size] != 9], train, test)
        for size in range(7)
    ]
    errors = nested_errors(*(gram(Problem.of(X, data.y), rows, order) for rows in (train, test)), 0)
    np.testing.assert_allclose(errors, expected, rtol=1e-7)


def test_the_refit_keeps_its_digits_on_nearly_collinear_columns():
    year = np.linspace(1990, 2020, 300)
    X = np.column_stack([year, year**2, year + 1e-3 * np.cos(year)])
    fit = refit(Problem.of(X, 5 + X @ [3, -0.5, 2]), np.arange(3))
    np.testing.assert_allclose(fit.coefficients, [3, -0.5, 2], rtol=1e-6)


def test_bsolar_finds_the_truth_and_hard_is_within_soft():
    sizes = []
    for seed in range(10):
        data = equicorrelated(100, 150, random_state=seed)
        soft = BootstrapSolar(random_state=seed).fit(data.X, data.y)
        hard = BootstrapSolar(threshold=1, random_state=seed).fit(data.X, data.y)
        assert (soft.get_support() == (soft.frequencies_ > 0.85)).all()
        assert (hard.get_support() == (soft.frequencies_ == 1)).all()
        assert hard.get_support()[:5].all()
        sizes.append(hard.get_support().sum())
    assert np.mean(sizes) <= 5.3


def test_thresholds_compare_counts_not_floats():
    assert Frequencies(np.array([7, 6, 100]), 100, 0.07).selection.tolist() == [2, 0]
