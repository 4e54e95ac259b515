from pathlib import Path

import pandas as pd
import pytest

from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.analysis.saved.schema import to_json
from solar_engine.ui.navigation import (
    ALTERNATIVES_PAGE,
    COMPARE_PAGE,
    INFERENCE_PAGE,
    PREDICT_PAGE,
)
from solar_engine.ui.state.restoring import current_record
from tests.analysis.test_released_files import RELEASED
from tests.files import as_csv, houses, mixed
from tests.ui.visitor import Visitor


def every_table(visitor):
    visitor.go(COMPARE_PAGE)
    for _ in visitor.each_view():
        yield from (table.value for table in visitor.app.dataframe)
    for page, name, key in [
        (INFERENCE_PAGE, "All variables", "inference-view"),
        (ALTERNATIVES_PAGE, "Models", "alternatives-view"),
    ]:
        visitor.go(page)
        visitor.view(name, key)
        yield from (table.value for table in visitor.app.dataframe)


def test_a_saved_analysis_restores_every_page_for_a_new_visitor(visitor):
    visitor.upload(as_csv(mixed()), "price")
    visitor.pick("Kind of outcome", "a number, in logarithms")
    visitor.edit(["size", "age"], "shape", "squares")
    visitor.go(COMPARE_PAGE)
    visitor.widget("number_input", "Seed").set_value(3).run()
    visitor.compare()
    visitor.space.runs.job.validation.wait(120)
    visitor.view("How each method chose")
    visitor.app.select_slider[0].set_value(1)
    visitor.view("How each method chose")
    visitor.ask(INFERENCE_PAGE, "Test the variables", "inference")
    visitor.ask(INFERENCE_PAGE, "Run these tests", "splitting")
    visitor.ask(ALTERNATIVES_PAGE, "Find rival models", "alternatives")
    visitor.export()
    assert "the comparison, the inference, the splitting tests and the alternatives" in visitor.text
    before = list(every_table(visitor))

    other = Visitor()
    other.upload(saved_bytes(current_record(visitor.space), with_data=True), name="mine.solar")
    assert len(before) > 12
    for table, restored in zip(before, every_table(other), strict=True):
        pd.testing.assert_frame_equal(table, restored, check_exact=True)
    other.go(PREDICT_PAGE)
    assert len(other.table_with("prediction")) == mixed().price.isna().sum()
    visitor.go(PREDICT_PAGE)
    pd.testing.assert_frame_equal(other.table_with("prediction"), visitor.table_with("prediction"))


def test_an_analysis_without_data_predicts_and_a_damaged_one_loses_nothing(compared):
    content = saved_bytes(current_record(compared.space), with_data=False)
    compared.upload(content[:-30], name="cut.solar")
    assert "damaged" in compared.text
    assert current_record(compared.space).results.rows_used == 80

    compared.upload(content, name="mine.solar")
    compared.go(PREDICT_PAGE)
    compared.app.file_uploader[0].set_value(("new.csv", b"age,size\n0,1\n1,0\n", "text/csv")).run()
    assert compared.table_with("prediction")["prediction"].astype(float).tolist() == pytest.approx(
        [3, -2], abs=0.5
    )
    compared.upload(as_csv(houses()))
    assert compared.widget("selectbox", "Response").value == "price"


def test_a_file_of_version_1_keeps_its_intervals_on_the_page(visitor):
    content = (RELEASED / "version-1.solar").read_bytes()
    saved = open_saved(content)
    visitor.upload(content, name="old.solar")
    visitor.go(PREDICT_PAGE)
    assert "least-squares formula" in visitor.text
    again = open_saved(saved_bytes(current_record(visitor.space), with_data=False))
    assert to_json(again.predictor.models) == to_json(saved.predictor.models)


@pytest.mark.parametrize("seed", [0, 2**32])
def test_a_file_from_the_command_line_keeps_its_leading_method_and_its_seed(visitor, solar, seed):
    houses().to_csv("t.csv", index=False)
    flags = ["--method", "forward", "--method", "lasso", "--seed", str(seed), "--with-inference"]
    solar("select", "t.csv", "--target", "price", *flags, "--save", "a.solar", "--with-data")
    visitor.upload(Path("a.solar").read_bytes(), name="a.solar")
    visitor.go(COMPARE_PAGE)
    assert "Forward selection selects" in visitor.text
    visitor.go(INFERENCE_PAGE)
    assert "2 of the 5 variables are related" in visitor.text
