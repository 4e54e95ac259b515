from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from solar_engine.analysis.predicting.case import (
    changed,
    inputs_of,
    predict_case,
    profile,
    typed_number,
)
from solar_engine.analysis.saved import open_saved
from solar_engine.reporting.predictions import as_given, rounded_prediction, template, written
from tests.analysis.test_released_files import RELEASED
from tests.files import houses, mixed


@pytest.fixture
def fitted(solar):
    def predictor_of(frame, *flags, **writing):
        """From a file that was saved without its data."""
        frame.to_csv("t.csv", index=False, **writing)
        command = "select t.csv --target price --method forward --save a.solar"
        assert solar(*command.split(), *flags)[0] == 0
        predictor = open_saved(Path("a.solar").read_bytes()).predictor
        return predictor, predictor.model(None)

    return predictor_of


def typical(predictor, model):
    return {field.column: field.typical for field in inputs_of(predictor, model)}


def assert_the_template_reproduces(predictor, model, case):
    table = predictor.read(template(predictor, case), "template.csv", model, {})
    assert table.frame.shape == (1, len(predictor.needs(model)))
    uploaded, expected = (
        predictor.predict(table.frame, model)[0],
        predict_case(predictor, model, case),
    )
    figures = ["prediction", "lower", "upper"]
    assert uploaded.loc[0, figures].tolist() == pytest.approx(expected[figures].tolist(), rel=1e-12)
    assert uploaded["flags"][0] == expected["flags"]
    assert not table.doubts


def test_the_inputs_are_the_needed_columns_at_typical_values_by_influence(fitted):
    frame = mixed(301).dropna(subset="price").assign(size=lambda f: 1000 * f["size"])
    case = typical(*fitted(frame, "--log", "price"))
    assert list(case) == ["kind", "size", "sold", "age"]  # their effects spread .4, .38, .29, .25
    assert case["kind"] == "house"
    assert case["sold"] == pd.to_datetime(frame.sold, dayfirst=True).median().date()
    assert [case["size"], case["age"]] == pytest.approx(frame[["size", "age"]].median(), rel=1e-3)


@pytest.mark.parametrize("writing", [{}, {"sep": ";", "decimal": ","}])
def test_the_template_reproduces_the_form(fitted, writing):
    frame = mixed(300)
    frame["kind"] = frame.kind.replace({"villa": "-2 floors", "flat": "None"})
    frame.loc[:5, "kind"] = ["hut", "hut", "tent, big", "007", None, None]
    frame = frame.rename(columns={"age": "=age"})
    predictor, model = fitted(frame, "--log", "price", **writing)
    start, kind = typical(predictor, model), inputs_of(predictor, model)[0]
    assert {"hut", "007", "-2 floors"} < set(kind.choices)
    changes = [{"size": 1.234}, {"size": -1e-7}, {"=age": None}, {"sold": date(2030, 2, 3)}]
    for change in [*changes, *({"kind": level} for level in kind.choices)]:
        assert_the_template_reproduces(predictor, model, start | change)


def test_a_model_of_one_category_has_a_template_too(fitted):
    frame = mixed(300)[["kind", "price"]]
    predictor, model = fitted(frame)
    for level in inputs_of(predictor, model)[0].choices:
        assert_the_template_reproduces(predictor, model, {"kind": level})


def test_an_absorbed_control_starts_at_its_commonest_level(fitted):
    towns = np.minimum(np.arange(300) // 3, 90)
    frame = houses(300).assign(town=[f"t{k}" for k in towns], price=lambda f: f.price + towns)
    predictor, model = fitted(frame, "--keep", "town")
    town, case = inputs_of(predictor, model)[0], typical(predictor, model)
    assert (town.column, town.typical, len(town.choices)) == ("town", "t90", 91)
    along = profile(predictor, model, case, town)["prediction"]
    assert along.tolist() == pytest.approx([int(x[1:]) for x in along.index], abs=3)
    assert_the_template_reproduces(predictor, model, case)
    assert typical(replace(predictor, commonest_absorbed=None), model)["town"] in {
        "t44",
        "t45",
        "t46",
    }


def test_every_model_of_a_version_1_file_has_a_form_and_a_template():
    predictor = open_saved((RELEASED / "version-1.solar").read_bytes()).predictor
    for model in predictor.models.values():
        case = typical(predictor, model)
        assert predict_case(predictor, model, case)["flags"] == ""
        assert_the_template_reproduces(predictor, model, case)


def test_numbers_are_read_and_written_as_people_do():
    typed = [typed_number(x, None) for x in ["1,200", "1.200", " -2,5", "5k", "-", "inf"]]
    assert typed == [1200, 1.2, -2.5, None, None, None]
    assert typed_number("1.200", ",") == 1200
    assert [written(x) for x in (1.354e-05, 1234567.8, 0.0)] == ["0.00001354", "1,234,568", "0"]
    result = pd.Series({"prediction": 1234567.8, "lower": 801234.5, "upper": 2012345.6})
    assert rounded_prediction(result) == ["1,235,000", "801,000", "2,012,000"]
    rows = pd.DataFrame({"sold": pd.to_datetime(["2020-01-02"]), "x": [1.354e-05]})
    assert as_given(rows).iloc[0].tolist() == ["2020-01-02", "0.00001354"]


def test_a_level_brings_the_values_that_it_settles(fitted):
    rng = np.random.default_rng(0)
    town = np.arange(300) % 30
    km = rng.uniform(1, 50, 30).round(1)
    frame = houses(300).assign(town=[f"t{k}" for k in town], km=km[town])
    frame["side"] = np.where(town % 3, "north", "south")
    frame["price"] += 10 * (frame.side == "south") - frame.km + rng.normal(size=30)[town] / 2
    frame.loc[7, "km"] += 3  # a typing error hides nothing
    predictor, model = fitted(frame, "--shrink", "town")
    inputs, start = inputs_of(predictor, model), typical(predictor, model)
    assert {x.column: x.set_by for x in inputs if x.set_by} == {"km": "town", "side": "town"}
    assert (inputs[0].column, start["km"]) == ("town", km[int(start["town"][1:])])
    moved = changed(start, inputs, "town", "t7")
    assert moved == start | {"town": "t7", "km": km[7], "side": "north"}
    along = profile(predictor, model, start, inputs[0])["prediction"]
    assert along.tolist() == pytest.approx(frame.groupby("town").price.mean()[along.index], abs=4)
