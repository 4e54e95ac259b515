import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import load_diabetes

from solar_engine import ElasticNetSelector, LassoSelector
from solar_engine.families import family_named
from solar_engine.problem.base import Splits
from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import Standardized
from solar_engine.solvers.penalized.likelihood_solver import solver_for
from solar_engine.solvers.penalized.solver import IN_FULL, Penalty
from solar_engine.solvers.penalized.tuning import penalized_folds, tune_penalty

# Frozen from glmnet 4.1.6, with the outcomes below and i counting the rows from 0:
#   cv.glmnet(X, y, family, alpha = mix, weights = i %% 3 + 1, foldid = i %% 5 + 1, thresh = 1e-16,
#             penalty.factor = c(1, 1, 1, 1, 0, 1, 1, 0, 1, 1), offset = for counts)
# Each step has lambda, the intercept if there is one, and the slopes. glmnet breaks ties by
# Breslow's rule, so no times are tied.
GLMNET = json.loads(Path(__file__).with_name("glmnet_families.json").read_text())
X, Y = load_diabetes(return_X_y=True, scaled=False)
ROW = np.arange(len(Y))
OUTCOMES = {
    "binomial": Y > 140,
    "poisson": np.round(Y / 40),
    "cox": np.column_stack([Y + ROW / 1000, ROW % 4 != 0]),
}


@pytest.mark.parametrize("case", GLMNET)
def test_the_path_equals_glmnets_with_weights_and_controls(case):
    name, mix = case.split()
    family, test = family_named(name), np.arange(5)[:, np.newaxis] == ROW % 5
    y = family.from_array(OUTCOMES[name])
    problem = Problem.of(X, y, weights=ROW % 3 + 1.0, controls=[4, 7], family=family)
    if name == "poisson":
        problem = replace(problem, offset=np.log(1 + ROW % 2 / 4))
    penalty, splits = Penalty(l1_ratio=float(mix)), Splits(~test, test)
    path = tune_penalty(problem, splits, [penalty])[1]
    whole = Standardized(penalized_folds(problem, splits, 1).whole, "marginal")
    fits = whole.fits(solver_for(whole).path(path.alphas, penalty, tolerance=IN_FULL))
    for step, (glmnet_lambda, *values) in GLMNET[case]["steps"].items():
        assert path.alphas[int(step)] == pytest.approx(glmnet_lambda * 10 / 8, rel=1e-5)
        fit, slopes = fits.fit(int(step), problem), np.zeros(10)
        slopes[fit.columns] = fit.coefficients
        np.testing.assert_allclose(slopes * X.std(0), values[-10:] * X.std(0), atol=2e-5)
        assert name == "cox" or fit.intercept == pytest.approx(values[0], abs=1e-4)
    assert path.index("min") == pytest.approx(GLMNET[case]["best"], abs=1)


@pytest.mark.parametrize("name", OUTCOMES)
@pytest.mark.parametrize("selector", [LassoSelector(), ElasticNetSelector(l1_ratio=0.4)])
def test_a_wide_fit_meets_the_optimality_conditions(name, selector):
    rng, family = np.random.default_rng(0), family_named(name)
    X = rng.normal(size=(80, 300)) + rng.normal(size=(80, 1))
    risk = np.exp(X[:, 0] - X[:, 1])
    y = {
        "binomial": rng.random(80) < risk**2 / (1 + risk**2),
        "poisson": rng.poisson(risk),
        "cox": np.column_stack([np.ceil(5 * rng.exponential(1 / risk)), rng.random(80) < 0.8]),
    }[name]
    model = selector.set_params(family=name, random_state=0).fit(X, y)
    mix, scales, active = getattr(model, "l1_ratio_", 1.0), X.std(axis=0), model.get_support()
    eta = X @ model.coef_ + model.intercept_
    gradient = -family.derivatives(family.from_array(y), eta, np.ones(80))[0] @ X / 80
    gradient = gradient / scales - model.alpha_ * (1 - mix) * model.coef_ * scales
    assert active[:2].all()
    bound = model.alpha_ * mix
    np.testing.assert_allclose(gradient[active], bound * np.sign(model.coef_[active]), rtol=1e-3)
    assert np.abs(gradient[~active]).max() <= bound * (1 + 1e-4)


@pytest.mark.parametrize("keep", [(), [0]])
@pytest.mark.parametrize("name", OUTCOMES)
@pytest.mark.parametrize("n_events", [1, 3, 30])
def test_separation_and_rare_events_leave_the_fit_finite(name, n_events, keep):
    X = np.random.default_rng(0).normal(size=(60, 5))
    events = X[:, 0] >= np.sort(X[:, 0])[-n_events]
    y = np.column_stack([np.exp(-X[:, 0]), events]) if name == "cox" else events
    model = LassoSelector(family=name, keep=keep, random_state=0).fit(X, y)
    assert np.isfinite(model.predict(X)).all() and (model.coef_[0] > 0.5 or n_events < 30)


@pytest.mark.parametrize("name", OUTCOMES)
def test_rows_without_events_score_zero(name):
    X = np.random.default_rng(0).normal(size=(60, 3))
    events = X[:, 0] + X[:, 1] > 1
    y = np.column_stack([np.exp(-X[:, 0]), events]) if name == "cox" else events
    model = LassoSelector(family=name, cv=3, random_state=0).fit(X, y)
    assert model.score(X[~events], y[~events]) == model.score(X, y, 1.0 * ~events) == 0
    assert model.score(X, y) > 0.3


def test_counts_to_score_may_be_a_column_but_not_missing_or_negative():
    X = np.random.default_rng(0).normal(size=(60, 3))
    y = np.exp(X[:, 0]).round()
    model = LassoSelector(family="poisson", cv=3, random_state=0).fit(X, y)
    assert model.score(X, y[:, np.newaxis]) == model.score(X, y)
    with pytest.raises(ValueError, match="NaN"):
        model.score(X, np.where(y > 0, y, np.nan))
    with pytest.raises(ValueError, match="cannot be negative"):
        model.score(X, y - 1)
