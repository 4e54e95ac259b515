import numpy as np
import pytest
import statsmodels.api as sm
from scipy.linalg import hadamard
from sklearn.datasets import load_diabetes

from solar_engine import (
    lar_order,
)
from solar_engine.problem.base import Splits
from solar_engine.problem.folds import Folds
from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.lar.paths import LarPaths, entry_order
from tests import textbook

# The first two run on Gram matrices, the others on the rows.
SHAPES = [(200, 30), (130, 60), (60, 45), (50, 50), (100, 150), (30, 400)]
BOTH_KERNELS = pytest.mark.parametrize("shape", [(120, 20), (30, 20), (25, 60)])
SEEDS = pytest.mark.parametrize("seed", range(8))


def draw(shape, seed):
    data = equicorrelated(*shape, random_state=seed)
    return data.X, data.y


def test_the_diabetes_order_is_the_published_one():
    order = lar_order(*load_diabetes(return_X_y=True))
    assert (order + 1).tolist() == [3, 9, 4, 7, 2, 10, 5, 8, 6, 1]


def test_the_textbook_oracle_is_equiangular_and_ends_at_least_squares():
    X, y = draw((80, 40), 0)
    order, residuals = textbook.lar(X, y)
    standardized = (X - X.mean(axis=0)) / X.std(axis=0)
    for step, residual in enumerate(residuals[:-1]):
        correlations = np.abs(standardized.T @ residual)
        np.testing.assert_allclose(correlations[order[: step + 2]], correlations.max(), rtol=1e-7)
    solution = textbook.ols(X, y)
    np.testing.assert_allclose(residuals[-1], y - solution[0] - X @ solution[1:], atol=1e-9)


@SEEDS
@pytest.mark.parametrize("shape", SHAPES)
def test_equals_the_textbook_to_the_last_step(shape, seed):
    X, y = draw(shape, seed)
    order = lar_order(X, y).tolist()
    assert len(order) == min(shape[0] - 1, shape[1])
    assert order == textbook.lar(X, y)[0]


def test_many_columns_enter_alike_on_a_gram_matrix_and_on_the_rows():
    X, y = draw((620, 300), 0)
    widened = np.column_stack([X, np.zeros((620, 20))])  # past half the rows
    assert lar_order(X, y).tolist() == lar_order(widened, y).tolist()


@SEEDS
@BOTH_KERNELS
def test_units_and_origins_change_nothing(shape, seed):
    X, y = draw(shape, seed)
    rng = np.random.default_rng(seed)
    expected = lar_order(X, y).tolist()
    for factor in (1e-8, 1e8, -1.0):
        assert lar_order(X, y * factor).tolist() == expected
    assert lar_order(X * rng.choice([1e-8, -1.0, 1e8], shape[1]), y).tolist() == expected
    assert lar_order(X + rng.choice([0, 1e6], shape[1]), y + 1e6).tolist() == expected


@SEEDS
@pytest.mark.parametrize("n", [8, 64])
def test_exact_ties_all_enter_lower_index_first(n, seed):
    rng = np.random.default_rng(seed)
    X = hadamard(n)[:, 1:7].astype(float)
    effects = rng.choice([-2, -1, 1, 2], 6)
    y = X @ effects + 0.3 * hadamard(n)[:, 7]
    order = lar_order(X * rng.uniform(0.1, 10, 6), y)
    assert order.tolist() == np.argsort(-np.abs(effects), kind="stable").tolist()


@SEEDS
@BOTH_KERNELS
def test_constants_and_copies_never_enter(shape, seed):
    X, y = draw(shape, seed)
    rounding = np.where(np.arange(len(y)) % 2, 0.1 + 0.2, 0.3)
    padded = np.column_stack([np.full(len(y), 0.1), X, 3 - 1.8 * X, np.zeros(len(y)), rounding])
    assert (lar_order(padded, y) - 1).tolist() == lar_order(X, y).tolist()


@SEEDS
@pytest.mark.parametrize("n", [15, 100])
def test_spanned_columns_never_enter(n, seed):
    X, y = draw((n, 8), seed)
    X = np.column_stack([X, X @ np.random.default_rng(seed).normal(size=(8, 6))])
    order = lar_order(X, y)
    assert len(order) == np.linalg.matrix_rank(X[:, order]) == 8


@SEEDS
@BOTH_KERNELS
def test_an_exact_fit_ends_the_path(shape, seed):
    X, _ = draw(shape, seed)
    order = lar_order(X, 7 + 2 * X[:, 3] - X[:, 11]).tolist()
    assert order[-1] in (3, 11)
    assert {3, 11} <= set(order)


@BOTH_KERNELS
def test_a_constant_response_has_no_path(shape):
    X, _ = draw(shape, 0)
    assert len(lar_order(X, np.full(len(X), 0.1))) == 0


@BOTH_KERNELS
def test_max_steps_gives_the_start_of_the_path(shape):
    X, y = draw(shape, 0)
    for steps in (0, 7, 1000):
        assert lar_order(X, y, max_steps=steps).tolist() == lar_order(X, y)[:steps].tolist()


@SEEDS
@pytest.mark.parametrize("shape", [(150, 25), (40, 70)])
def test_shared_and_resumed_subsample_paths_equal_separate_ones(shape, seed):
    X, y = draw(shape, seed)
    X[0, 8] = 1e9  # sums of squares must survive leaving this row out
    X[:, 9] = np.arange(len(y)) == 1  # constant wherever row 1 is left out
    subsamples = np.arange(len(y)) % 5 != np.arange(5)[:, np.newaxis]
    paths = LarPaths(Folds(Problem.of(X, y), Splits(subsamples, ~subsamples), 2), threads=2)
    paths.orders(6)
    for rows, order in zip(subsamples, paths.orders(1000), strict=True):
        varying = np.flatnonzero(X[rows].std(axis=0) > 0)
        assert order.tolist() == varying[textbook.lar(X[rows][:, varying], y[rows])[0]].tolist()


@pytest.mark.parametrize(("value", "cause"), [(np.nan, "NaN"), (np.inf, "inf"), (1e200, "large")])
def test_values_that_cannot_be_used_are_refused(value, cause):
    X, y = draw((20, 6), 0)
    X[3, 2] = value
    with pytest.raises(ValueError, match=cause):
        lar_order(X, y)


@pytest.mark.parametrize("shape", [(90, 14), (30, 40)])
def test_lar_with_controls_is_lar_on_what_they_leave(shape):
    data = equicorrelated(*shape, random_state=1)
    basis, _ = np.linalg.qr(sm.add_constant(data.X[:, -2:]))
    X, y = (a - basis @ (basis.T @ a) for a in (data.X[:, :-2], data.y))
    problem = Problem.of(data.X, data.y, controls=[shape[1] - 2, shape[1] - 1])
    assert entry_order(problem, 12).tolist() == textbook.lar(X, y)[0][:12]


@pytest.mark.parametrize("shape", [(90, 14), (30, 40)])
def test_weighted_lar_is_lar_on_repeated_rows(shape):
    data = equicorrelated(*shape, random_state=1)
    weights = np.random.default_rng(0).integers(0, 4, shape[0])
    expected, _ = textbook.lar(data.X.repeat(weights, axis=0), data.y.repeat(weights))
    assert (
        entry_order(Problem.of(data.X, data.y, weights=weights * 1.0), 12).tolist() == expected[:12]
    )
