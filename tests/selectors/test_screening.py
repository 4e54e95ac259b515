import numpy as np
import pytest
from sklearn.linear_model import LassoLars

from solar_engine import ISIS, SIS
from solar_engine.simulation.designs import equicorrelated
from tests import textbook
from tests.selectors.known_problems import DATA, X


def test_sis_is_a_lasso_among_the_most_correlated():
    model = SIS(n_screened=8, random_state=0).fit(X, DATA.y)
    top = np.sort(np.argsort(-np.abs(X.T @ DATA.y))[:8])
    expected = top[LassoLars(alpha=model.alpha_).fit(X[:, top], DATA.y).coef_ != 0]
    assert model.get_support(indices=True).tolist() == expected.tolist()
    np.testing.assert_allclose(model.coef_[expected], textbook.ols(X[:, expected], DATA.y)[1:])


@pytest.mark.parametrize("seed", range(5))
def test_only_iterated_sis_finds_a_variable_that_is_uncorrelated_with_the_response(seed):
    data = equicorrelated(150, 500, signals=(1, 1, 1, 1, -4 * 0.5), random_state=seed)
    assert not SIS(cv=5, random_state=0).fit(data.X, data.y).get_support()[4]
    assert ISIS(cv=5, random_state=0).fit(data.X, data.y).get_support()[:5].all()
