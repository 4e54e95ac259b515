from itertools import combinations

import numpy as np
import pandas as pd
import statsmodels.api as sm

from solar_engine.ui.navigation import (
    ALTERNATIVES_PAGE,
    COMPARE_PAGE,
)
from tests.files import as_csv, houses, with_twins


def test_the_charts_and_the_table_of_rivals_equal_an_exhaustive_search(visitor):
    frame = houses()
    visitor.upload(as_csv(frame), "price")
    visitor.ask(ALTERNATIVES_PAGE, "Find rival models", "alternatives")
    assert "One model stands alone" in visitor.text
    visitor.widget("selectbox", "Count as rivals").select("The best 5 of each size").run()

    def error(names):
        return sm.OLS(frame.price, sm.add_constant(frame[list(names)])).fit().ssr / len(frame)

    names = frame.columns[:-1]
    best = [x for size in range(1, 5) for x in sorted(combinations(names, size), key=error)[:5]]
    members = pd.DataFrame([names.isin(model) for model in best], columns=names, dtype=int)

    def by_name(title):
        chart = visitor.chart(title)
        return chart.data[0], members[chart.layout.yaxis.ticktext]

    points = visitor.chart("Error against size").data[-1]
    np.testing.assert_allclose([points.x, points.y], [members.sum(axis=1), list(map(error, best))])
    bars, expected = by_name("Share of the models")
    np.testing.assert_allclose(bars.x, expected.mean())
    cells, expected = by_name("Which variables each model has")
    np.testing.assert_array_equal(cells.z, expected.T)
    visitor.view("Pairs", "alternatives-view")
    cells, expected = by_name("Models that have both")
    np.testing.assert_array_equal(cells.z, expected.T @ expected)
    visitor.view("Models", "alternatives-view")
    assert visitor.table_with("Variables")["Variables"].tolist() == list(map(", ".join, best))


def test_a_rival_model_goes_to_compare(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.go(ALTERNATIVES_PAGE)
    visitor.widget("multiselect", "Bar").select("size").run()
    visitor.ask(ALTERNATIVES_PAGE, "Find rival models", "alternatives")
    visitor.view("Models", "alternatives-view")
    rival = visitor.table_with("Variables")["Variables"][1]
    visitor.widget("selectbox", "Model").set_value(2)
    visitor.widget("button", "Take it to Compare").click()
    visitor.view("Models", "alternatives-view")
    visitor.space.runs.job.main.wait(120)
    visitor.go(COMPARE_PAGE)
    table = visitor.table_with("Selected by").dropna(subset="Rival model (your choice)")
    assert ", ".join(table["Variable"]) == rival
    assert "size" not in rival


def test_rivals_of_pure_noise_come_with_a_warning(visitor):
    visitor.upload(as_csv(houses().drop(columns="price")), "c")
    visitor.ask(ALTERNATIVES_PAGE, "Find rival models", "alternatives")
    assert "nothing but noise" in visitor.app.warning[0].value
    assert "does better than none" in visitor.text
    visitor.view("Models", "alternatives-view")
    assert visitor.table_with("Variables")["Variables"].tolist() == ["(none)"]


def test_the_rivals_are_told_in_the_sets_that_compare_shows(visitor):
    visitor.upload(as_csv(with_twins()), "price")
    visitor.compare()
    (line,) = visitor.widget("multiselect", "Sets and categories").options
    visitor.ask(ALTERNATIVES_PAGE, "Find rival models", "alternatives")
    assert f"In all of them: age and one of three columns led by {line.split()[0]}" in visitor.text
    assert "which member of a set matters" in visitor.text and "correlation" not in visitor.text
    chart = visitor.chart("Share of the models")
    names, shares = chart.layout.yaxis.ticktext, chart.data[0].x
    assert (names[0], set(names[1:4]), names[4]) == (line, {"· size", "· area", "· floor"}, "age")
    assert shares[0] == 1 > shares[1:4].max()
