"""The Data and Compare pages."""

import threading

import numpy as np
import pytest

from solar_engine.ui import job as job_module
from solar_engine.ui.navigation import (
    COMPARE_PAGE,
    DATA_PAGE,
)
from tests.files import UNUSABLE, as_csv, houses
from tests.visitor import VIEWS, Visitor


def test_the_first_result_is_one_click_away(visitor):
    assert "Simulated" in visitor.text
    visitor.widget("button", "Compare methods").click().run()
    visitor.space.job.main.wait(120)
    visitor.go(COMPARE_PAGE)
    assert "Bedrooms" in visitor.text
    assert "simulated" in visitor.app.subheader[0].value


def test_every_view_shows_something_and_every_table_downloads(compared):
    for name in VIEWS:
        compared.view(name)
        tab = next(tab for tab in compared.app.tabs if tab.label == name)
        assert len(tab.dataframe) + len(tab.get("plotly_chart")) > 0
        assert len(tab.get("download_button")) >= len(tab.dataframe)


def test_results_survive_a_page_switch_and_hide_while_stale(compared):
    compared.go(DATA_PAGE)
    compared.go(COMPARE_PAGE)
    assert "size and age" in compared.text
    for kind, label, changed, original in [
        ("number_input", "Seed", 1, 0),
        ("selectbox", "Penalty", "One standard error", "Smallest error"),
    ]:
        compared.widget(kind, label).set_value(changed).run()
        assert "have changed" in compared.text
        assert not compared.app.dataframe
        compared.widget(kind, label).set_value(original).run()
        assert "size and age" in compared.text


def test_a_file_that_differs_in_one_cell_makes_the_results_stale(compared):
    frame = houses()
    frame.loc[40, "a"] = 9
    compared.upload(as_csv(frame))
    compared.go(COMPARE_PAGE)
    assert "have changed" in compared.text


@pytest.mark.parametrize(
    ("view", "cut", "label"),
    [("Solar path", 1, "Solar"), ("Selection frequency", 0.1, "Bootstrap solar")],
)
def test_a_moved_cut_is_marked_as_the_users(visitor, view, cut, label):
    visitor.upload(as_csv(houses()), "price")
    visitor.go(COMPARE_PAGE)
    visitor.app.button_group(key="methods").set_value(["solar", "bsolar"]).run()
    visitor.compare()
    visitor.view(view)
    visitor.app.select_slider[0].set_value(cut)
    visitor.view(view)
    assert "Your choice" in visitor.text
    sizes = visitor.table_with("Time").set_index("Method")["Selected"]
    assert sizes[f"{label} (your choice)"] != sizes[label]
    visitor.widget("button", "Back to").click()
    visitor.view(view)
    assert "Your choice" not in visitor.text


def test_results_do_not_wait_for_the_out_of_sample_figure(visitor, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(job_module, "out_of_sample_r2", lambda *_: float(release.wait(60)))
    visitor.upload(as_csv(houses()), "price")
    visitor.compare()
    scoreboard = visitor.table_with("Time")
    release.set()
    assert scoreboard["R²"].notna().all()
    assert scoreboard["R² on unseen rows"].isna().all()


@pytest.mark.parametrize("case", UNUSABLE)
def test_an_unusable_file_names_the_cause_and_keeps_the_settings(visitor, case):
    content, cause = UNUSABLE[case]
    visitor.upload(as_csv(houses()), "price")
    visitor.go(COMPARE_PAGE)
    visitor.widget("number_input", "Seed").set_value(42).run()
    visitor.upload(content)
    assert cause in visitor.app.error[0].value
    visitor.upload(as_csv(houses()))
    assert visitor.widget("selectbox", "Response").value == "price"
    visitor.go(COMPARE_PAGE)
    assert visitor.widget("number_input", "Seed").value == 42


def test_visitors_do_not_see_each_others_data(compared):
    other = Visitor()
    other.go(COMPARE_PAGE)
    assert "Press **Run**" in other.text
    assert "size" not in other.space.table.frame


def test_every_data_view_shows_something(visitor):
    visitor.widget("selectbox", "Or try").select("Ames house prices").run()
    assert "strongly skewed" in visitor.text
    for name in ["Preview", "Columns", "Response", "Correlations"]:
        visitor.view(name, "data-view")
        tab = next(tab for tab in visitor.app.tabs if tab.label == name)
        assert len(tab.dataframe) + len(tab.get("plotly_chart")) == 1


def test_preparation_survives_a_page_switch_and_reaches_the_results(visitor):
    frame = houses().assign(zone=[1, 2] * 40)
    frame["price"] = np.exp(frame.price / 4 + frame.zone)
    visitor.upload(as_csv(frame), "price")
    visitor.widget("checkbox", "Explain its logarithm").check().run()
    visitor.widget("multiselect", "Read as categories").select("zone").run()
    visitor.widget("multiselect", "Predictors").select("age").run()
    visitor.go(COMPARE_PAGE)
    visitor.go(DATA_PAGE)
    visitor.compare()
    assert "“log(price)”" in visitor.text
    variables = set(visitor.table_with("Selected by")["Variable"])
    assert "zone = 2" in variables
    assert "age" not in variables


def test_a_wrong_reading_option_can_be_taken_back(visitor):
    visitor.upload(houses().rename(columns={"a": "é"}).to_csv(index=False).encode("cp1252"))
    visitor.widget("selectbox", "Encoding").select("utf-8").run()
    assert "could not be read" in visitor.text
    visitor.widget("selectbox", "Encoding").select("cp1252").run()
    assert "é" in visitor.widget("selectbox", "Response").options


def test_the_stability_view_reports_on_seeds_and_rows(compared):
    compared.view("Stability")
    compared.space.job.extras["stability-solar-cv"].wait(120)
    compared.view("Stability")
    assert "All 10 other seeds give the same selection" in compared.text
    assert compared.table_with("Other seeds")["Resampled rows"][:2].tolist() == [1, 1]


def test_controls_groups_and_validation_reach_the_results(visitor):
    visitor.upload(as_csv(houses().assign(town=list("pqrstuvw") * 10)), "price")
    visitor.widget("multiselect", "Controls").select("c").run()
    visitor.widget("multiselect", "Select these together").set_value(["size", "a"]).run()
    visitor.widget("selectbox", "Test the models on").select("Whole groups of rows").run()
    visitor.widget("selectbox", "Grouped by").select("town").run()
    visitor.go(COMPARE_PAGE)
    visitor.go(DATA_PAGE)
    visitor.compare()
    assert "8 groups of “town”" in visitor.text
    assert "Lasso and Elastic net did not run" in visitor.text
    selected = visitor.table_with("Selected by").dropna(subset="Solar CV")["Variable"]
    assert set(selected) == {"size", "a", "age", "c"}


def test_more_methods_get_their_views_and_one_that_fails_leaves_the_others(visitor):
    visitor.upload(as_csv(houses(30).join(houses(30, 1).add_prefix("x"))), "price")
    visitor.widget("multiselect", "Add interactions").select("*").run()
    visitor.go(COMPARE_PAGE)
    visitor.app.button_group(key="methods").set_value(["bsolar"]).run()
    for label in ("Stability selection", "Backward elimination", "Forward selection"):
        visitor.widget("checkbox", label).check().run()
    visitor.compare()
    assert "Use forward selection" in visitor.app.warning[-1].value
    assert len(visitor.table_with("Time")) == 3
    visitor.view("Selection frequency")
    table = next(table.value for table in visitor.app.dataframe if "Variable" in table.value)
    assert table.columns.tolist() == ["Variable", "Bootstrap solar", "Stability selection"]
    visitor.view("Tuning")
    assert len(visitor.app.get("plotly_chart")) == 1
    visitor.view("Prediction error")
    visitor.space.job.extras["error-cv"].wait(120)
    visitor.view("Prediction error")
    assert (
        "Ridge on all variables" in visitor.table_with("Root mean squared error")["Method"].tolist()
    )


def test_a_slow_run_can_be_stopped(visitor):
    visitor.go(COMPARE_PAGE)
    visitor.widget("checkbox", "Bolasso").check().run()
    visitor.widget("button", "Run").click().run()
    visitor.widget("button", "Stop").click().run()
    visitor.space.job.main.wait(120)
    assert visitor.space.job.main.result is None
    assert "Stopped" in visitor.text


def test_changing_the_file_in_mid_run_ends_the_run_and_shows_none_of_it(visitor):
    visitor.go(COMPARE_PAGE)
    visitor.widget("checkbox", "Bolasso").check().run()
    visitor.widget("button", "Run").click().run()
    visitor.upload(as_csv(houses()), "price")
    visitor.space.job.main.wait(120)
    visitor.go(COMPARE_PAGE)
    assert visitor.space.job.main.result is None
    assert "have changed" in visitor.text


def test_running_the_same_settings_again_keeps_the_users_own_choices(compared):
    compared.space.adopt(["a"])
    compared.go(DATA_PAGE)
    compared.widget("button", "See the results").click().run()
    compared.compare()
    assert "Rival model (your choice)" in compared.table_with("Selected by")
