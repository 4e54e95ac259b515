import numpy as np

from solar_engine.analysis.saved import saved_bytes
from solar_engine.ui.navigation import EXPLORE_PAGE, PREDICT_PAGE
from solar_engine.ui.state.restoring import current_record
from tests.files import as_csv, mixed


def test_a_reopened_analysis_is_explored_and_predict_agrees(visitor):
    def view(name):
        visitor.view(name, "explore-view")

    town = np.arange(300) % 30
    frame = mixed(300).assign(
        town=[f"<b>t{k}" for k in town], lat=town // 5 / 10, lng=town % 5 / 10
    )
    frame["price"] = np.log(frame.price) + 4 * frame.lat + (town == 7)
    visitor.upload(as_csv(frame), "price")
    visitor.space.edit(methods=["solar-cv", "lasso"])
    visitor.compare()
    visitor.upload(saved_bytes(current_record(visitor.space), with_data=True), name="mine.solar")

    visitor.go(EXPLORE_PAGE)
    assert "One more size: +0.3" in visitor.text
    view("By town and kind")
    assert "highest for <b>t7" in visitor.text
    visitor.widget("text_input", "Find").set_value("T29, t7")
    view("By town and kind")
    assert visitor.table_with("Rank")["Level"].tolist() == ["<b>t7", "<b>t29"]
    view("Over time")
    assert "follows time through sold" in visitor.text
    view("Map")
    assert "&lt;b&gt;t7" in " ".join(visitor.chart("Effect of place").data[0].text)
    visitor.widget("selectbox", "Model").select("Lasso")
    view("One case")
    visitor.widget("selectbox", "town").select("<b>t29")
    view("One case")
    assert visitor.widget("text_input", "lat").value == "0.5"
    explored = visitor.text

    visitor.go(PREDICT_PAGE)
    assert visitor.widget("selectbox", "Model").value == "Lasso"
    visitor.widget("selectbox", "town").select("<b>t29").run()
    assert f"Predicted price: {visitor.app.metric[0].value}." in explored
