import numpy as np
import pytest
from sklearn.datasets import load_diabetes
from sklearn.linear_model import LassoLars
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from solar_engine import ElasticNetSelector, LassoSelector
from solar_engine.problem.base import Splits
from solar_engine.problem.problem import Problem
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.tuning import tune_penalty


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
    fit, path = tune_penalty(Problem.of(X, y), folds_in_turn(442, 5), rule="1se")
    assert path.alphas[path.index("1se")] == pytest.approx(7.7104097)
    assert fit.columns.tolist() == [2, 3, 6, 8]
    np.testing.assert_allclose(
        [fit.intercept, *fit.coefficients],
        [-208.18942, 5.318702, 0.59218318, -0.34784756, 39.063198],
        rtol=1e-5,
    )
    assert path.errors.min() == pytest.approx(2954.8413, rel=1e-3)


# The same, with weights = (seq_along(y) - 1) %% 3 + 1, alpha = mix, thresh = 1e-16 and
# penalty.factor = c(1, 1, 1, 1, 0, 1, 1, 0, 1, 1), which glmnet rescales to add up to 10.
@pytest.mark.parametrize(
    ("mix", "glmnet_lambda", "error", "intercept", "slopes"),
    [
        (
            1,
            6.36762031,
            2995.67785,
            -173.232707,
            [0, 4.68150375, 0.590667278, -0.2415861, 14.3592595, 28.799034],
        ),
        (
            0.5,
            10.5730205,
            2995.90592,
            -173.143424,
            [-1.1283506, 4.48612605, 0.662880186, -0.247828271, 14.7018236, 28.7269319],
        ),
    ],
)
def test_controls_and_weights_are_treated_as_in_glmnet(
    mix, glmnet_lambda, error, intercept, slopes
):
    X, y = load_diabetes(return_X_y=True, scaled=False)
    model = ElasticNetSelector(
        l1_ratio=mix, keep=[4, 7], rule="1se", cv=folds_in_turn(442, 5).rows()
    )
    model.fit(X, y, sample_weight=np.arange(442) % 3 + 1)
    assert model.alpha_ == pytest.approx(glmnet_lambda * 10 / 8, rel=1e-5)
    assert model.intercept_ == pytest.approx(intercept, rel=1e-5)
    np.testing.assert_allclose(model.coef_[[1, 2, 3, 4, 7, 8]], slopes, rtol=1e-4)
    assert not model.coef_[[0, 5, 6, 9]].any()
    assert findings(model)[1].errors.min() == pytest.approx(error, rel=1e-3)


def test_the_group_lasso_does_not_care_which_level_is_the_reference():
    rng = np.random.default_rng(0)
    levels, others = np.eye(4)[rng.integers(4, size=150)], rng.normal(size=(150, 6))
    y = levels @ [0, 1, -1, 0] + others[:, 0] + rng.normal(size=150)
    codings = [np.hstack([np.delete(levels, k, axis=1), others]) for k in (0, 2)]
    first, second = (
        LassoSelector(column_groups=[[0, 1, 2]], random_state=0).fit(X, y).predict(X)
        for X in codings
    )
    np.testing.assert_allclose(first, second, atol=1e-7)
    assert np.corrcoef(first, levels[:, 1])[0, 1] > 0.2


@pytest.mark.parametrize("shape", [(120, 30), (60, 120)])
def test_the_error_curve_is_that_of_exact_fits_standardised_in_each_fold(shape):
    data = equicorrelated(*shape, random_state=2)
    splits = folds_in_turn(shape[0], 4)
    _, path = tune_penalty(Problem.of(data.X, data.y), splits)

    def error(alpha, train, test):
        exact = LassoLars(alpha=alpha)
        model = make_pipeline(StandardScaler(), exact).fit(data.X[train], data.y[train])
        return np.mean((data.y[test] - model.predict(data.X[test])) ** 2)

    expected = [
        np.mean([error(alpha, *split) for split in splits.rows()]) for alpha in path.alphas[::6]
    ]
    np.testing.assert_allclose(path.errors[::6], expected, rtol=1e-6)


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
