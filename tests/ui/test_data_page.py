import numpy as np
import pytest

from solar_engine.ui.navigation import (
    COMPARE_PAGE,
    DATA_PAGE,
)
from tests.files import UNUSABLE, as_csv, houses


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
    selected = visitor.table_with("Selected by").dropna(subset="Solar CV")["Variable"]
    assert set(selected) == {"size", "a", "age", "c"}
