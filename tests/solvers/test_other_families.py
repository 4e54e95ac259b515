"""The engine serves a family that it has never seen."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit, logit
from sklearn.datasets import load_diabetes
from sklearn.metrics import log_loss

from solar_engine.families.gaussian import Gaussian
from solar_engine.problem.fits import Fits, Nested
from solar_engine.problem.folds import Fold, Part
from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import Standardized
from solar_engine.solvers.held_out import held_out_loss
from solar_engine.solvers.newton import newton_fit
from solar_engine.solvers.penalized.solver import PenalizedSolver
from solar_engine.solvers.refit import refit

X, PROGRESSION = load_diabetes(return_X_y=True, scaled=False)
Y = (PROGRESSION > 140) * 1.0
WEIGHTS = np.arange(442) % 3 + 1.0


class Logistic(Gaussian):
    is_least_squares = False

    def loss(self, y, eta, weights):
        return 2 * weights @ (np.logaddexp(0, eta) - y * eta)

    def derivatives(self, y, eta, weights):
        return weights * (expit(eta) - y), weights * expit(eta) * expit(-eta)

    def null_fit(self, y, weights):
        return logit(np.average(y, weights=weights))


def glm(columns, rows=slice(None)):
    design = sm.add_constant(X[rows][:, columns])
    return sm.GLM(Y[rows], design, sm.families.Binomial(), freq_weights=WEIGHTS[rows]).fit()


def test_refit_equals_statsmodels():
    problem = Problem.of(X, Y, weights=WEIGHTS, controls=[1], family=Logistic())
    fit = refit(problem, np.array([2, 8]))
    np.testing.assert_allclose([fit.intercept, *fit.coefficients], glm([1, 2, 8]).params)


def test_the_held_out_loss_is_the_deviance_of_the_test_rows():
    problem, train = Problem.of(X, Y, weights=WEIGHTS, family=Logistic()), np.arange(442) < 300
    fold, order = Fold(Part(problem, train), Part(problem, ~train)), np.array([2, 8, 3])
    chances = [
        glm(order[:k], train).predict(sm.add_constant(X[~train][:, order[:k]])) for k in (1, 3)
    ]
    expected = [2 * log_loss(Y[~train], x, sample_weight=WEIGHTS[~train]) for x in chances]
    assert held_out_loss(fold, Nested(order, np.array([1, 3]))) == pytest.approx(expected)
    fits = Fits.of(refit(problem.on_rows(train), order), problem)
    assert held_out_loss(fold, fits) == pytest.approx(expected[1:])


# Frozen from glmnet 4.1.6: coef(glmnet(X, y > 140, "binomial", lambda = 0.03, thresh = 1e-16))
def test_the_penalised_solver_in_a_newton_loop_equals_glmnet():
    def lasso(working):
        data = Standardized(Part.whole(working))
        spreads = np.sqrt(np.cov(X.T, aweights=working.weights, ddof=0).diagonal())
        alpha = 0.03 / working.weights.mean() / data.y_scale
        path = PenalizedSolver.of(data).path(np.array([alpha]), factors=X.std(axis=0) / spreads)
        return data.fit(path)

    fit = newton_fit(Problem.of(X, Y, family=Logistic()), lasso)
    assert fit.columns.tolist() == [1, 2, 3, 6, 8]
    expected = [-8.9337831, -0.339261282, 0.12009466, 0.0228827924, -0.0234698573, 1.13802552]
    np.testing.assert_allclose([fit.intercept, *fit.coefficients], expected, rtol=1e-5)
