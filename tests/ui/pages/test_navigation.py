import pytest

from solar_engine.simulation.sydney import TRUE_EFFECTS
from solar_engine.ui.navigation import (
    ALTERNATIVES_PAGE,
    COMPARE_PAGE,
    EXPLORE_PAGE,
    EXPORT_PAGE,
    INFERENCE_PAGE,
    PREDICT_PAGE,
)
from tests.files import as_csv, houses
from tests.ui.visitor import Visitor


@pytest.mark.parametrize(
    "page",
    [COMPARE_PAGE, EXPLORE_PAGE, INFERENCE_PAGE, ALTERNATIVES_PAGE, PREDICT_PAGE, EXPORT_PAGE],
)
def test_a_page_without_a_response_says_what_to_do(visitor, page):
    visitor.upload(as_csv(houses()))
    visitor.go(page)
    assert "Choose the response on the Data page" in visitor.text


@pytest.mark.new_visitor
def test_the_first_result_is_one_click_away(visitor):
    assert "Simulated" in visitor.text
    visitor.widget("button", "Compare methods").click().run()
    visitor.space.runs.job.main.wait(120)
    visitor.go(COMPARE_PAGE)
    selected = visitor.table_with("Selected by").dropna(subset="Solar CV")["Variable"]
    assert set(TRUE_EFFECTS) <= set(selected)
    assert "Mortgage" in visitor.text
    assert "simulated" in visitor.app.subheader[0].value


def test_visitors_do_not_see_each_others_data(compared):
    other = Visitor(is_new=True)
    other.go(COMPARE_PAGE)
    assert "Press **Run**" in other.text
    assert "size" not in other.space.loaded.table.frame
