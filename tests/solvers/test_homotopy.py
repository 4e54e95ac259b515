import numpy as np
import pytest
from sklearn.linear_model import lars_path

from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.homotopy import ExactLasso


def centred(shape, seed):
    data = equicorrelated(*shape, correlation=0.7, random_state=seed)
    return data.X - data.X.mean(axis=0), data.y - data.y.mean()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["plain", "copies", "binary"])
@pytest.mark.parametrize("shape", [(100, 40), (40, 40), (30, 200)])
def test_every_fit_meets_the_optimality_conditions(shape, kind, seed):
    X, y = centred(shape, seed)
    if kind == "copies":
        X = np.column_stack([X, -X[:, :9], X[:, :3].mean(axis=1), np.zeros(len(y))])
    if kind == "binary":  # full of exact ties
        X, y = (X > 1) - (X > 1).mean(axis=0), (y > 0) - (y > 0).mean()
    lasso = ExactLasso(X, y)
    alphas = lasso.largest_alpha * np.geomspace(1, 1e-4, 60)
    path = lasso.path(alphas)
    gradient = X.T @ (y[:, np.newaxis] - X @ path) / len(y) / alphas
    active = np.abs(path) > 1e-10
    assert active[:, -1].sum() > 3
    assert np.abs(gradient).max() < 1 + 1e-6
    np.testing.assert_allclose(gradient[active], np.sign(path[active]), atol=1e-6)
    assert kind != "copies" or not path[shape[1] : shape[1] + 9].any()


@pytest.mark.parametrize("seed", range(5))
def test_entries_follow_scikit_learns_lasso_path(seed):
    X, y = centred((50, 80), seed)
    alphas, _, path = lars_path(X, y, method="lasso")
    ever = np.flatnonzero(path.any(axis=1))
    knots = np.argmax(path[ever] != 0, axis=1)
    order, entry_alphas = ExactLasso(X, y).entries(40)
    assert order.tolist() == ever[np.argsort(knots)][:40].tolist()
    np.testing.assert_allclose(entry_alphas, alphas[np.sort(knots)[:40] - 1])
