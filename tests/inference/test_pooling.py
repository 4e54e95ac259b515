import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from solar_engine.inference.pooling import pooled
from solar_engine.inference.regression import Regression
from solar_engine.problem.problem import Problem

EVERY = np.arange(3)


def completed(m=5, n=60):
    """Tables whose columns are in far different units, and differ in a third of the first one."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(n, 3)) @ np.triu(np.ones((3, 3))) * [1e-3, 1, 1e4] + [0, 2000, 0]
    y = 500 * X[:, 0] + rng.normal(size=n)
    tables = [X.copy() for _ in range(m)]
    for table in tables:
        table[: n // 3, 0] += 1e-3 * rng.normal(size=n // 3)
    return tables, y


def pool_of(tables, y, errors="classical"):
    return pooled([Regression(Problem.of(X, y), EVERY, errors) for X in tables])


def test_rubins_rules_with_the_freedom_of_barnard_and_rubin():
    tables, y = completed()
    fits = [sm.OLS(y, sm.add_constant(X)).fit() for X in tables]
    coefs, m, df = np.array([fit.params[1:] for fit in fits]), len(fits), fits[0].df_resid
    between = (1 + 1 / m) * coefs.var(axis=0, ddof=1)
    total = np.mean([fit.bse[1:] ** 2 for fit in fits], axis=0) + between
    share = between / total
    df = 1 / (share**2 / (m - 1) + (df + 3) / ((df + 1) * df * (1 - share)))
    coef, se = coefs.mean(axis=0), np.sqrt(total)
    margin, p_value = se * stats.t.isf(0.025, df), 2 * stats.t.sf(np.abs(coef / se), df)

    pool = pool_of(tables, y)
    expected = [coef, se, coef / se, p_value, coef - margin, coef + margin]
    np.testing.assert_allclose(pool.t_tests(EVERY).T, expected, rtol=1e-6)
    np.testing.assert_allclose(pool.intervals(np.eye(3)), expected[-2:], rtol=1e-6)
    assert pool.joint_p_value(EVERY[:1]) == pytest.approx(p_value[0])


def test_robust_variances_are_pooled_too():
    tables, y = completed()
    fits = [Regression(Problem.of(X, y), EVERY, "hc3").t_tests(EVERY) for X in tables]
    coefs, errors = np.array(fits)[..., :2].T
    total = np.mean(errors**2, axis=1) + 1.2 * coefs.var(axis=1, ddof=1)
    np.testing.assert_allclose(pool_of(tables, y, "hc3").t_tests(EVERY)[:, 1] ** 2, total)


@pytest.mark.parametrize("which", [0, 3])
def test_what_one_imputation_cannot_estimate_has_no_test(which):
    tables, y = completed()
    tables[which][:, 0] = 3 * tables[which][:, 1]
    found = pool_of(tables, y).t_tests(EVERY)
    assert np.isnan(found[:2]).all()
    others = [np.linalg.lstsq(sm.add_constant(X), y, rcond=1e-12)[0][3] for X in tables]
    assert found[2, 0] == pytest.approx(np.mean(others), rel=1e-4)
