from solar_engine.ui.navigation import (
    ALTERNATIVES_PAGE,
    COMPARE_PAGE,
)
from tests.files import as_csv, houses


def test_a_rival_model_goes_to_compare(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.go(ALTERNATIVES_PAGE)
    visitor.widget("multiselect", "Bar").select("size").run()
    visitor.ask(ALTERNATIVES_PAGE, "Find rival models", "alternatives")
    assert len(visitor.app.get("plotly_chart")) == 3
    visitor.view("Pairs", "alternatives-view")
    visitor.view("Models", "alternatives-view")
    visitor.widget("selectbox", "Model").set_value(1)
    visitor.widget("button", "Take it to Compare").click()
    visitor.view("Models", "alternatives-view")
    visitor.space.job.main.wait(120)
    visitor.go(COMPARE_PAGE)
    table = visitor.table_with("Selected by").dropna(subset="Rival model (your choice)")
    assert table["Variable"].tolist() == ["age"]


def test_rivals_of_pure_noise_come_with_a_warning(visitor):
    visitor.upload(as_csv(houses().drop(columns="price")), "c")
    visitor.ask(ALTERNATIVES_PAGE, "Find rival models", "alternatives")
    assert "nothing but noise" in visitor.app.warning[0].value
