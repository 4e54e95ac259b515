import numpy as np
import pandas as pd
import pytest

from solar_engine import InputError
from solar_engine.columns import columns_of
from solar_engine.tables.design import prepare
from solar_engine.tables.study.choices import Choices
from tests.files import houses


def design_of(frame, **choices):
    return prepare(frame, Choices(target="price", **choices))


def matrix(design):
    return pd.DataFrame(design.X, columns=design.names)


def test_levels_are_merged_pooled_and_may_be_missing():
    kinds = (
        ["House"] * 50 + [" house ", "HOUSE"] + ["None"] * 30 + [None] * 14 + ["x", "x", "y", "z"]
    )
    design = design_of(houses(100).assign(kind=kinds)[["kind", "price"]])
    expected = {"kind = None": 30, "kind = (missing)": 14, "kind = (other)": 4}
    assert matrix(design).sum().to_dict() == expected
    assert all(word in " ".join(design.notes) for word in ("merged", "pooled", "(missing)"))


def test_a_lone_rare_level_is_pointed_out():
    design = design_of(houses().assign(city=["Berne"] + ["Bern"] * 40 + ["Basel"] * 39))
    assert "only one row is “Berne”" in " ".join(design.notes)


def test_a_code_can_be_a_category():
    frame = houses().assign(zone=[2, 2, 10, np.nan, 3] * 16)[["zone", "price"]]
    assert design_of(frame, categories="zone").names == [
        "zone = 3",
        "zone = 10",
        "zone = (missing)",
    ]


def test_dates_become_years():
    frame = houses().assign(sold=pd.date_range("2020-03-01", periods=80, freq="10D", tz="UTC"))
    design = design_of(frame)
    np.testing.assert_allclose(matrix(design)["sold (years)"], np.arange(80) * 10 / 365.25)
    assert "since 2020-03-01" in " ".join(design.notes)


def test_the_encoding_replays_on_new_rows_in_any_column_order():
    frame = houses(100).assign(kind=["a"] * 60 + ["b"] * 37 + ["r", "s", "t"])
    design = design_of(frame, squares="size")
    new = frame.iloc[[0, 70, 71], ::-1].assign(kind=["A ", "B", "unseen"])
    X = design.encoding.apply(columns_of(new))
    np.testing.assert_array_equal(X[:2], design.X[[0, 70]])
    assert X[2, design.names.index("kind = (other)")] == 1


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"log": "price"}, "logarithm of “price”: it is negative in"),
        ({"log": "count"}, "logarithm of “count”: it is zero or negative in 20 rows"),
        ({"roots": "age"}, "square root of “age”"),
        ({"squares": "kind"}, "“kind”, a category"),
        ({"missing": "mean"}, "auto, drop or median"),
    ],
)
def test_a_transform_that_cannot_apply_says_why(choices, cause):
    with pytest.raises(InputError, match=cause):
        design_of(houses().assign(count=[0, 1, 2, 3] * 20, kind=["a", "b"] * 40), **choices)


def test_every_suitable_column_is_transformed_and_the_others_are_named():
    design = design_of(houses()[["age", "price"]].assign(rooms=[1, 2, 3, 4] * 20), log="*")
    assert design.names == ["age", "log(rooms)"]
    assert "No log for “age”" in design.notes[0]


def test_too_many_interactions_are_refused_before_they_are_built():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(12, 3000))).assign(price=range(12))
    with pytest.raises(InputError, match="4,501,500 columns"):
        design_of(frame, interactions="*")


def test_made_names_never_hide_a_real_column():
    design = design_of(houses().rename(columns={"b": "a²"}), squares="a")
    assert len(set(design.names)) == 6


def test_a_level_with_a_stray_full_stop_joins_its_own_and_not_the_commonest():
    sites = ["East", "East", "North.", "North.", "North", "St.", "1", "1."]
    column = columns_of(pd.DataFrame({"site": sites}))["site"]
    read = [column.levels[code] for code in column.codes]
    assert read == ["East", "East", "North", "North", "North", "St.", "1", "1."]
    assert column.merged == ["North"]
