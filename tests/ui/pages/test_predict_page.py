import pytest

from solar_engine.ui.navigation import PREDICT_PAGE


def test_the_form_follows_the_entries_and_says_what_is_wrong_with_them(compared):
    def predicted(size):
        compared.widget("text_input", "size").set_value(size).run()
        return [float(metric.value) for metric in compared.app.metric]

    compared.go(PREDICT_PAGE)
    assert [field.label for field in compared.app.text_input] == ["size", "age"]
    start = compared.app.metric[0].value
    assert predicted("1")[0] - predicted("0")[0] == pytest.approx(3, abs=0.3)
    assert not compared.app.warning
    assert predicted("40")
    assert "size is outside the fitted range" in compared.text
    assert not predicted("big")
    assert "size needs a number" in compared.text
    compared.widget("button", "Reset").click().run()
    assert compared.app.metric[0].value == start


def test_new_rows_in_another_unit_get_no_prediction(visitor):
    rows = (f"{20 * k} km,{5 + 2 * k + k % 3}" for k in range(1, 41))
    visitor.upload("\n".join(["distance,cost", *rows]).encode(), "cost")
    visitor.compare()
    visitor.go(PREDICT_PAGE)
    new_rows = ("new.csv", b"trip,distance\na,500 m\nb,800 m\n", "text/csv")
    visitor.app.file_uploader[0].set_value(new_rows).run()
    assert "in “m”, but the model has it in “km”" in visitor.text
    assert "Predictions of" not in visitor.text
