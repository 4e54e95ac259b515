import numpy as np
import statsmodels.api as sm

from solar_engine import Analysis
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.reporting.tables import comparison, scoreboard, t_test_table
from tests.files import houses


def test_agreed_variables_come_first_and_a_moved_cut_has_no_vote():
    results = Analysis(target="price").run(houses().iloc[:, ::-1])
    models = list(results.methods.values())
    own = next(model for model in models if model.method.name == "solar").moved_to(5)
    table = comparison(TermTable(results, [*models, own])).table
    assert table["Variable"][:2].tolist() == ["size", "age"]
    assert table["Selected by"].is_monotonic_decreasing
    assert table["Selected by"].max() == len(models)
    assert table["Solar (your choice)"].count() == 5


def test_naive_tests_equal_statsmodels():
    frame = houses()
    terms = TermTable(Analysis(target="price", methods=["lasso"]).run(frame))
    model = terms.lead
    fit = sm.OLS(frame.price, sm.add_constant(frame[model.selected])).fit()
    table = t_test_table(terms, model).table.set_index("Variable").loc[model.selected]
    np.testing.assert_allclose(table["Naive p"], fit.pvalues[1:])
    np.testing.assert_allclose(table["Least-squares coefficient"], fit.params[1:])


def test_the_scoreboard_says_how_rows_in_time_order_were_tested():
    results = Analysis(target="price", methods=["solar"], validation="latest").run(houses())
    assert "later periods" in scoreboard([results.lead], {}).help["R² on unseen rows"]
