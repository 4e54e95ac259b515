import numpy as np
import pytest
from sklearn.linear_model import Ridge

from solar_engine.problem.folds import Part
from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import Standardized
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.ridge import ridge_fits


@pytest.mark.parametrize("shape", [(60, 20), (20, 60), (200, 120), (110, 300)])
def test_ridge_equals_scikit_learns_even_with_a_copied_column(shape):
    data = equicorrelated(*shape, random_state=0)
    X = np.column_stack([data.X, data.X[:, 0]])
    standardized, penalties = Standardized(Part.whole(Problem.of(X, data.y))), np.array([10, 1e-5])
    scaled, y = X / X.std(axis=0), data.y / data.y.std()
    expected = [Ridge(alpha=len(y) * x, solver="svd").fit(scaled, y).coef_ for x in penalties]
    found = ridge_fits(standardized, np.arange(X.shape[1]), penalties)
    np.testing.assert_allclose(found.T, expected, atol=1e-7)
