"""The solver against the conditions that define each minimum, on rows and on Gram matrices."""

import numpy as np
import pytest
from scipy.linalg import sqrtm

from solar_engine.problem.folds import Part
from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import Standardized
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.penalized.objective import LASSO, MCP, SCAD, threshold
from solar_engine.solvers.penalized.solver import IN_FULL, PenalizedSolver, Penalty

EITHER_WAY = pytest.mark.parametrize("on_gram", [False, True], ids=["rows", "gram"])
SHAPES = pytest.mark.parametrize("shape", [(100, 40), (40, 40), (30, 200)])


def draw(shape, seed=0):
    data = equicorrelated(*shape, correlation=0.7, random_state=seed)
    return data.X, data.y


def prepared(X, y, on_gram, **structure):
    problem = Problem.of(X, y, **structure)
    moments = problem.gram(problem.rows, np.arange(X.shape[1])) if on_gram else None
    data = Standardized(Part(problem, problem.in_play, moments), "marginal")
    return data, PenalizedSolver.of(data)


def unit(values, weights):
    centred = values - np.average(values, axis=0, weights=weights)
    spread = np.sqrt(np.average(centred**2, axis=0, weights=weights))
    return centred / np.where(spread > 1e-12, spread, np.inf)


def gradients(X, y, path, weights=None):
    """Of the fit on unit variances, for each column and penalty."""
    weights = np.ones(len(y)) if weights is None else weights
    X, y = unit(X, weights), unit(y, weights)
    return (weights * X.T) @ (y[:, np.newaxis] - X @ path) / weights.sum()


@EITHER_WAY
@SHAPES
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["plain", "copies", "binary"])
def test_every_lasso_fit_is_exact(on_gram, shape, kind, seed):
    X, y = draw(shape, seed)
    if kind == "copies":
        X = np.column_stack([X, -3 * X[:, :9], X[:, :3].mean(axis=1), np.ones(len(y))])
    if kind == "binary":  # full of exact ties
        X, y = (X > 1) * 1.0, (y > 0) * 1.0
    _, solver = prepared(X, y, on_gram)
    alphas = solver.grid(len(y))[0] * np.geomspace(1, 1e-4, 60)
    path = solver.path(alphas).dense(X.shape[1])
    gradient, active = gradients(X, y, path) / alphas, path != 0
    assert not active[:, 0].any() and active[:, 1].any()
    assert np.abs(gradient).max() < 1 + 1e-5
    np.testing.assert_allclose(gradient[active], np.sign(path[active]), atol=1e-5)
    assert kind != "copies" or not path[shape[1] : shape[1] + 9].any()


@EITHER_WAY
@SHAPES
@pytest.mark.parametrize("l1_ratio", [1, 0.6, 0.02])
def test_weights_and_penalty_factors_are_honoured(on_gram, shape, l1_ratio):
    (X, y), rng = draw(shape), np.random.default_rng(1)
    weights, factors = rng.uniform(0.2, 3, len(y)), rng.uniform(0.5, 2, shape[1])
    factors[[3, 9]] = np.inf, 0
    alphas = np.geomspace(1, 1e-3, 25) / l1_ratio
    _, solver = prepared(X, y, on_gram, weights=weights)
    path = solver.path(alphas, Penalty(l1_ratio=l1_ratio), factors=factors, tolerance=IN_FULL)
    path = path.dense(shape[1])
    assert not path[3].any() and path[9].all()
    charges = np.outer(np.minimum(factors, 1e9), alphas)
    excess = gradients(X, y, path, weights) - charges * (1 - l1_ratio) * path
    np.testing.assert_allclose(
        excess[path != 0], (charges * l1_ratio * np.sign(path))[path != 0], atol=1e-7
    )
    assert np.all((np.abs(excess) <= charges * l1_ratio + 1e-7)[path == 0])


@EITHER_WAY
@SHAPES
def test_a_start_changes_no_convex_fit(on_gram, shape):
    _, solver = prepared(*draw(shape), on_gram)
    expected = solver.path(np.geomspace(1, 0.01, 30)).dense(shape[1])[:, -1]
    for start in (None, np.random.default_rng(0).normal(size=shape[1])):
        found = solver.path(np.array([0.01]), start=start).dense(shape[1])[:, 0]
        np.testing.assert_allclose(found, expected, atol=1e-7)


@EITHER_WAY
@SHAPES
def test_the_group_lasso_meets_its_optimality_conditions(on_gram, shape):
    X, y = draw(shape)
    groups = [[0, 7, 30], [2, 3, 4], list(range(10, 18))]
    _, solver = prepared(X, y, on_gram, column_groups=groups)
    alphas = solver.grid(len(y))[:70:4]
    path = solver.path(alphas, tolerance=IN_FULL).dense(shape[1])
    gradient, seen = gradients(X, y, path), set()
    assert not path[:, 0].any() and path[:, 1].any()
    for group in [*groups, [1], [5], [20]]:
        root = sqrtm(np.atleast_2d(np.corrcoef(X[:, group].T)))
        whitened, values = np.linalg.solve(root, gradient[group]), root @ path[group]
        for alpha, part, value in zip(
            alphas * np.sqrt(len(group)), whitened.T, values.T, strict=True
        ):
            seen.add((len(group) > 1, bool(value.any())))
            if value.any():
                np.testing.assert_allclose(part, alpha * value / np.linalg.norm(value), atol=1e-6)
            assert np.linalg.norm(part) <= alpha + 1e-6
    assert {(True, True), (True, False)} <= seen


@EITHER_WAY
def test_a_group_with_a_spanned_or_constant_column_fits_as_one_without(on_gram):
    X, y = draw((80, 6))
    padded = np.column_stack([X, X[:, 0] - X[:, 1], np.ones((80, 3))])
    fits = []
    for matrix, groups in [(X, [[0, 1]]), (padded, [[0, 1, 6, 7], [8, 9]])]:
        data, solver = prepared(matrix, y, on_gram, column_groups=groups)
        fits.append(data.fit(solver.path(np.array([0.05]), tolerance=IN_FULL)).predict(matrix))
    np.testing.assert_allclose(*fits, atol=1e-6)


@pytest.mark.parametrize("curvature", [1, 1.7])
@pytest.mark.parametrize("shape", [LASSO, MCP, SCAD])
def test_each_threshold_is_the_brute_force_minimum(shape, curvature):
    b = np.arange(0, 8, 1e-4)
    slope = {LASSO: 0 * b + 1, MCP: np.maximum(1 - b / 3, 0), SCAD: np.clip((3 - b) / 2, 0, 1)}
    cost = curvature * b**2 / 2 + np.cumsum(slope[shape]) * 1e-4
    for size in np.arange(0, 7, 0.13):
        expected = b[np.argmin(cost - size * b)]
        assert threshold(size, float(curvature), 1.0, shape, 3.0) == pytest.approx(
            expected, abs=1e-3
        )
