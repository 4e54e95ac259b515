import numpy as np
import pandas as pd
import pytest

from solar_engine.locations import PACKAGE
from solar_engine.ui.navigation import (
    COMPARE_PAGE,
    DATA_PAGE,
)
from tests.files import UNUSABLE, as_csv, houses
from tests.ui.remedy_cases import TOWNS


@pytest.mark.parametrize("case", UNUSABLE)
def test_an_unusable_file_names_the_cause_and_keeps_the_settings(visitor, case):
    content, cause = UNUSABLE[case]
    visitor.upload(as_csv(houses()), "price")
    visitor.go(COMPARE_PAGE)
    visitor.widget("number_input", "Seed").set_value(42).run()
    visitor.upload(content)
    if visitor.space.loaded.table:
        visitor.widget("selectbox", "Response").select("price").run()
    assert cause in visitor.app.error[0].value
    was_read = visitor.space.loaded.table is not None
    visitor.upload(as_csv(houses()), "price" if was_read else None)
    if not was_read:  # the settings from before it are still on offer
        visitor.widget("button", "Use the earlier settings").click().run()
    assert visitor.space.prepared().design.response_name == "price"
    visitor.go(COMPARE_PAGE)
    assert visitor.widget("number_input", "Seed").value == 42


def test_the_data_views_equal_what_pandas_finds_in_the_file(visitor):
    ames = pd.read_csv(PACKAGE.parent / "sample_data" / "ames.csv", keep_default_na=False)
    ames["Sale_Type"] = ames["Sale_Type"].str.strip()
    visitor.widget("selectbox", "Or try").select("Ames house prices").run()
    assert "strongly skewed" in visitor.text
    visitor.view("Preview", f"data-view-{visitor.space.serial}")
    pd.testing.assert_frame_equal(visitor.table_with("Sale_Price"), ames[:200], check_dtype=False)

    visitor.view("Variables", f"data-view-{visitor.space.serial}")
    grid = visitor.grid
    assert list(grid) == ["Sale_Price", *ames.columns.drop("Sale_Price")][: len(grid)]
    assert [name for name, row in grid.items() if row["role"] == "outcome"] == ["Sale_Price"]
    assert grid["Sale_Price"]["values"] == "12,789 to 755,000"
    assert grid["Sale_Price"]["bars"] == np.histogram(ames.Sale_Price, 16)[0].tolist()
    assert [grid[name]["kind"] for name in ("Lot_Area", "Street")] == ["number", "category"]
    assert grid["Street"]["reference"] == ames.Street.mode()[0]

    visitor.view("Charts", f"data-view-{visitor.space.serial}")
    bars = visitor.chart("Distribution of Sale_Price").data[0]
    assert bars.y.sum() == len(ames)
    assert np.average(bars.x, weights=bars.y) == pytest.approx(ames.Sale_Price.mean(), rel=0.005)

    chart = visitor.chart("Correlations")
    names = chart.layout.yaxis.ticktext
    shown = pd.DataFrame(chart.data[0].z, names, chart.layout.xaxis.ticktext)
    numbers = [name for name in names if name in ames]
    assert {"Sale_Price", "Gr_Liv_Area", "Garage_Cars"} <= set(numbers)
    np.testing.assert_allclose(shown.loc[numbers, numbers], ames[numbers].corr())


def test_preparation_survives_a_page_switch_and_reaches_the_results(visitor):
    frame = houses().assign(zone=[1, 2] * 40)
    frame["price"] = np.exp(frame.price / 4 + frame.zone)
    visitor.upload(as_csv(frame), "price")
    visitor.pick("Kind of outcome", "a number, in logarithms")
    visitor.edit(["zone"], "kind", "category")
    visitor.edit(["age"], "role", "left out")
    visitor.go(COMPARE_PAGE)
    visitor.go(DATA_PAGE)
    visitor.compare()
    assert "“log(price)”" in visitor.text
    variables = set(visitor.table_with("Selected by")["Variable"])
    assert "zone = 2" in variables
    assert "age" not in variables


def test_a_wrong_reading_option_can_be_taken_back(visitor):
    visitor.upload(houses().rename(columns={"a": "é"}).to_csv(index=False).encode("cp1252"))
    visitor.view("Notes and reading", f"data-view-{visitor.space.serial}")
    visitor.app.session_state[f"data-view-{visitor.space.serial}"] = "Notes and reading"
    visitor.pick("Encoding", "utf-8")
    assert "could not be read" in visitor.text
    visitor.widget("selectbox", "Encoding").select("cp1252").run()
    assert "é" in visitor.widget("selectbox", "Response").options


def test_controls_groups_and_validation_reach_the_results(visitor):
    visitor.upload(as_csv(houses().assign(town=list("pqrstuvw") * 10)), "price")
    visitor.edit(["c"], "role", "control")
    visitor.edit(["size", "a"], "shape", "column_groups")
    visitor.pick("What a row is", "one of several for each")
    visitor.widget("multiselect", "Grouped by").select("town").run()
    visitor.pick("Test the models on", "whole groups")
    visitor.go(COMPARE_PAGE)
    visitor.go(DATA_PAGE)
    visitor.compare()
    assert "8 groups of “town”" in visitor.text
    selected = visitor.table_with("Selected by").dropna(subset="Solar CV")["Variable"]
    assert set(selected) - {"town"} == {"size", "a", "age", "c"}


def test_the_count_of_variables_is_that_of_the_compare_page(visitor):
    visitor.upload(as_csv(TOWNS), "price")
    visitor.edit(["c"], "role", "control")
    count = len(TOWNS.columns) - len(["price", "town", "c"])
    assert f"{count} variables to select from" in visitor.text
    visitor.space.edit(methods=["solar"])
    visitor.compare()
    assert f"of the {count} " in visitor.text


def test_rows_that_are_left_out_are_counted_in_the_sentence(visitor):
    frame = houses()
    frame.loc[:2, "age"] = None
    visitor.upload(as_csv(frame), "price")
    assert visitor.app.button("rows-used").label == "77 of 80 rows"
    assert visitor.grid["age"]["missing"] == "3"
