from solar_engine.ui.navigation import (
    LEARN_PAGE,
)


def test_a_lesson_runs_shows_its_code_and_sends_its_data_on(visitor):
    visitor.go(LEARN_PAGE)
    visitor.widget("selectbox", "Lesson").set_value("confounder").run()
    visitor.app.session_state["lesson-run"].task.wait(120)
    visitor.widget("toggle", "Show the code").set_value(True).run()
    assert set(visitor.chart("What causes what").data[0].text) == {"x1", "x2", "x3", "y"}
    x1, x2, x3 = (
        dict(zip(bars.x, bars.y, strict=True)) for bars in visitor.chart("Chance of being").data
    )
    assert set(x1.values()) == {1}
    assert x3["Screening: the top two"] > 0.7 > 0.3 > x2["Screening: the top two"]
    assert x2["Solar"] > 0.6 > 0.5 > x3["Solar"]
    assert "def confounder" in visitor.app.code[0].value
    visitor.widget("button", "Send it to the Data page").click().run()
    assert "(simulated)" in visitor.space.source.title
    assert visitor.space.prepared().design.names == ["x1", "x2", "x3"]
