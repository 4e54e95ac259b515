import numpy as np
import pytest
import statsmodels.api as sm

from solar_engine import (
    coefficient_table,
)
from solar_engine.inference.coefficients import P_VALUE, t_tests
from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import equicorrelated

DATA = equicorrelated(90, 12, signals=(1, 0.5, 0.3), random_state=0)
GROUPS = np.arange(90) // 6


@pytest.mark.parametrize(
    ("errors", "kind"),
    [
        ("classical", {}),
        ("hc3", {"cov_type": "HC3"}),
        ("cluster", {"cov_type": "cluster", "cov_kwds": {"groups": GROUPS}}),
    ],
)
def test_coefficient_tables_equal_statsmodels(errors, kind):
    X, weights = DATA.X * np.geomspace(0.01, 100, 12) + 50, np.linspace(0.5, 2, 90)
    fit = sm.WLS(DATA.y, sm.add_constant(X[:, [0, 5, 11]]), weights).fit(use_t=True, **kind)
    expected = np.column_stack([fit.params, fit.bse, fit.tvalues, fit.pvalues, fit.conf_int(0.1)])
    given = {"sample_weight": weights, "groups": GROUPS}
    table = coefficient_table(X, DATA.y, [0, 5, 11], errors=errors, alpha=0.1, **given)
    np.testing.assert_allclose(table, expected[1:], rtol=1e-5)


@pytest.mark.parametrize(
    ("errors", "rare"), [("hc3", np.arange(90) == 7), ("cluster", GROUPS == 3)]
)
def test_a_variable_too_rare_for_robust_errors_gets_no_number(errors, rare):
    X = np.column_stack([DATA.X[:, 0], rare])
    table = coefficient_table(X, DATA.y, [0, 1], errors=errors, groups=GROUPS)
    assert table.p_value.isna().tolist() == [False, True]


def test_satterthwaite_keep_rare_indicators_from_passing_too_often():
    rng, X = np.random.default_rng(0), np.eye(100)[np.minimum(np.arange(800) // 5, 99)][:, :99]
    rates = []
    for careful in (False, True):
        problems = (Problem.of(X, rng.normal(size=800)) for _ in range(20))
        tests = [t_tests(x, x.rows, np.arange(99), "hc3", satterthwaite=careful) for x in problems]
        rates.append(np.mean(np.array(tests)[..., P_VALUE] <= 0.001))
    assert rates[0] > 0.005 > 0.002 > rates[1]
