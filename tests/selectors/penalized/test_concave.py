import numpy as np
import pytest

from solar_engine import MCP, SCAD
from tests.selectors.known_problems import DATA, ORTHONORMAL, X, Y, Z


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
