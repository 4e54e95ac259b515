import numpy as np
import pytest

from solar_engine.inference.permutation import f_statistics, permutation_p_values


@pytest.mark.parametrize("shape", [(30, 6), (12, 20)])
def test_fast_permutation_statistics_equal_refits(shape):
    rng = np.random.default_rng(0)
    roots = rng.uniform(0.5, 2, shape[0])
    fixed = np.linalg.qr(np.column_stack([roots, rng.normal(size=shape[0])]))[0]
    X, y = (a - fixed @ (fixed.T @ a) for a in (rng.normal(size=shape), rng.normal(size=shape[0])))
    penalties = rng.uniform(0.2, 9, shape[1])
    orders = np.array([np.arange(shape[0]), *(rng.permutation(shape[0]) for _ in range(7))])

    def rss(X, penalties):
        full = np.column_stack([X, fixed])
        fit = np.linalg.solve(full.T @ full + np.diag([*penalties, 0, 0]), full.T @ y)
        return np.sum((y - full @ fit) ** 2)

    expected = np.empty((shape[1], 8))
    for j, b in np.ndindex(expected.shape):
        permuted = X.copy()
        permuted[:, j] = (X[:, j] / roots)[orders[b]] * roots
        expected[j, b] = (
            rss(np.delete(X, j, axis=1), np.delete(penalties, j)) / rss(permuted, penalties) - 1
        )
    np.testing.assert_allclose(
        f_statistics(X, y, penalties, orders, fixed, roots), expected, atol=1e-9
    )


def test_the_observed_statistic_counts_among_the_permutations():
    assert permutation_p_values(np.array([[9.0, 1, 2, 3], [2, 1, 2, 3]])).tolist() == [0.25, 0.75]
