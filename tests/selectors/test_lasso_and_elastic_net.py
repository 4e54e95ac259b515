import numpy as np
import pytest
from sklearn.datasets import load_diabetes
from sklearn.linear_model import LassoLars
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from solar_engine import ElasticNetSelector, LassoSelector
from solar_engine.problem.problem import Problem, Splits
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.tuning import cross_validated_net


def folds_in_turn(n, count):
    test = np.arange(n) % count == np.arange(count)[:, np.newaxis]
    return Splits(~test, test)


@pytest.mark.parametrize("shape", [(150, 30), (50, 200)])
@pytest.mark.parametrize("selector", [LassoSelector(), ElasticNetSelector(l1_ratio=0.4)])
def test_the_fit_meets_the_optimality_conditions(shape, selector):
    data = equicorrelated(*shape, random_state=0)
    model = selector.set_params(random_state=0).fit(data.X, data.y)
    mix, alpha = getattr(model, "l1_ratio_", 1.0), model.alpha_ / data.y.std()
    residuals = (data.y - model.predict(data.X)) / data.y.std()
    coefficients = model.coef_ * data.X.std(axis=0) / data.y.std()
    gradient = (data.X / data.X.std(axis=0)).T @ residuals / len(residuals)
    gradient -= alpha * (1 - mix) * coefficients
    active = model.get_support()
    assert 5 <= active.sum() < shape[1]
    assert residuals.mean() == pytest.approx(0, abs=1e-10)
    np.testing.assert_allclose(
        gradient[active], alpha * mix * np.sign(coefficients[active]), rtol=1e-4
    )
    assert np.abs(gradient[~active]).max() <= alpha * mix


# Frozen from glmnet 4.1.6, on scikit-learn's unscaled diabetes data:
#   fit <- cv.glmnet(X, y, foldid = (seq_along(y) - 1) %% 5 + 1, thresh = 1e-14)
#   fit$lambda.1se; coef(fit, s = "lambda.1se"); min(fit$cvm)
def test_the_lasso_equals_glmnet():
    X, y = load_diabetes(return_X_y=True, scaled=False)
    fit, path = cross_validated_net(Problem.of(X, y), [1.0], folds_in_turn(442, 5), "1se", 1)
    assert path.alphas[path.index("1se")] == pytest.approx(7.7104097)
    assert fit.columns.tolist() == [2, 3, 6, 8]
    np.testing.assert_allclose(
        [fit.intercept, *fit.coefficients],
        [-208.18942, 5.318702, 0.59218318, -0.34784756, 39.063198],
        rtol=1e-5,
    )
    assert path.errors.min() == pytest.approx(2954.8413, rel=1e-3)


@pytest.mark.parametrize("shape", [(120, 30), (60, 120)])
def test_the_error_curve_is_that_of_exact_fits_standardised_in_each_fold(shape):
    data = equicorrelated(*shape, random_state=2)
    splits = folds_in_turn(shape[0], 4)
    _, path = cross_validated_net(Problem.of(data.X, data.y), [1.0], splits, "min", 1)

    def error(alpha, train, test):
        exact = LassoLars(alpha=alpha)
        model = make_pipeline(StandardScaler(), exact).fit(data.X[train], data.y[train])
        return np.mean((data.y[test] - model.predict(data.X[test])) ** 2)

    expected = [
        np.mean([error(alpha, *split) for split in splits.rows()]) for alpha in path.alphas[::6]
    ]
    np.testing.assert_allclose(path.errors[::6], expected, rtol=0.01)


def test_a_strong_signal_does_not_end_the_grid_early():
    data = equicorrelated(200, 400, random_state=1)
    _, path = findings(LassoSelector(cv=3, random_state=0).fit(data.X, data.y))
    assert path.alphas[-1] / path.alphas[0] == pytest.approx(0.01)


def test_one_standard_error_gives_a_smaller_model():
    X, y = load_diabetes(return_X_y=True)
    least, sparse = (LassoSelector(rule=rule, random_state=0).fit(X, y) for rule in ("min", "1se"))
    assert sparse.alpha_ > least.alpha_
    assert 0 < sparse.get_support().sum() < least.get_support().sum()


def test_the_mix_follows_the_data():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(80, 60))
    net = ElasticNetSelector(cv=5, random_state=0)
    assert net.fit(X, 3 * X[:, 0] + rng.normal(size=80)).l1_ratio_ == 0.9
    assert net.fit(X, X.sum(axis=1) + 4 * rng.normal(size=80)).l1_ratio_ == 0.1


def test_the_lasso_gives_a_copied_column_no_stray_coefficient():
    data = equicorrelated(100, 8, random_state=0)
    model = LassoSelector(random_state=0).fit(np.hstack([data.X, 2 * data.X]), data.y)
    assert model.get_support()[:5].all()
    assert not model.get_support()[8:].any()
