import numpy as np
import pytest
from scipy.optimize import lsq_linear, minimize

from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.fused import fused_fit, smoothed


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("n", [2, 30])
def test_smoothing_equals_the_solution_of_its_dual(n, seed):
    values = np.random.default_rng(seed).normal(size=n)
    differences = np.diff(np.eye(n), axis=0).T
    dual = lsq_linear(differences, values, bounds=(-0.4, 0.4), method="bvls").x
    np.testing.assert_allclose(smoothed(values, 0.4), values - differences @ dual, atol=1e-9)


def test_the_fused_fit_equals_a_general_solver():
    data = equicorrelated(40, 6, signals=(0, 1, 1.1, 1), random_state=0)
    terms = np.vstack([np.eye(6), np.diff(np.eye(6), axis=0)])

    def cost(z):
        return np.mean((data.y - data.X @ z[:6]) ** 2) / 2 + 0.2 * z[6:].sum()

    bounds = {
        "type": "ineq",
        "fun": lambda z: np.append(z[6:] - terms @ z[:6], z[6:] + terms @ z[:6]),
    }
    expected = minimize(cost, np.zeros(17), constraints=bounds, tol=1e-14).x[:6]
    step = 40 / np.linalg.norm(data.X, 2) ** 2
    found = fused_fit(data.X.T.copy(), data.y, 0.2, 0.2, step, np.zeros(6), 1e-9)
    np.testing.assert_allclose(found, expected, atol=1e-5)
