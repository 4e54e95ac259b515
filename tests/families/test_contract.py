"""What every family promises."""

import numpy as np
import pytest

from solar_engine import InputError, Solar
from solar_engine.families import FAMILIES
from solar_engine.families.compiled import Derivatives
from tests.families.toy import Gamma

pytestmark = pytest.mark.parametrize("family", [*FAMILIES.values(), Gamma()], ids=lambda x: x.name)
RNG = np.random.default_rng(0)
ETA, WEIGHTS, X = RNG.normal(size=30), RNG.uniform(0.5, 2, 30), RNG.normal(size=(30, 3))
SIGNAL = RNG.integers(0, 8, 30) * RNG.choice([-1.0, 1, 1], 30)  # with ties, and censored times


def response(family):
    return family.from_array(family.example(SIGNAL))


def test_the_derivatives_are_those_of_half_the_loss(family):
    y = response(family)
    low, middle, high = (
        np.array([family.loss(y, ETA + step * row, WEIGHTS) / 2 for row in np.eye(30)])
        for step in (-1e-3, 0, 1e-3)
    )
    gradient, curvature = family.derivatives(y, ETA, WEIGHTS)
    np.testing.assert_allclose(gradient, (high - low) / 2e-3, atol=1e-5)
    exact = (high - 2 * middle + low) / 1e-6
    assert np.all(curvature > exact - 1e-5)
    assert not family.has_intercept or curvature == pytest.approx(exact, abs=1e-5)


def test_the_information_is_the_slope_of_the_score_which_the_rows_share(family):
    y = response(family)
    score, information = family.score_and_information(y, ETA, WEIGHTS, X)
    moved = [family.score_and_information(y, ETA - 1e-6 * column, WEIGHTS, X)[0] for column in X.T]
    np.testing.assert_allclose((moved - score) / 1e-6, information, atol=1e-3)
    assert family.scores(y, ETA, WEIGHTS, X).sum(axis=0) == pytest.approx(score)


def test_the_rows_losses_add_up_to_a_change_in_the_loss(family):
    y, etas = response(family), (ETA, ETA / 2)
    by_rows = [WEIGHTS @ family.row_losses(y, eta, WEIGHTS) for eta in etas]
    assert np.diff(by_rows) == pytest.approx(np.diff([family.loss(y, x, WEIGHTS) for x in etas]))


def test_a_row_of_weight_zero_plays_no_part(family):
    y, kept = response(family), np.arange(30) % 4 > 0
    alone = family.loss(y[kept], ETA[kept], WEIGHTS[kept])
    shift = family.loss(y, ETA, WEIGHTS * kept) - alone
    assert shift == pytest.approx(0, abs=1e-9)


def test_the_null_fit_is_the_best_constant_and_explains_nothing(family):
    y = response(family)
    best, null = family.null_fit(y, WEIGHTS), family.null_loss(y, WEIGHTS)
    others = [family.loss(y, np.full(30, best + step), WEIGHTS) for step in (-0.01, 0.01)]
    assert min(others) > null if family.has_intercept else others == pytest.approx([null] * 2)
    assert WEIGHTS @ family.residuals(y, np.full(30, best), WEIGHTS) == pytest.approx(0, abs=1e-9)
    assert family.r2(y, np.full(30, best), WEIGHTS) == 0


def test_a_constant_response_is_refused_by_name(family):
    with pytest.raises(InputError, match="“cost” is constant"):
        family.check(response(family)[np.full(30, SIGNAL.argmax())], "cost")


def test_the_compiled_derivatives_are_the_same(family):
    if family.is_least_squares:
        pytest.skip("least squares works on Gram matrices")
    y = response(family)
    order, rows = family.compiled_rows(y, WEIGHTS, np.zeros(30))
    found = Derivatives(*np.empty((3, 30)))
    family.differentiate(rows, ETA[order], found)
    gradient, curvature = family.derivatives(y, ETA, WEIGHTS)
    np.testing.assert_allclose(found.residuals, -gradient[order], atol=1e-9)
    assert not family.is_sum_over_rows or found.curvatures == pytest.approx(curvature)


def test_a_table_without_rows_is_refused_as_such(family, monkeypatch):
    monkeypatch.setitem(FAMILIES, family.name, family)
    with pytest.raises(ValueError, match="0 sample"):
        Solar(family=family.name).fit(X[:0], family.example(SIGNAL[:0]))
