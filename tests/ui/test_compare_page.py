import pytest

from solar_engine.ui.navigation import (
    COMPARE_PAGE,
)
from tests.files import as_csv, houses
from tests.ui.visitor import VIEWS


def test_every_view_shows_something_and_every_table_downloads(compared):
    for name in VIEWS:
        compared.view(name)
        tab = next(tab for tab in compared.app.tabs if tab.label == name)
        assert len(tab.dataframe) + len(tab.get("plotly_chart")) > 0
        assert len(tab.get("download_button")) >= len(tab.dataframe)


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


def test_the_stability_view_reports_on_seeds_and_rows(compared):
    compared.view("Stability")
    compared.space.job.extras["stability-solar-cv"].wait(120)
    compared.view("Stability")
    assert "All 10 other seeds give the same selection" in compared.text
    assert compared.table_with("Other seeds")["Resampled rows"][:2].tolist() == [1, 1]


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
