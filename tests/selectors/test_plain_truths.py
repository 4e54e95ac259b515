"""At its default options, every method finds effects that nobody could overlook."""

import numpy as np
import pytest

from solar_engine import SIS, RandomizedLasso, ScreenAndClean, StabilitySelection
from solar_engine.analysis.registry import METHODS
from solar_engine.selectors.base import findings

STABLE = pytest.mark.parametrize("selector", [StabilitySelection, RandomizedLasso])


def planted(n, p, effects, seed=0):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, p))
    return X, X[:, : len(effects)] @ np.array(effects, dtype=float) + rng.normal(size=n)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    ("p", "effects"), [(5, [3] * 5), (30, [3, -3, 3]), (24, [10, -8, 6, 5, -4, 3, 2, -2])]
)
def test_the_defaults_find_overwhelming_effects(name, p, effects):
    model = METHODS[name].selector(random_state=0).fit(*planted(100, p, effects))
    assert model.get_support()[: len(effects)].all()


@STABLE
@pytest.mark.parametrize("p", [5, 30])
def test_making_room_for_the_truth_lets_in_little_noise(selector, p):
    draws = (planted(100, p, [], seed) for seed in range(10))
    models = (selector(n_resamples=30, random_state=0).fit(X, y) for X, y in draws)
    assert np.mean([model.get_support().sum() for model in models]) <= 0.7


@STABLE
def test_the_bound_is_that_of_the_most_picks_and_a_given_one_is_kept(selector):
    X, y = planted(100, 30, [3] * 6)
    model = selector(random_state=0).fit(X, y)
    q = max(map(len, findings(model)[1].orders))
    assert model.max_variables_ == q >= 6
    assert model.expected_false_ == pytest.approx(q**2 / ((2 * model.threshold - 1) * 30))
    assert selector(expected_false=1, random_state=0).fit(X, y).expected_false_ <= 1
    assert selector(max_variables=2, random_state=0).fit(X, y).frequencies_.sum() == pytest.approx(
        2
    )


def test_sis_widens_a_screen_that_loses_a_strong_effect():
    X, y = planted(100, 60, [10, -10, 10, 2, -2, 2])
    assert SIS(random_state=0).fit(X, y).get_support()[:6].all()
    assert not SIS(n_screened=21, random_state=0).fit(X, y).get_support()[:6].all()


def test_screen_and_clean_permutes_enough_for_a_lone_effect_to_pass():
    X, y = planted(100, 30, [5])
    assert ScreenAndClean(fdr=0.0009, random_state=0).fit(X, y).get_support()[0]
    given = ScreenAndClean(fdr=0.0009, n_permutations=1000, random_state=0).fit(X, y)
    assert given.p_values_[0] == pytest.approx(1 / 1001)
