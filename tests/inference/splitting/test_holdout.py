import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import (
    holdout_test,
)
from solar_engine.simulation.designs import equicorrelated

DATA = equicorrelated(60, 8, random_state=0)
FRAME = pd.DataFrame(DATA.X, columns=list("abcdefgh"))


@pytest.mark.parametrize("n_folds", [2, 5])
def test_is_the_average_of_statsmodels_over_the_rounds(n_folds):
    fold = np.random.default_rng(4).permutation(60) % n_folds
    X = sm.add_constant(DATA.X[:, [0, 4, 7]])
    fits = [sm.OLS(DATA.y[fold != k], X[fold != k]).fit() for k in range(n_folds)]
    expected = np.mean([[f.params, f.bse, f.tvalues, f.pvalues] for f in fits], axis=0).T[1:]
    table = holdout_test(FRAME, DATA.y, ["a", "e", "h"], n_folds, random_state=4)
    assert table.columns.tolist() == ["coef", "se", "t", "p_value"]
    np.testing.assert_allclose(table, expected, rtol=1e-8)


def test_support_may_be_a_mask_indices_or_names():
    tables = [
        holdout_test(FRAME, DATA.y, support, random_state=0)
        for support in (FRAME.columns.isin(["b", "c"]), [1, 2], ["b", "c"])
    ]
    assert tables[0].index.tolist() == ["b", "c"]
    assert tables[0].equals(tables[1])
    assert tables[0].equals(tables[2])
    assert holdout_test(FRAME, DATA.y, []).empty


def test_a_variable_without_an_effect_of_its_own_gets_no_number():
    frame = FRAME.assign(rare=np.arange(60) == 0, copy=FRAME.b * 3)
    with pytest.warns(UserWarning, match="could not be tested"):
        table = holdout_test(frame, DATA.y, ["a", "b", "copy", "rare", "e"], random_state=0)
    assert table.p_value.isna().tolist() == [False, True, True, True, False]


def test_too_few_rows_give_no_numbers():
    with pytest.warns(UserWarning, match="too few rows"):
        assert holdout_test(FRAME[:12], DATA.y[:12], list("abcde")).isna().all(axis=None)


@pytest.mark.parametrize(("support", "cause"), [(["z"], "lacks"), ([True], "1 entries")])
def test_a_bad_support_is_named(support, cause):
    with pytest.raises(ValueError, match=cause):
        holdout_test(FRAME, DATA.y, support)


def test_weighted_holdout_tests_equal_statsmodels():
    data = equicorrelated(90, 14, random_state=0)
    weights = np.random.default_rng(1).uniform(0.2, 3, 90)
    fold = np.random.default_rng(0).permutation(90) % 2
    X = sm.add_constant(data.X[:, :3])
    fits = [sm.WLS(data.y[rows], X[rows], weights[rows]).fit() for rows in (fold == 0, fold == 1)]
    table = holdout_test(data.X, data.y, [0, 1, 2], random_state=0, sample_weight=weights)
    np.testing.assert_allclose(table.se, np.mean([fit.bse[1:] for fit in fits], axis=0))
