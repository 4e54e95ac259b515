"""The probabilities and the credible sets, on simulations with a known truth."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from solar_engine import InputError, inclusion_probabilities
from solar_engine.posterior import ceilings
from solar_engine.posterior.inclusion import posterior_of
from solar_engine.problem.problem import Problem


def sets_of(X, y, **options):
    found = inclusion_probabilities(X, y, random_state=0, **options)
    return sorted(sorted(members) for members in found.sets)


def with_twins(rng, n=300, p=40):
    X = rng.standard_normal((n, p))
    X[:, 2] = X[:, 1] + 0.001 * X[:, 2]
    return X, X[:, 0] - X[:, 1]


OUTCOMES = {
    "gaussian": lambda eta, rng: eta + rng.standard_normal(len(eta)),
    "binomial": lambda eta, rng: rng.binomial(1, expit(eta)),
    "poisson": lambda eta, rng: rng.poisson(np.exp(eta / 2) * rng.gamma(3, 1 / 3, len(eta))),
    "cox": lambda eta, rng: np.column_stack(
        [rng.exponential(np.exp(-eta)), rng.random(len(eta)) < 0.8]
    ),
}


@pytest.mark.parametrize("family", OUTCOMES)
def test_twins_share_a_set_and_its_probability(family):
    rng = np.random.default_rng(0)
    X, eta = with_twins(rng)
    found = inclusion_probabilities(X, OUTCOMES[family](eta, rng), family=family, random_state=0)
    assert sorted(map(sorted, found.sets)) == [["x0"], ["x1", "x2"]]
    np.testing.assert_allclose(found.probabilities[:3], [1, 0.5, 0.5], atol=0.1)
    assert found.probabilities[3:].max() < 0.7


def test_a_column_that_separates_the_classes_is_vouched_for():
    X = np.random.default_rng(0).standard_normal((60, 500))
    assert sets_of(X, 1 * (X[:, 7] > 0), family="binomial") == [["x7"]]


def test_names_controls_and_column_groups():
    rng = np.random.default_rng(0)
    levels = pd.get_dummies(rng.choice(list("abcd"), 200), drop_first=True, dtype=float)
    X = levels.assign(age=rng.standard_normal(200), noise=rng.standard_normal(200), constant=1.0)
    X["near_age"] = X["age"] + 0.3 * rng.standard_normal(200)
    y = 2 * X["b"] + 3 * X["age"] + rng.standard_normal(200)
    found = inclusion_probabilities(X, y, keep=["age"], column_groups=[[0, 1, 2]], random_state=0)
    assert found.sets == [["b", "c", "d"]]
    assert found.probabilities[["b", "c", "d", "age", "constant"]].tolist() == [1, 1, 1, 1, 0]
    assert found.probabilities["near_age"] < 0.5


def test_an_exact_fit_and_exact_copies():
    X = np.random.default_rng(0).standard_normal((50, 20))
    X[:, 5] = -3 * X[:, 4]
    assert sets_of(X, X[:, 0] + X[:, 4]) == [["x0"], ["x4", "x5"]]


def test_only_controls_leave_nothing_to_sample():
    X = np.random.default_rng(0).standard_normal((50, 2))
    found = inclusion_probabilities(X, X[:, 0], keep=[0, 1], random_state=0)
    assert (found.sets, found.probabilities.tolist()) == ([], [1, 1])


def test_rows_without_weight_play_no_part():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((200, 10))
    y = np.where(np.arange(200) < 100, X[:, 0], 9 * X[:, 1]) + 0.5 * rng.standard_normal(200)
    assert sets_of(X, y, sample_weight=np.arange(200) < 100) == [["x0"]]


def test_too_few_rows_are_refused():
    X = np.random.default_rng(0).standard_normal((8, 3))
    with pytest.raises(InputError, match="at least 10 rows"):
        inclusion_probabilities(X, X[:, 0])


def unequal_noise(rng):
    X = rng.lognormal(size=(200, 60))
    return X, rng.standard_t(3, 200) * X[:, 0], {}


def schools(rng):
    school = np.arange(500) % 20
    y = 0.6 * rng.standard_normal(20)[school] + rng.standard_normal(500)
    return rng.standard_normal((20, 15))[school], y, {"groups": school}


def random_walks(rng):
    walks = rng.standard_normal((200, 11)).cumsum(axis=0)
    return walks[:, 1:], walks[:, 0], {"validation": "latest"}


@pytest.mark.filterwarnings("ignore:The sampler's chains")
@pytest.mark.parametrize("draw", [unequal_noise, schools, random_walks])
def test_noise_that_looks_like_an_effect_seldom_gives_a_set(draw):
    draws = map(draw, map(np.random.default_rng, range(12)))
    assert sum(bool(sets_of(X, y, **options)) for X, y, options in draws) <= 1


@pytest.mark.filterwarnings("ignore:The sampler's chains")
def test_with_rows_to_spare_a_stand_in_for_many_small_effects_is_not_vouched_for(monkeypatch):
    def vouches(rng):
        X = rng.standard_normal((400, 30))
        X[:, 10] = 0.9 * X[:, :10].sum(axis=1) / np.sqrt(10) + np.sqrt(0.19) * X[:, 10]
        return ["x10"] in sets_of(X, 0.17 * X[:, :10].sum(axis=1) + rng.standard_normal(400))

    assert sum(map(vouches, map(np.random.default_rng, range(10)))) <= 3
    monkeypatch.setattr(ceilings, "rows_allow_all_columns", lambda problem: False)
    assert sum(map(vouches, map(np.random.default_rng, range(10)))) >= 7


def test_imputations_that_disagree_share_the_probability():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((100, 5))
    y = X[:, 0] + X[:, 1] + rng.standard_normal(100)
    other = np.column_stack([X[:, 0], rng.standard_normal(100), X[:, 2:]])
    found = posterior_of([Problem.of(X, y), Problem.of(other, y)], np.array([0, 1]), 0)
    assert [x.members.tolist() for x in found.sets] == [[0]]
    assert 0.45 < found.probabilities[1] < 0.7


def test_a_wide_table_needs_no_matrix_of_all_pairs():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((40, 20_000))  # all pairs would take 3.2 GB
    problem = Problem.of(X, 3 * X[:, 123] + rng.standard_normal(40))
    tracemalloc.start()
    found = posterior_of([problem], np.array([123]), 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [x.members.tolist() for x in found.sets] == [[123]]
    assert peak < 200e6
