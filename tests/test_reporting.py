import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import Analysis
from solar_engine.analysis.prediction_error import out_of_sample_r2
from solar_engine.reporting import formats
from solar_engine.reporting.figures.l0_path import path_figure
from solar_engine.reporting.figures.penalties import coefficient_figure
from solar_engine.reporting.figures.residuals import MOST_POINTS, residual_figures
from solar_engine.reporting.summary import summarize
from solar_engine.reporting.tables import comparison, t_test_table
from tests.files import houses


def noise(n, p, seed):
    return pd.DataFrame(np.random.default_rng(seed).normal(size=(n, p + 1))).add_prefix("v")


def test_out_of_sample_r2_is_not_fooled_by_the_selection():
    analysis = Analysis(target="v0", methods=["solar"])
    runs = [analysis.run(noise(50, 300, seed)) for seed in range(12)]
    assert np.mean([run.methods["solar"].r2 for run in runs]) > 0.2
    assert np.mean([out_of_sample_r2(analysis, "solar", run.design) for run in runs]) < 0


def test_out_of_sample_r2_is_near_the_truth():
    analysis = Analysis(target="price", methods=["solar"])
    design = analysis.run(houses(3000)).design
    assert out_of_sample_r2(analysis, "solar", design) == pytest.approx(13 / 14, abs=0.01)


def test_agreed_variables_come_first_and_a_moved_cut_has_no_vote():
    models = list(Analysis(target="price").run(houses().iloc[:, ::-1]).methods.values())
    own = next(model for model in models if model.method.name == "solar").moved_to(5)
    table = comparison([*models, own])
    assert table["Variable"][:2].tolist() == ["size", "age"]
    assert table["Selected by"].is_monotonic_decreasing
    assert table["Selected by"].max() == len(models)
    assert table["Solar (your choice)"].count() == 5


def test_naive_tests_equal_statsmodels():
    frame = houses()
    model = Analysis(target="price", methods=["lasso"]).run(frame).methods["lasso"]
    fit = sm.OLS(frame.price, sm.add_constant(frame[model.selected])).fit()
    table = t_test_table(model, seed=0).set_index("Variable").loc[model.selected]
    np.testing.assert_allclose(table["Naive p"], fit.pvalues[1:])
    np.testing.assert_allclose(table["Least-squares coefficient"], fit.params[1:])


def test_an_empty_selection_is_a_finding():
    results = Analysis(target="v0", methods=["bsolar"]).run(noise(100, 10, 0))
    assert results.methods["bsolar"].selected == []
    assert "finding" in summarize(results)[1]


def test_charts_stay_small_and_names_stay_text():
    frame = noise(40, 4000, 0).rename(columns={"v1": "<b>x</b>"})
    frame["v0"] += 5 * frame["<b>x</b>"]
    analysis = Analysis(target="v0", methods=["solar", "lasso"], options={"lasso": {"cv": 2}})
    solar, lasso = analysis.run(frame).methods.values()
    ticks = path_figure(solar, solar.evidence).layout.yaxis.ticktext
    assert ticks[0] == "&lt;b&gt;x&lt;/b&gt;"
    assert len(ticks) <= 60
    assert coefficient_figure(lasso, lasso.evidence).layout.annotations[0].text == ticks[0]


def test_thinned_residual_plots_keep_the_extremes():
    frame = houses(8000)
    frame.loc[17, "price"] = 500
    model = Analysis(target="price", methods=["solar"]).run(frame).methods["solar"]
    points = residual_figures(model)[0].data[0]
    assert len(points.y) <= MOST_POINTS
    assert points.y.max() == 500


def test_csv_holds_no_formula_and_keeps_negative_numbers():
    table = pd.DataFrame({"=name": ["=1+1", " @x", "-a", "fine"], "value": [-1.5, 2, 3, 1 / 3]})
    back = pd.read_csv(io.BytesIO(formats.csv_bytes(table)))
    assert back["'=name"].tolist() == ["'=1+1", "' @x", "'-a", "fine"]
    assert back["value"].tolist() == [-1.5, 2, 3, 1 / 3]


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.8, "1,234,568"), (999.99, "1,000"), (-0.05, "-0.05000"), (3e-9, "3.000e-09")],
)
def test_numbers_keep_four_digits(value, text):
    assert formats.number(value) == text


def test_a_control_is_no_finding_and_many_levels_are_one_item():
    frame = houses(200).assign(town=list("pqrst") * 40)
    frame["price"] += 9 * frame.town.map(ord)
    results = Analysis(target="price", keep="size", methods="solar-cv").run(frame)
    headline, apart, *_ = summarize(results)
    assert headline.endswith("“price”: town (4 levels) and age.")
    assert apart.endswith(": size.")
