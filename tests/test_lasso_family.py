"""The adaptive and relaxed lasso, refits, SCAD, MCP and screening, against outside answers."""

import numpy as np
import pytest
from scipy.linalg import hadamard
from sklearn.linear_model import LassoLars, Ridge
from sklearn.model_selection import KFold

from solar_engine import ISIS, MCP, SCAD, SIS, AdaptiveLasso, LassoRefit, RelaxedLasso
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import equicorrelated
from tests import textbook

ORTHONORMAL = hadamard(128)[:, 1:21].astype(float)
EFFECTS = np.append([5, -3, 1, 0.6, -0.4, 0.3, 0.2], np.zeros(13))
Y = ORTHONORMAL @ EFFECTS + np.random.default_rng(0).normal(size=128)
Z = ORTHONORMAL.T @ Y / 128  # least squares
DATA = equicorrelated(80, 30, signals=(0.5, 0.6, 0.8, 1, 1.5), random_state=3)
X = (DATA.X - DATA.X.mean(axis=0)) / DATA.X.std(axis=0)


def soft(z, threshold):
    return np.sign(z) * np.maximum(np.abs(z) - threshold, 0)


def scad_slope(size, alpha):
    return np.where(size <= alpha, alpha, np.maximum(3.7 * alpha - size, 0) / 2.7)


def mcp_slope(size, alpha):
    return np.maximum(alpha - size / 3, 0)


CONCAVE = pytest.mark.parametrize(("selector", "slope"), [(SCAD, scad_slope), (MCP, mcp_slope)])


@CONCAVE
def test_a_concave_fit_on_orthonormal_columns_is_the_brute_force_minimum(selector, slope):
    model = selector(random_state=0).fit(ORTHONORMAL, Y)
    sizes = np.arange(0, 6, 1e-4)
    penalty = np.cumsum(slope(sizes, model.alpha_)) * 1e-4
    expected = [np.sign(z) * sizes[np.argmin((sizes - abs(z)) ** 2 / 2 + penalty)] for z in Z]
    assert np.any((model.coef_ != 0) & ~np.isclose(model.coef_, Z))
    np.testing.assert_allclose(model.coef_, expected, atol=3e-4)


@CONCAVE
def test_a_concave_fit_on_correlated_columns_is_stationary(selector, slope):
    model = selector(random_state=0).fit(X, DATA.y)
    gradient, active = X.T @ (DATA.y - model.predict(X)) / 80, model.get_support()
    expected = np.sign(model.coef_) * slope(np.abs(model.coef_), model.alpha_)
    assert active[2:5].all()
    np.testing.assert_allclose(gradient[active], expected[active], atol=1e-5)
    assert np.abs(gradient[~active]).max() <= model.alpha_ + 1e-5


def test_the_adaptive_lasso_has_its_closed_form():
    model = AdaptiveLasso(random_state=0).fit(ORTHONORMAL, Y)
    assert 3 <= model.get_support().sum() < 20
    np.testing.assert_allclose(model.coef_, soft(Z, model.alpha_ * np.abs(Z).max() / np.abs(Z)))


def test_the_relaxed_lasso_has_its_closed_form():
    model = RelaxedLasso(random_state=0).fit(ORTHONORMAL, Y)
    assert 3 <= model.get_support().sum() < 20
    assert model.gamma_ < 1
    expected = soft(Z, model.gamma_ * model.alpha_) * (np.abs(Z) > model.alpha_)
    np.testing.assert_allclose(model.coef_, expected, atol=1e-10)


def refitted(X, y, refit, alpha, mu):
    """The two stages by scikit-learn, on unit variances."""
    lasso = LassoLars(alpha=alpha).fit(X, y).coef_
    scales = np.sqrt(np.abs(lasso) / alpha) if refit == "adaptive-ridge" else (lasso != 0) * 1.0
    ridge = Ridge(alpha=len(y) * mu + 1e-10).fit(X * scales, y)
    return ridge.intercept_, ridge.coef_ * scales


@pytest.mark.parametrize("tuning", ["joint", "serial"])
@pytest.mark.parametrize("refit", ["ols", "ridge", "adaptive-ridge"])
def test_the_refit_and_its_whole_chain_error_equal_scikit_learns(refit, tuning):
    model = LassoRefit(refit=refit, tuning=tuning, cv=KFold(4)).fit(X, DATA.y)
    _, expected = refitted(X, DATA.y, refit, model.alpha_, model.mu_)
    np.testing.assert_allclose(model.coef_, expected, atol=1e-7)
    errors = []
    for train, test in KFold(4).split(X):
        scaled = X / X[train].std(axis=0)
        intercept, slopes = refitted(scaled[train], DATA.y[train], refit, model.alpha_, model.mu_)
        errors.append(np.mean((DATA.y[test] - intercept - scaled[test] @ slopes) ** 2))
    curve = findings(model)[1]
    assert curve.scores[curve.chosen] == pytest.approx(np.mean(errors), rel=1e-6)


def test_serial_tuning_takes_the_lassos_own_penalty_and_joint_tuning_does_no_worse():
    serial, joint = (
        LassoRefit(refit="ols", tuning=x, cv=KFold(4)).fit(X, DATA.y) for x in ("serial", "joint")
    )
    assert serial.alpha_ == LassoRefit(tuning="serial", cv=KFold(4)).fit(X, DATA.y).alpha_
    assert joint.alpha_ > serial.alpha_


def test_sis_is_a_lasso_among_the_most_correlated():
    model = SIS(n_screened=8, random_state=0).fit(X, DATA.y)
    top = np.sort(np.argsort(-np.abs(X.T @ DATA.y))[:8])
    expected = top[LassoLars(alpha=model.alpha_).fit(X[:, top], DATA.y).coef_ != 0]
    assert model.get_support(indices=True).tolist() == expected.tolist()
    np.testing.assert_allclose(model.coef_[expected], textbook.ols(X[:, expected], DATA.y)[1:])


@pytest.mark.parametrize("seed", range(5))
def test_only_iterated_sis_finds_a_variable_that_is_uncorrelated_with_the_response(seed):
    data = equicorrelated(150, 500, signals=(1, 1, 1, 1, -4 * 0.5), random_state=seed)
    assert not SIS(cv=5, random_state=0).fit(data.X, data.y).get_support()[4]
    assert ISIS(cv=5, random_state=0).fit(data.X, data.y).get_support()[:5].all()
