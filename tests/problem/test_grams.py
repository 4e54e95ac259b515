import numpy as np
import pytest

from solar_engine.problem.folds import Folds
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import draw_folds

RNG = np.random.default_rng(0)
LEVELS = np.eye(70)[RNG.integers(70, size=900)]
X = np.column_stack([LEVELS[:, :30], RNG.normal(5, 1, (900, 3)), 7 - 2 * LEVELS[:, 30:]])
Y, WEIGHTS = RNG.normal(size=900), RNG.uniform(0.5, 2, 900)


def by_definition(problem, rows, columns):
    block = np.column_stack([np.ones(900), problem.X - problem.shift[:-1], Y - problem.shift[-1]])
    block = block[np.ix_(rows, [0, *(columns + 1), -1])]
    return block.T * WEIGHTS[rows] @ block


@pytest.mark.parametrize("columns", [np.arange(73), np.r_[72:0:-1, 5, 5], np.array([31, 2])])
def test_skipping_the_zeros_of_indicators_changes_no_gram_matrix(columns):
    problem, rows = Problem.of(X, Y, weights=WEIGHTS), np.arange(0, 900, 3)
    assert problem.sparse.saves_time_for(len(columns)) == (len(columns) > 2)
    expected = by_definition(problem, rows, columns)
    np.testing.assert_allclose(problem.gram(rows, columns), expected, atol=1e-9)


def test_a_huge_value_in_a_sparse_column_is_refused():
    problem = Problem.of(np.where((X == 1) & (np.arange(73) == 4), 1e200, X), Y)
    with pytest.raises(ValueError, match="too large"):
        problem.gram(problem.rows, np.arange(73))


def test_each_side_of_a_fold_has_its_own_rows_matrix_even_beside_an_outlier():
    wild = X.copy()
    wild[7, 31] = 1e9
    problem, columns = Problem.of(wild, Y, weights=WEIGHTS), np.array([31, 3, 40])
    folds = Folds(problem, draw_folds(problem, 4, np.random.default_rng(0)), 2)
    for part in [folds.whole, *(side for fold in folds for side in fold)]:
        assert part.full_gram is not None
        expected = by_definition(problem, part.rows, columns)
        np.testing.assert_allclose(part.gram(columns), expected, rtol=1e-6, atol=1e-6)
