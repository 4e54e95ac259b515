import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis
from solar_engine.solvers.refit import refit
from solar_engine.tables.design import prepare
from solar_engine.tables.study.choices import Choices
from tests.files import houses


def design_of(frame, **choices):
    return prepare(frame, Choices(target="price", **choices))


def matrix(design):
    return pd.DataFrame(design.X, columns=design.names)


def test_the_model_equals_the_same_formula_in_statsmodels():
    frame = houses(120).abs().assign(kind=["flat", "house", "house", "villa"] * 30)
    frame["a"] += 0.1
    transforms = {"squares": "size", "roots": "b", "interactions": ["age", "kind"]}
    design = design_of(frame, exclude="c", log=["a", "price"], **transforms)
    fit = refit(design.problem, np.arange(len(design.names)))
    formula = (
        "np.log(price) ~ size + np.log(a) + b + I(size**2) + np.sqrt(b)"
        " + age * C(kind, Treatment('house'))"
    )
    expected = smf.ols(formula, frame).fit()
    np.testing.assert_allclose(fit.predict(design.X), expected.fittedvalues)
    found = dict(zip(design.names, fit.coefficients, strict=True))
    villa = "C(kind, Treatment('house'))[T.villa]"
    for ours, theirs in {
        "kind = villa": villa,
        "age × kind = villa": f"age:{villa}",
        "size²": "I(size ** 2)",
        "log(a)": "np.log(a)",
        "sqrt(b)": "np.sqrt(b)",
    }.items():
        assert found[ours] == pytest.approx(expected.params[theirs])
    assert "“kind” with “house”" in " ".join(design.notes)


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("n", np.arange(1, 81), "row numbers"),
        ("row name", np.arange(80) * 7, "row numbers"),
        ("PatientID", np.arange(80) // 2 + 500, "identifier"),
        ("who", [f"person {i}" for i in range(80)], "identifier"),
        (
            "said",
            [f"a remark that goes on for a good many words, {i}" for i in range(80)],
            "free text",
        ),
        ("same", 3.5, "constant"),
        ("nothing", np.nan, "empty"),
        ("year", np.arange(1940, 2020), None),
        ("lipid", np.arange(80) * 3 + 7, None),
        ("pid", np.arange(80) * 37 % 101, "identifier"),
        ("subjid", np.arange(80) * 37 % 101, "identifier"),
        ("pid", np.arange(80) % 7, None),
        ("bid", np.arange(80) * 37 % 101, None),
        ("index", np.arange(80) % 9, None),
        ("ticked", ["x", None] * 40, None),
    ],
)
def test_what_is_left_out_by_default(name, values, reason):
    design = design_of(houses().assign(**{name: values}))
    assert design.plan.left_out.get(name) == reason
    assert (f"“{name}” ({reason})" in " ".join(design.notes)) == bool(reason)


def test_a_left_out_column_can_be_included():
    assert "n" in design_of(houses().assign(n=np.arange(80)), include="N").names


@pytest.mark.parametrize(
    ("missing", "rule", "rows"),
    [(9, "auto", 91), (10, "auto", 100), (9, "median", 100), (40, "drop", 60)],
)
def test_missing_values_cost_rows_or_are_filled(missing, rule, rows):
    frame = houses(103)
    frame.loc[: missing - 1, "a"] = np.nan
    frame.loc[100:, "price"] = np.nan
    design = design_of(frame, missing=rule)
    assert len(design.y) == rows
    assert "3 rows without a response" in design.notes[0]
    assert f"{missing} of 100 rows" in design.notes[1]
    if rule == "median":
        assert (matrix(design).a[:missing] == frame.a[:100].median()).all()


def test_missing_values_in_unused_columns_cost_nothing():
    frame = houses().assign(same=[np.nan, *[1] * 79], a=[*range(79), np.nan])
    assert len(design_of(frame, exclude="a").y) == 80


def test_a_fold_learns_from_its_own_rows_only():
    frame = houses(60).assign(a=[*range(30), *[1000] * 20, *[np.nan] * 10])
    frame["kind"] = ["x", "x", "y"] * 10 + ["new"] * 30
    design = design_of(frame, include="a", missing="median")
    fold = design.learnt_from(np.arange(30))
    unseen = pd.DataFrame(fold.X[50:], columns=fold.names)
    assert (unseen.a == 14.5).all()
    assert unseen.filter(like="kind").sum().to_dict() == {"kind = y": 0}


def test_a_binary_response_is_called_a_linear_probability_model():
    results = Analysis(target="price", methods="solar").run(houses().eval("price = price > 0"))
    assert "size" in results.methods["solar"].selected
    assert "linear probability model" in " ".join(results.notes)
