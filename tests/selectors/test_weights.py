import numpy as np

from solar_engine import (
    Solar,
    SolarCV,
)
from solar_engine.simulation.designs import equicorrelated
from tests import textbook
from tests.selectors.every_selector import EVERY_SELECTOR

DATA = equicorrelated(90, 14, random_state=0)


@EVERY_SELECTOR
def test_whole_weights_equal_repeated_rows(selector):
    weights = np.random.default_rng(0).integers(0, 4, 90)
    fold, copies = np.arange(90) % 5, np.arange(90).repeat(weights)

    def fit(rows, weights):
        cv = [(np.flatnonzero(fold[rows] != k), np.flatnonzero(fold[rows] == k)) for k in range(5)]
        return selector(cv=cv, random_state=0).fit(DATA.X[rows], DATA.y[rows], weights)

    weighted, repeated = fit(np.arange(90), weights), fit(copies, None)
    if hasattr(weighted, "p_values_"):  # a copy of a row is more evidence, and a weight is not
        support = weighted.get_support(indices=True)
        assert {2, 3, 4} <= set(support) <= set(repeated.get_support(indices=True)) == set(range(5))
        assert weighted.p_values_[:5].sum() > repeated.p_values_[:5].sum()
        expected = textbook.ols(DATA.X[copies][:, support], DATA.y[copies])
        np.testing.assert_allclose([weighted.intercept_, *weighted.coef_[support]], expected)
    else:
        np.testing.assert_allclose(weighted.coef_, repeated.coef_, atol=1e-5)
    assert np.abs(weighted.coef_ - fit(np.arange(90), None).coef_).max() > 0.01


def test_the_scale_of_the_weights_changes_nothing():
    weights = np.random.default_rng(0).integers(1, 9, 90)
    small, large = (SolarCV(random_state=0).fit(DATA.X, DATA.y, weights * x) for x in (0.01, 1000))
    np.testing.assert_allclose(small.coef_, large.coef_)


def test_tiny_weights_are_not_mistaken_for_whole_ones():
    data = equicorrelated(60, 100, random_state=0)
    tiny, plain = (Solar(random_state=0).fit(data.X, data.y, np.full(60, x)) for x in (1e-10, 1))
    np.testing.assert_allclose(tiny.coef_, plain.coef_)
