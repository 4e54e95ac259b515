from solar_engine.ui.navigation import (
    LEARN_PAGE,
)


def test_a_lesson_runs_shows_its_code_and_sends_its_data_on(visitor):
    visitor.go(LEARN_PAGE)
    visitor.widget("selectbox", "Lesson").set_value("confounder").run()
    visitor.app.session_state["lesson-run"].task.wait(120)
    visitor.widget("toggle", "Show the code").set_value(True).run()
    assert len(visitor.app.get("plotly_chart")) == 2
    assert "def confounder" in visitor.app.code[0].value
    visitor.widget("button", "Send it to the Data page").click().run()
    assert "(simulated)" in visitor.space.source.title
    assert visitor.space.prepared().design.names == ["x1", "x2", "x3"]
