import numpy as np

from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.least_squares import nested_errors
from solar_engine.solvers.refit import refit
from tests import textbook


def test_nested_errors_equal_separate_fits_and_skip_a_spanned_column():
    data = equicorrelated(70, 9, random_state=0)
    X = np.column_stack([data.X + 1e6, data.X[:, 0] - data.X[:, 3]])
    order, train, test = np.array([3, 0, 9, 5, 1, 2]), np.arange(50), np.arange(50, 70)
    centred = X - X.mean(axis=0)
    expected = [
        textbook.held_out_error(centred, data.y, order[:size][order[:size] != 9], train, test)
        for size in range(7)
    ]
    errors = nested_errors(*(Problem.of(X, data.y).gram(rows, order) for rows in (train, test)), 0)
    np.testing.assert_allclose(errors, expected, rtol=1e-7)


def test_the_refit_keeps_its_digits_on_nearly_collinear_columns():
    year = np.linspace(1990, 2020, 300)
    X = np.column_stack([year, year**2, year + 1e-3 * np.cos(year)])
    fit = refit(Problem.of(X, 5 + X @ [3, -0.5, 2]), np.arange(3))
    np.testing.assert_allclose(fit.coefficients, [3, -0.5, 2], rtol=1e-6)
