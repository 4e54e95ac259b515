import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.linear_model import LassoLars

from solar_engine import Analysis
from solar_engine.analysis.knowing import knowledge
from solar_engine.analysis.saved import saved_bytes
from solar_engine.errors import InputError
from solar_engine.runtime import progress
from solar_engine.ui.navigation import (
    COMPARE_PAGE,
    LEARN_PAGE,
    PREDICT_PAGE,
)
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.views.compare.penalties import tuning_caution
from tests.files import as_csv, houses
from tests.ui.charts import marked_x

HOUSES, TRUTH = houses(), ["size", "age"]  # what `compared` has uploaded


def least_squares(names, frame=HOUSES):
    return sm.OLS(frame.price, sm.add_constant(frame[names])).fit()


def test_every_table_has_a_download_button(compared):
    for _ in compared.each_view():
        assert len(compared.app.tabs) == 4
        assert len(compared.app.get("download_button")) >= len(compared.app.dataframe) > 0


def headings(visitor):
    return {x.value.strip("*").replace("\\", ""): x.help for x in visitor.app.markdown if x.help}


def test_the_page_leads_with_what_matters_and_each_heading_has_help(compared):
    assert "**Two things matter: size and age.**" in compared.text
    assert "if few variables matter" in headings(compared)["Probability"]
    assert "not for publishing" in headings(compared)["Hold-out t"]
    assert "not for publishing" not in compared.text


def test_the_probabilities_follow_the_methods_and_can_be_stopped(visitor, monkeypatch):
    sample, may_end = knowledge.credible_of, threading.Event()

    def slow(*given):
        while not may_end.wait(0.02):
            progress.current_listener()(0.5)
        return sample(*given)

    monkeypatch.setattr(knowledge, "credible_of", slow)
    visitor.upload(as_csv(houses()), "price")
    visitor.go(COMPARE_PAGE)
    visitor.widget("button", "Run").click().run()
    (job := visitor.space.runs.job).main.wait(120)
    visitor.app.run()
    assert "**Solar CV selects 2 of the 5 columns" in visitor.text
    assert "pending" in [x.value for x in visitor.app.caption] and job.validation is None
    visitor.widget("button", "Stop").click().run()
    assert "There are no probabilities. The work was stopped." in visitor.text
    assert "Chosen by" in headings(visitor) and job.validation is not None
    may_end.set()
    visitor.widget("button", "Work them out").click().run()
    job.sampling.wait(120)
    visitor.app.run()
    assert "Two things matter" in visitor.text and "no probabilities" not in visitor.text


def test_the_page_says_why_there_are_no_probabilities(visitor, monkeypatch):
    def refuse(*_):
        raise InputError("The rows are too few.")

    monkeypatch.setattr(knowledge, "credible_of", refuse)
    visitor.upload(as_csv(houses()), "price")
    visitor.compare()
    assert "The rows are too few." in visitor.text and "Probability" not in headings(visitor)


def test_the_page_says_that_the_chains_disagreed(compared):
    known = knowledge.knowledge_of(compared.space.runs.job.results)
    assert "chains" not in compared.text
    known.credible = replace(known.credible, chains_agree=False)
    compared.app.run()
    assert "chains" in compared.text


def test_the_variables_and_their_fit_equal_statsmodels(compared):
    fit = least_squares(TRUTH)
    table = compared.table_with("Selected by").set_index("Variable")
    assert table["Solar CV"].dropna().to_dict() == pytest.approx(fit.params[TRUTH].to_dict())
    assert table["Selected by"][TRUTH].tolist() == [5, 5]
    score = compared.table_with("Time").set_index("Method").loc["Solar CV"]
    assert (score["Selected"], score["R²"]) == pytest.approx((2, fit.rsquared))
    compared.widget("toggle", "Standardised").set_value(True).run()
    expected = least_squares(TRUTH, HOUSES / HOUSES.std()).params[TRUTH]
    np.testing.assert_allclose(compared.table_with("Selected by")["Solar CV"].dropna(), expected)


def test_the_solar_path_ranks_the_truth_first(compared):
    compared.evidence("Solar CV")
    table, chart = compared.table_with("Rank"), compared.chart("Average L0 path")
    assert table["Variable"][:2].tolist() == TRUTH
    assert table["Mean score"][:2].tolist() == pytest.approx([5 / 5, 4 / 5])  # first, second of 5
    assert chart.layout.yaxis.ticktext == table["Variable"].tolist()
    np.testing.assert_allclose(chart.data[-1].x, table["Mean score"])
    assert chart.data[-1].marker.symbol == ["circle"] * 2 + ["circle-open"] * 3
    errors = [np.sqrt(least_squares(TRUTH[:size]).scale) for size in range(3)]
    np.testing.assert_allclose(compared.chart("Error on held").data[-1].y[:3], errors, rtol=0.1)


def test_only_the_truth_is_selected_in_every_resample(compared):
    compared.evidence("Bootstrap solar")
    shares = compared.table_with("Bootstrap solar").set_index("Variable")["Bootstrap solar"]
    assert shares.index[shares == 1].tolist() == TRUTH
    chart = compared.chart("Selection frequency")
    assert dict(zip(chart.layout.yaxis.ticktext, chart.data[0].x, strict=True)) == shares.to_dict()
    assert marked_x(chart, "threshold") == 0.9


def test_the_lassos_paths_equal_scikit_learns(compared):
    compared.evidence("Lasso")
    chart, X = compared.chart("Lasso: coefficient paths"), HOUSES.drop(columns="price")
    lines = pd.DataFrame({line.meta: line.y for line in chart.data}, index=chart.data[0].x)
    X = X / X.std(ddof=0)
    expected = [LassoLars(alpha=10**x).fit(X, HOUSES.price).coef_ for x in lines.index]
    np.testing.assert_allclose(lines[X.columns] * HOUSES.price.std(ddof=0), expected, atol=1e-3)
    curve = compared.chart("Lasso: cross-validation").data[-1]
    assert marked_x(chart, "chosen") == curve.x[np.argmin(curve.y)]
    assert 1 < curve.y.min() / least_squares(TRUTH).scale < 1.2  # unseen rows cost a little


def test_the_t_tests_equal_statsmodels(compared):
    compared.t_tests()
    fit, table = least_squares(TRUTH), compared.table_with("Naive p").set_index("Variable")
    np.testing.assert_allclose(
        table.loc[TRUTH, ["Least-squares coefficient", "Naive SE", "Naive t", "Naive p"]],
        np.column_stack([fit.params, fit.bse, fit.tvalues, fit.pvalues])[1:],
    )
    assert compared.table_with("Naive p ≤ 0.05")["Naive p ≤ 0.05"].tolist() == [2] * 5


def test_the_residual_charts_equal_statsmodels(compared):
    compared.view("Fit")
    fit = least_squares(TRUTH)
    order = np.argsort(fit.resid.to_numpy())
    for title, expected in {
        "Predicted against actual": (fit.fittedvalues[order], HOUSES.price[order]),
        "Residuals": (fit.fittedvalues[order], fit.resid[order]),
        "Normal Q-Q": (sm.ProbPlot(fit.resid, a=0.5).theoretical_quantiles, fit.resid[order]),
    }.items():
        points = compared.chart(title).data[0]
        np.testing.assert_allclose([points.x, points.y], expected, atol=1e-9)


@pytest.mark.parametrize(("cut", "label"), [(1, "Solar"), (0.1, "Bootstrap solar")])
def test_a_moved_cut_is_marked_as_the_users(visitor, cut, label):
    visitor.upload(as_csv(houses()), "price")
    visitor.go(COMPARE_PAGE)
    visitor.app.button_group(key="methods").set_value(["solar", "bsolar"]).run()
    visitor.compare()
    visitor.evidence(label)
    visitor.app.select_slider[0].set_value(cut)
    visitor.view("How each method chose")
    assert "Your choice" in visitor.text
    sizes = visitor.table_with("Time").set_index("Method")["Selected"]
    assert sizes[f"{label} (your choice)"] != sizes[label]
    visitor.widget("button", "Back to").click()
    visitor.view("How each method chose")
    assert "Your choice" not in visitor.text


def test_the_stability_view_reports_on_seeds_and_rows(compared):
    compared.view("Stability")
    compared.space.runs.job.extras["stability-solar-cv"].wait(120)
    compared.view("Stability")
    assert "All 10 other seeds give the same selection" in compared.text
    assert compared.table_with("Other seeds")["Resampled rows"][:2].tolist() == [1, 1]


def test_more_methods_get_their_views_and_one_that_fails_leaves_the_others(visitor):
    visitor.upload(as_csv(houses(30).join(houses(30, 1).add_prefix("x"))), "price")
    visitor.edit(visitor.space.columns, "shape", "interactions")
    visitor.go(COMPARE_PAGE)
    visitor.app.button_group(key="methods").set_value(["bsolar"]).run()
    for label in ("Stability selection", "Backward elimination", "Forward selection"):
        visitor.widget("checkbox", label).check().run()
    visitor.compare()
    assert "Use forward selection" in visitor.app.warning[-1].value
    ran = {"Bootstrap solar", "Stability selection", "Forward selection"}
    assert set(visitor.table_with("Time")["Method"]) == ran
    visitor.evidence("Bootstrap solar")
    table = next(table.value for table in visitor.app.dataframe if "Variable" in table.value)
    assert table.columns.tolist() == ["Variable", "Bootstrap solar", "Stability selection"]
    visitor.evidence("Forward selection")
    assert sum(x.key.startswith("tuning") for x in visitor.app.get("plotly_chart")) == 1
    chart = visitor.chart("Forward selection")
    size = visitor.table_with("Time").set_index("Method")["Selected"]["Forward selection"]
    assert marked_x(chart, "chosen") == chart.data[-1].x[np.argmin(chart.data[-1].y)] == size
    visitor.view("Fit")
    visitor.space.runs.job.extras["error-cv"].wait(120)
    visitor.view("Fit")
    assert (
        "Ridge on all variables" in visitor.table_with("Root mean squared error")["Method"].tolist()
    )


@pytest.mark.new_visitor
def test_solar_cvs_slider_and_marks_agree_with_its_selection(visitor):
    visitor.go(COMPARE_PAGE)
    visitor.app.button_group(key="methods").set_value(["solar-cv"]).run()
    visitor.compare()
    visitor.evidence("Solar CV")
    model = visitor.space.runs.job.methods["solar-cv"]
    assert visitor.app.select_slider[0].value == len(model.selected) != model.evidence.size
    assert marked_x(visitor.chart("Error on held"), "selected: 11") == 11
    assert "true variables to find" not in visitor.text
    visitor.widget("toggle", "Reveal").set_value(True).run()
    assert "11 true variables to find. Selected: Solar CV 11 true and 0 false" in visitor.text


def test_a_clearly_better_predictor_is_named_and_predict_starts_from_it(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.compare()
    job = visitor.space.runs.job
    job.validation.wait(120)
    y = job.results.design.y
    job.unseen(job.results).restore({"lasso": 1.0}, {"lasso": y})
    visitor.app.run()
    assert "Lasso predicts clearly better" in visitor.text
    saved = saved_bytes(current_record(visitor.space), with_data=True)
    visitor.upload(saved, name="mine.solar")
    visitor.go(PREDICT_PAGE)
    assert visitor.widget("selectbox", "Model").value == "Lasso"


def test_data_from_the_learn_page_brings_its_truth(visitor):
    visitor.go(LEARN_PAGE)
    visitor.widget("button", "Send it").click().run()
    visitor.compare()
    visitor.widget("toggle", "Reveal").set_value(True).run()
    names = visitor.chart("The variables").data[5].text
    marked = {name.split("</b>")[0][3:] for name in names if "✓" in name}
    assert marked == {"x0", "x1", "x2", "x3", "x4"}  # the first lesson's five


@pytest.mark.parametrize("criterion", ["bic", "cv"])
def test_cross_validation_is_not_advised_to_those_who_use_it(criterion):
    options = {"forward": {"criterion": criterion, "max_size": 1}}
    model = Analysis(target="price", methods=["forward"], options=options).run(houses()).lead
    caution = tuning_caution(model, model.evidence)
    assert "still falling" in caution
    assert ("prefer cross-validation" in caution) == (criterion == "bic")
