import numpy as np
import pytest

from solar_engine import Solar
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import equicorrelated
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
