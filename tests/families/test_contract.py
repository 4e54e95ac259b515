"""What every family promises."""

import numpy as np
import pytest

from solar_engine import InputError
from solar_engine.families import FAMILIES

pytestmark = pytest.mark.parametrize("family", FAMILIES.values(), ids=list(FAMILIES))
RNG = np.random.default_rng(0)
Y, ETA, WEIGHTS = np.arange(30) % 2 * 1.0, RNG.normal(size=30), RNG.uniform(0.5, 2, 30)


def test_the_derivatives_are_those_of_half_the_loss(family):
    low, middle, high = (
        np.array([family.loss(Y, ETA + step * row, WEIGHTS) / 2 for row in np.eye(30)])
        for step in (-1e-3, 0, 1e-3)
    )
    gradient, curvature = family.derivatives(Y, ETA, WEIGHTS)
    np.testing.assert_allclose(gradient, (high - low) / 2e-3, atol=1e-5)
    np.testing.assert_allclose(curvature, (high - 2 * middle + low) / 1e-6, atol=1e-5)


def test_the_null_fit_is_the_best_constant_and_explains_nothing(family):
    best, null = family.null_fit(Y, WEIGHTS), family.null_loss(Y, WEIGHTS)
    assert all(family.loss(Y, np.full(30, best + step), WEIGHTS) > null for step in (-0.01, 0.01))
    assert WEIGHTS @ family.residuals(Y, np.full(30, best)) == pytest.approx(0)
    assert family.measures(null, null)["r2"] == 0


def test_a_constant_response_is_refused_by_name(family):
    with pytest.raises(InputError, match="“cost” is constant"):
        family.check(np.ones(30), "cost")
