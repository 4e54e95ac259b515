import numpy as np
import pytest
from sklearn.linear_model import lars_path

from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.entries import lasso_entries


@pytest.mark.parametrize("shape", [(50, 80), (90, 45)])
@pytest.mark.parametrize("seed", range(5))
def test_entries_follow_scikit_learns_lasso_path(shape, seed):
    data = equicorrelated(*shape, correlation=0.7, random_state=seed)
    X, y = data.X - data.X.mean(axis=0), data.y - data.y.mean()
    path = lars_path(X, y, method="lasso")[2]
    ever = np.flatnonzero(path.any(axis=1))
    knots = np.argmax(path[ever] != 0, axis=1)
    expected = ever[np.argsort(knots)][:40].tolist()
    assert lasso_entries(X, y, 40).tolist() == expected
    assert lasso_entries(np.hstack([X, -X[:, :9]]), y, 40).tolist() == expected
