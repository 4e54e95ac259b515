import numpy as np
import statsmodels.api as sm
from sklearn.model_selection import ShuffleSplit

from solar_engine import (
    ForwardSelection,
    MultiSplit,
    split_test,
)
from solar_engine.inference.multi_split import across_splits
from solar_engine.simulation.designs import equicorrelated

DATA = equicorrelated(90, 12, signals=(1, 0.5, 0.3), random_state=0)


def held_out_p_values(train, test):
    columns = ForwardSelection().fit(DATA.X[train], DATA.y[train]).get_support(indices=True)
    p_values = np.ones(12)
    p_values[columns] = (
        sm.OLS(DATA.y[test], sm.add_constant(DATA.X[test][:, columns])).fit().pvalues[1:]
    )
    return p_values, len(columns)


def test_two_rounds_give_twice_the_mean_p_value():
    half = np.random.default_rng(5).permutation(90) >= 45
    expected = np.minimum(held_out_p_values(half, ~half)[0] + held_out_p_values(~half, half)[0], 1)
    found = split_test(
        DATA.X, DATA.y, screen=ForwardSelection(), errors="classical", random_state=5
    )
    assert expected.min() < 0.01
    np.testing.assert_allclose(found, expected)


def test_one_split_is_bonferroni_times_the_price_of_the_quantile():
    cv = ShuffleSplit(1, test_size=0.5, random_state=0)
    p_values, count = held_out_p_values(*next(cv.split(DATA.X)))
    model = MultiSplit(screen=ForwardSelection(), errors="classical", cv=cv).fit(DATA.X, DATA.y)
    assert model.p_values_.min() < 0.5
    np.testing.assert_allclose(
        model.p_values_, np.minimum(p_values * count * (1 - np.log(0.05)), 1)
    )


def test_weights_reach_the_tests_of_a_split():
    cv, weights = ShuffleSplit(1, test_size=0.5, random_state=0), np.geomspace(0.2, 5, 90)
    train, test = next(cv.split(DATA.X))
    screened = ForwardSelection().fit(DATA.X[train], DATA.y[train], weights[train]).get_support()
    fit = sm.WLS(DATA.y[test], sm.add_constant(DATA.X[test][:, screened]), weights[test]).fit()
    expected = np.minimum(fit.pvalues[1:] * screened.sum() * (1 - np.log(0.05)), 1)
    model = MultiSplit(screen=ForwardSelection(), errors="classical", cv=cv)
    assert expected.min() < 0.5
    np.testing.assert_allclose(model.fit(DATA.X, DATA.y, weights).p_values_[screened], expected)


def test_the_adaptive_quantile_equals_its_definition():
    p_values = np.random.default_rng(0).random((50, 6)) ** 6
    quantiles = [
        np.quantile(p_values / g, g, axis=0, method="inverted_cdf")
        for g in np.arange(0.05, 1, 1e-4)
    ]
    expected = np.minimum((1 - np.log(0.05)) * np.min(quantiles, axis=0), 1)
    np.testing.assert_allclose(across_splits(p_values), expected, rtol=3e-3)


def test_multi_split_is_not_fooled_by_group_effects_once_it_knows_the_groups():
    def false_alarms(knows):
        count = 0
        for seed in range(8):
            rng, town = np.random.default_rng(seed), np.arange(400) % 40
            X, y = (
                rng.normal(size=(40, 10))[town],
                rng.normal(size=40)[town] + 0.3 * rng.normal(size=400),
            )
            model = MultiSplit(n_splits=8, random_state=0).fit(X, y, groups=town if knows else None)
            count += model.get_support().any()
        return count

    assert false_alarms(knows=False) >= 7
    assert false_alarms(knows=True) <= 1
