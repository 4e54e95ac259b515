import math
from itertools import combinations

import numpy as np
import pytest
from sklearn.datasets import load_diabetes
from sklearn.model_selection import KFold

from solar_engine import Solar, SolarCV
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import autoregressive, blocked, equicorrelated
from tests import textbook


def chosen(X, y, **options):
    return SolarCV(**{"random_state": 0} | options).fit(X, y).get_support(indices=True).tolist()


def test_the_error_curve_is_the_mean_of_separate_fits():
    data = equicorrelated(60, 12, random_state=0)
    _, path = findings(SolarCV(cv=KFold(4), goal="predict").fit(data.X, data.y))
    curves = []
    for train, test in KFold(4).split(data.X):
        order, _ = textbook.lar(data.X[train], data.y[train])
        curves.append(
            [textbook.held_out_error(data.X, data.y, order[:k], train, test) for k in range(13)]
        )
    np.testing.assert_allclose(path.errors, np.mean(curves, axis=0))
    np.testing.assert_allclose(path.standard_errors, np.std(curves, axis=0, ddof=1) / 2)
    assert path.size == np.argmin(path.errors)


def evidence(X, y, columns, n_units, p):
    """The documented score, with g found by search and not by its formula."""
    solution = textbook.ols(X[:, columns], y)
    unexplained = np.var(y - solution[0] - X[:, columns] @ solution[1:]) / np.var(y)
    n, g = len(y) - 1, np.geomspace(1e-4, 1e6, 4000)
    fit = np.min(n * np.log1p(g * unexplained) - (n - len(columns)) * np.log1p(g))
    return fit + 2 * math.log(p**n_units / math.factorial(n_units))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "units", [[[j] for j in range(9)], [[0, 5], [1], [2, 3, 8], [4], [6], [7]]]
)
def test_the_search_finds_the_best_of_all_subsets(seed, units):
    data = autoregressive(70, 9, correlation=-0.7, n_signals=4, snr=1.5, random_state=seed)
    scores = {
        tuple(columns): evidence(data.X, data.y, columns, k, len(units))
        for k in range(len(units) + 1)
        for subset in combinations(units, k)
        for columns in [sorted(j for unit in subset for j in unit)]
    }
    assert tuple(chosen(data.X, data.y, column_groups=units)) == min(scores, key=scores.get)


def test_the_papers_design_is_recovered_exactly():
    draws = [equicorrelated(100, 400, random_state=seed) for seed in range(10)]
    assert [chosen(data.X, data.y) for data in draws] == [[0, 1, 2, 3, 4]] * 10


def test_noise_gives_almost_nothing():
    draws = [equicorrelated(60, 100, signals=(), random_state=seed) for seed in range(40)]
    assert np.mean([len(chosen(data.X, data.y)) for data in draws]) < 0.3


def test_the_seed_moves_solar_but_not_solar_cv():
    X, y = load_diabetes(return_X_y=True)
    assert len({tuple(chosen(X, y, random_state=seed)) for seed in range(8)}) == 1
    assert len({tuple(Solar(random_state=seed).fit(X, y).get_support()) for seed in range(8)}) > 2


def test_a_block_is_kept_whole_only_if_its_effect_is_spread():
    data = blocked("GROUP", 250, 100, random_state=0)
    block = chosen(data.X, data.y)
    assert len(block) >= 20
    assert max(block) < 25
    noise = np.random.default_rng(0).normal(size=250)
    assert chosen(data.X, data.X[:, :4].sum(axis=1) + noise) == [0, 1, 2, 3]


def test_one_standard_error_lies_within_the_best_prediction():
    X, y = load_diabetes(return_X_y=True)
    assert set() < set(chosen(X, y, goal="1se")) < set(chosen(X, y, goal="predict"))


def test_an_exact_fit_and_a_constant_response_end_cleanly():
    X = np.random.default_rng(0).normal(size=(20, 50))
    assert chosen(X, X[:, 3] - 2 * X[:, 40]) == [3, 40]
    assert chosen(X, np.ones(20)) == []
