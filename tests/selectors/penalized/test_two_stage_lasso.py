"""The adaptive and relaxed lasso and the refits, against outside answers."""

import numpy as np
import pytest
from sklearn.linear_model import LassoLars, Ridge
from sklearn.model_selection import KFold

from solar_engine import AdaptiveLasso, LassoRefit, RelaxedLasso
from solar_engine.selectors.base import findings
from tests.selectors.known_problems import DATA, ORTHONORMAL, X, Y, Z


def soft(z, threshold):
    return np.sign(z) * np.maximum(np.abs(z) - threshold, 0)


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
