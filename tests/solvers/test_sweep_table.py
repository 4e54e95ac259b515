import numpy as np

from solar_engine.solvers.subsets.sweep_table import catch_up, new_table, sweep


def test_after_any_sweeps_the_table_holds_the_regression_on_the_swept_columns():
    rng = np.random.default_rng(0)
    correlations = np.corrcoef(rng.normal(size=(13, 60)) + rng.normal(size=60))
    table, inside = new_table(correlations), np.zeros(13, dtype=bool)
    for column in rng.integers(12, size=75):
        sweep(table, column)
        inside[column] ^= True
    inverse = np.linalg.inv(correlations[np.ix_(inside, inside)])
    slopes = inverse @ correlations[inside]
    expected = correlations - correlations[:, inside] @ slopes
    expected[inside], expected[:, inside] = slopes, slopes.T
    expected[np.ix_(inside, inside)] = -inverse
    np.testing.assert_allclose(table.diagonal, expected.diagonal(), atol=1e-10)
    np.testing.assert_allclose(table.last_row, expected[-1], atol=1e-10)
    catch_up(table)
    np.testing.assert_allclose(table.base, expected, atol=1e-10)
