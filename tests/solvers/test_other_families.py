"""Maximum likelihood, against statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.datasets import load_diabetes
from sklearn.metrics import log_loss

from solar_engine import Analysis
from solar_engine.families.binomial import Binomial
from solar_engine.families.loss import Loss
from solar_engine.problem.fits import Fits, Nested
from solar_engine.problem.folds import Fold, Part
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import hold_out, partition
from solar_engine.solvers.held_out import held_out_loss
from solar_engine.solvers.newton import maximum_likelihood
from solar_engine.solvers.refit import refit
from solar_engine.tables.design import prepare
from tests.outcomes import SETTINGS, outcomes

BINOMIAL = Binomial()
X, PROGRESSION = load_diabetes(return_X_y=True, scaled=False)
Y = (PROGRESSION > 140) * 1.0
WEIGHTS = np.arange(442) % 3 + 1.0


def glm(columns, rows=slice(None)):
    design = sm.add_constant(X[rows][:, columns])
    return sm.GLM(Y[rows], design, sm.families.Binomial(), freq_weights=WEIGHTS[rows]).fit()


def test_a_weighted_logistic_fit_equals_statsmodels():
    problem = Problem.of(X, Y, weights=WEIGHTS, controls=[1], family=BINOMIAL)
    fit = refit(problem, np.array([2, 8]))
    np.testing.assert_allclose([fit.intercept, *fit.coefficients], glm([1, 2, 8]).params)


def test_a_count_with_an_exposure_equals_statsmodels():
    design = prepare(table := outcomes("poisson"), Analysis(**SETTINGS["poisson"]))
    fit, given = refit(design.problem, np.arange(7)), sm.add_constant(design.X)
    expected = sm.GLM(table.y, given, sm.families.Poisson(), exposure=table.years).fit().params
    np.testing.assert_allclose([fit.intercept, *fit.coefficients], expected, atol=1e-8)


def test_tied_survival_times_equal_statsmodels():
    design = prepare(table := outcomes("cox"), Analysis(**SETTINGS["cox"]))
    expected = sm.PHReg(table.y, design.X, table.status == "dead", ties="efron").fit().params
    assert refit(design.problem, np.arange(7)).coefficients == pytest.approx(expected, abs=1e-7)


def test_the_held_out_loss_is_the_deviance_of_the_test_rows():
    problem, train = Problem.of(X, Y, weights=WEIGHTS, family=BINOMIAL), np.arange(442) < 300
    fold, order = Fold(Part(problem, train), Part(problem, ~train)), np.array([2, 8, 3])
    chances = [
        glm(order[:k], train).predict(sm.add_constant(X[~train][:, order[:k]])) for k in (1, 3)
    ]
    expected = [2 * log_loss(Y[~train], x, sample_weight=WEIGHTS[~train]) for x in chances]
    nested = held_out_loss(fold, Nested(order, np.array([1, 3])))
    assert nested == pytest.approx(expected, rel=2e-3)  # these fits have the weak prior
    fits = Fits.of(refit(problem.on_rows(train), order), problem)
    assert held_out_loss(fold, fits) == pytest.approx(expected[1:])


def test_a_level_without_events_is_named_and_gets_a_finite_coefficient():
    level = (Y == 0) & (np.arange(442) % 10 == 0)
    problem = Problem.of(np.column_stack([X[:, 2], level]), Y, family=BINOMIAL)
    found = maximum_likelihood(problem, np.arange(2))
    assert found.separating.tolist() == [1] and -8 < found.fit.coefficients[1] < -1
    assert not len(maximum_likelihood(problem, np.arange(1)).separating)


def test_folds_keep_the_share_of_events():
    y, rng = (np.arange(442) % 44 == 3) * 1.0, np.random.default_rng(0)
    problem = Problem.of(X, y, family=BINOMIAL)
    assert (partition(problem, 5, rng).test @ y).tolist() == [2] * 5
    assert {hold_out(problem, 0.2, rng)[1] @ y for _ in range(10)} == {2}


class ThreeClasses(Loss):
    """The classes 1 and 2 each have a linear predictor, against class 0."""

    def row_losses(self, y, eta, weights):
        own = np.sum(eta * (y.values[..., np.newaxis] == [1, 2]), axis=-1)
        return 2 * (np.log1p(np.exp(eta).sum(axis=-1)) - own)

    def derivatives(self, y, eta, weights):
        chances = self.mean(eta)
        gradient = chances - (y.values[:, np.newaxis] == [1, 2])
        curvature = chances[:, :, np.newaxis] * (np.eye(2) - chances[:, np.newaxis])
        return (weights * gradient.T).T, (weights * curvature.T).T

    def null_fit(self, y, weights, offset=None):
        totals = np.bincount(y.values.astype(int), weights)
        return np.log(totals[1:] / totals[0])

    def mean(self, eta):
        return np.exp(eta) / (1 + np.exp(eta).sum(axis=-1, keepdims=True))


def test_several_linear_predictors_are_fitted_and_judged_as_by_statsmodels():
    y, train, order = (
        np.digitize(PROGRESSION, [100, 200]),
        np.arange(442) < 300,
        np.array([2, 8, 3]),
    )
    given, problem = sm.add_constant(X[:, order]), Problem.of(X, y, family=ThreeClasses())
    expected = sm.MNLogit(y[train], given[train]).fit(disp=False)
    fit = refit(problem.on_rows(train), order)
    np.testing.assert_allclose([fit.intercept, *fit.coefficients], expected.params, rtol=1e-6)

    rows = problem.response[train], fit.predict(X)[train], np.ones(300), given[train]
    errors = np.sqrt(np.linalg.inv(problem.family.score_and_information(*rows)[1]).diagonal())
    np.testing.assert_allclose(errors, expected.bse.ravel(), rtol=1e-6)
    by_class = expected.model.score_obs(expected.params.ravel("F")).reshape(300, 2, 4)
    scores = problem.family.scores(*rows).reshape(300, 4, 2)
    np.testing.assert_allclose(scores, by_class.transpose(0, 2, 1), atol=1e-4)

    fold = Fold(Part(problem, train), Part(problem, ~train))
    deviance = 2 * log_loss(y[~train], expected.predict(given[~train]))
    assert held_out_loss(fold, Fits.of(fit, problem)) == pytest.approx([deviance])
    nested = held_out_loss(fold, Nested(order, np.array([1, 3])))
    assert nested[0] > nested[1] == pytest.approx(deviance, rel=1e-2)  # these have the weak prior
