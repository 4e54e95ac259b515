"""The sampler against the posterior that enumerating every model gives."""

from itertools import product

import numpy as np
import pytest
from scipy.special import logsumexp

from solar_engine import inclusion_probabilities
from solar_engine.posterior import chains, gibbs
from solar_engine.posterior.credible_sets import likely_sets
from solar_engine.posterior.linear import Linear
from solar_engine.posterior.working import Working
from solar_engine.problem.problem import Problem


def enumerated(X, y, terms, controls=(), noise=None):
    """Each term's probability, from the response's n-by-n covariance under every model."""
    fixed = np.column_stack([np.ones(len(y)), X[:, list(controls)]])
    free = np.linalg.svd(fixed)[0][:, fixed.shape[1] :]
    y, n = y @ free, free.shape[1]
    bases = [np.linalg.qr(free.T @ X[:, term])[0] for term in terms]
    projections = np.array([x @ x.T / np.sqrt(x.shape[1]) for x in bases])
    slabs = 8 * 2.0 ** np.arange(int(np.log2(1e5 * n / 8)))
    joining = [(k + 1) ** 2 / (k + 2) / (len(terms) - k) for k in range(len(terms))]
    joining = [odds / (1 + 4 * odds) for odds in joining]
    models, logs = np.array(list(product([0, 1], repeat=len(terms)))), []
    for model in models:
        values, vectors = np.linalg.eigh(np.tensordot(model, projections, 1))
        variances = 1 + slabs[:, np.newaxis] * values
        squares = np.sum((y @ vectors) ** 2 / variances, axis=1)
        misfit = squares / noise if noise else n * np.log(squares)
        evidence = logsumexp(-(np.log(variances).sum(axis=1) + misfit + np.log(slabs)) / 2)
        logs.append(evidence + np.log(joining[: model.sum()]).sum())
    return np.exp(logs - logsumexp(logs)) @ models


def correlated(n, p, seed):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p)) + rng.standard_normal((n, 1))
    X[:, 1] = X[:, 0] + 0.2 * X[:, 1]
    return X, 0.7 * X[:, 0] - 0.5 * X[:, 4] + 0.3 * X[:, 5] + rng.standard_normal(n)


def test_twelve_columns_get_the_probabilities_of_full_enumeration():
    X, y = correlated(40, 12, 0)
    exact = enumerated(X, y, [[j] for j in range(12)])
    assert np.sum((exact > 0.2) & (exact < 0.8)) >= 2
    found = inclusion_probabilities(X, y, random_state=0)
    assert found.chains_agree
    np.testing.assert_allclose(found.probabilities, exact, atol=0.04)


@pytest.mark.parametrize("noise", [0.0, 1.3])
@pytest.mark.parametrize("has_gram", [True, False])
def test_terms_of_several_columns_and_controls_match_enumeration(noise, has_gram, monkeypatch):
    X, y = correlated(45, 12, 1)
    terms = [[0], [1, 2], [3, 4, 6], [5], [7, 8], [9]]
    problem = Problem.of(X, y, controls=[10, 11], column_groups=terms)
    working = Working.near(problem, problem.controls[:0])
    linear = Linear.of(Working(problem, working.pilot, working.roots, working.response, noise))
    if not has_gram:  # as on a wide table, with room for three rows of the Gram matrix
        vars(linear)["full_gram"] = None
        monkeypatch.setattr(chains, "MOST_CACHED", 3 * len(linear.columns))
    monkeypatch.setattr(chains, "_ROUNDS", (180,))
    models = chains.draw_models(linear, np.array([0]), 45, np.random.default_rng(0)).models
    found = chains.shares(models, 12)[[term[0] for term in terms]]
    np.testing.assert_allclose(found, enumerated(X, y, terms, [10, 11], noise), atol=0.02)


def test_the_quick_logarithm_and_exponential_are_accurate():
    values = np.geomspace(1, 1e12, 200)
    np.testing.assert_allclose([gibbs._log(x) for x in values], np.log(values), atol=1e-4)
    logs = np.linspace(-20, 30, 200)
    weights = logs.copy()
    total, unit = gibbs._exponentiate(weights)
    np.testing.assert_allclose(weights, np.exp(logs - unit), rtol=1e-4)
    assert total == pytest.approx(weights.sum())


def test_a_set_grows_by_the_correlate_that_covers_most_of_the_rest():
    # Term 2 is likelier than 1, but only ever beside 0. Term 3 would cover as much, and is distant.
    models = np.array([[0, 2]] * 50 + [[0, -1]] * 10 + [[1, 3]] * 37 + [[-1, -1]] * 3)
    sets = likely_sets(models, lambda term, others: 1.0 * ((others == 3) == (term == 3)))
    assert [(x.members.tolist(), x.probability) for x in sets] == [([0, 1], 0.97), ([2], 0.5)]


def test_chains_that_are_stuck_apart_do_not_agree():
    # Two columns explain the response only together, and nothing leads a chain from none to both.
    rng = np.random.default_rng(0)
    X = rng.standard_normal((60, 2000))
    y = rng.standard_normal(60)
    X[:, 1] = X[:, 0] + 0.01 * y + 0.001 * rng.standard_normal(60)
    linear = Linear.of(Working.near(Problem.of(X, y), np.array([0, 1])))
    assert not chains.draw_models(linear, np.array([0, 1]), 60, rng).chains_agree
