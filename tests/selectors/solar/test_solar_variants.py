import numpy as np
import pytest
from scipy.linalg import hadamard
from sklearn.linear_model import lars_path
from sklearn.model_selection import KFold

from solar_engine import AdaptiveSolar, FusedSolar, Solar, SolarCD, SolarElasticNet
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.fused import fused_order


def plain(X, y):
    return X, y


def with_ridge_rows(X, y):
    return np.vstack([X, np.sqrt(0.1 * len(y)) * np.eye(12)]), np.append(y, np.zeros(12))


def weighted_by_least_squares(X, y):
    return X * np.abs(np.linalg.lstsq(X, y, rcond=None)[0]), y


@pytest.mark.parametrize(
    ("selector", "as_lasso"),
    [
        (SolarCD, plain),
        (SolarElasticNet, with_ridge_rows),
        (AdaptiveSolar, weighted_by_least_squares),
    ],
)
def test_each_subsample_follows_scikit_learns_lasso_path(selector, as_lasso):
    data = equicorrelated(80, 12, signals=(1, -1, 0.5), correlation=0.8, random_state=0)
    *others, (last, _) = KFold(5).split(data.X)
    _, path = findings(selector(cv=KFold(5)).fit(data.X, data.y))
    for (train, _), order in zip(others, path.orders, strict=True):
        X, y = (a[np.intersect1d(train, last)] for a in (data.X, data.y))
        X, y = as_lasso((X - X.mean(axis=0)) / X.std(axis=0), y - y.mean())
        coefficients = lars_path(100 * X, 100 * y, method="lasso")[2]
        assert order.tolist() == np.argsort(np.argmax(coefficients != 0, axis=1)).tolist()


def test_a_run_of_neighbours_enters_before_a_larger_lone_effect():
    X = hadamard(32)[:, 1:21].astype(float)
    y = X[:, 3:9].sum(axis=1) + 1.5 * X[:, 15]
    assert fused_order(X, y, 1.0, 7).tolist() == [3, 4, 5, 6, 7, 8, 15]


def test_fused_solar_finds_a_faint_band_that_solar_misses():
    data = equicorrelated(100, 120, signals=(0,) * 50 + (0.35,) * 15, correlation=0, random_state=0)
    found = [
        np.isin(
            np.argsort(-selector(random_state=0).fit(data.X, data.y).path_scores_)[:15], data.truth
        ).sum()
        for selector in (FusedSolar, Solar)
    ]
    assert found[0] >= 14 > found[1]
