import pytest

from solar_engine.ui.navigation import (
    INFERENCE_PAGE,
)
from tests.files import as_csv, houses


def test_the_inference_page_says_what_to_report(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.ask(INFERENCE_PAGE, "Test the variables", "inference")
    assert "2 variables pass the multi-split test" in visitor.text
    assert visitor.table_with("Naive").columns[1] == "Multi-split"
    p_values = visitor.table_with("Naive").set_index("Variable")["Multi-split"]
    assert set(p_values.index[p_values <= 0.05]) == {"size", "age"}
    visitor.view("Coefficients", "inference-view")
    assert visitor.table_with("Standard error")["Coefficient"][:2].tolist() == pytest.approx(
        [3, -2], abs=0.5
    )
    visitor.widget("selectbox", "Level").select("1%").run()
    assert "have changed" in visitor.text
