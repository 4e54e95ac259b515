from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.datasets import load_diabetes
from sklearn.model_selection import KFold

from solar_engine import BackwardElimination, BestSubset, ForwardSelection, StepwiseSelection
from solar_engine.selectors.base import findings
from solar_engine.simulation.designs import autoregressive, equicorrelated
from solar_engine.solvers.subsets import searches as subsets
from tests import textbook

X, Y = load_diabetes(return_X_y=True, scaled=False)

# Frozen from leaps 3.1, on scikit-learn's unscaled diabetes data:
#   summary(regsubsets(X, y, nvmax = 10, method = "forward"))$cp, and so on
ONE_AT_A_TIME = [148.3513, 47.0712, 30.663, 21.9979, 16.9871, 5.5602, 6.3033, 7.2485, 9.0281, 11]
LEAPS_CP = {
    ForwardSelection: ONE_AT_A_TIME,
    BackwardElimination: ONE_AT_A_TIME,
    BestSubset: [148.3513, 47.0712, 30.663, 21.9979, 9.148, 5.5602, 6.3033, 7.2485, 9.0281, 11],
}


@pytest.mark.parametrize("selector", LEAPS_CP)
def test_mallows_cp_equals_leaps(selector):
    model = selector(criterion="cp").fit(X, Y)
    np.testing.assert_allclose(findings(model)[1].scores[1:], LEAPS_CP[selector], atol=1e-4)
    assert model.get_support().sum() == 1 + np.argmin(LEAPS_CP[selector])


@pytest.mark.parametrize("criterion", ["aic", "bic", "gcv"])
def test_best_subset_minimises_the_criterion_of_statsmodels(criterion):
    def score(columns):
        fit = sm.OLS(Y, sm.add_constant(X[:, [*columns, 9]])).fit()
        return fit.ssr / fit.df_resid**2 if criterion == "gcv" else getattr(fit, criterion)

    every = [columns for size in range(10) for columns in combinations(range(9), size)]
    model = BestSubset(criterion=criterion, keep=[9]).fit(X, Y)
    assert model.get_support(indices=True).tolist() == [*min(every, key=score), 9]


def rss(X, y, columns):
    return np.sum((y - X[:, columns] @ np.linalg.lstsq(X[:, columns], y, rcond=None)[0]) ** 2)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("most", [3, 11])
def test_branch_and_bound_equals_brute_force(seed, most):
    data = autoregressive(25, 10, correlation=-0.8, n_signals=6, snr=3, random_state=seed)
    X = np.column_stack([data.X, data.X[:, 0] + data.X[:, 1]])
    models = subsets.best_subsets(X, data.y, most)
    assert len(models) == min(most, 10) + 1
    for size, (columns, found) in enumerate(models):
        lowest = min(rss(X, data.y, list(subset)) for subset in combinations(range(11), size))
        assert [found, rss(X, data.y, columns)] == pytest.approx([lowest, lowest])


def test_stepwise_drops_the_decoy_that_forward_selection_keeps():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(300, 6))
    X[:, 2] = X[:, 0] + X[:, 1] + 0.7 * X[:, 2]
    y = X[:, 0] + X[:, 1] + 0.3 * rng.normal(size=300)
    assert ForwardSelection().fit(X, y).get_support(indices=True).tolist() == [0, 1, 2]
    assert StepwiseSelection().fit(X, y).get_support(indices=True).tolist() == [0, 1]


def test_cross_validation_repeats_the_search_in_each_fold():
    data = equicorrelated(40, 7, random_state=0)
    curves = []
    for train, test in KFold(4).split(data.X):
        centred, y, order = data.X[train] - data.X[train].mean(axis=0), data.y[train], []
        while rest := [j for j in range(7) if j not in order]:
            order.append(min(rest, key=lambda j, X=centred, y=y: rss(X, y, [*order, j])))
        curves.append(
            [textbook.held_out_error(data.X, data.y, order[:k], train, test) for k in range(8)]
        )
    _, curve = findings(ForwardSelection(cv=KFold(4)).fit(data.X, data.y))
    np.testing.assert_allclose(curve.scores, np.mean(curves, axis=0))


@pytest.mark.parametrize(
    ("selector", "cause"),
    [
        (BackwardElimination(), "Use forward selection"),
        (BestSubset(), "Limit the model to 7 variables"),
        (ForwardSelection(criterion="cp"), "more rows than variables"),
        (ForwardSelection(criterion="aic", validation="latest"), "cannot honour"),
    ],
)
def test_what_cannot_apply_says_what_to_use(selector, cause):
    data = equicorrelated(40, 60, random_state=0)
    with pytest.raises(ValueError, match=cause):
        selector.fit(data.X, data.y)


def test_best_subset_takes_many_columns_with_a_size_limit():
    data = equicorrelated(40, 60, random_state=0)
    assert BestSubset(max_size=5).fit(data.X, data.y).get_support()[:5].all()
