import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis, InputError
from solar_engine.solvers.refit import refit
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import columns_of
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics import duplicate_notes, leak_warnings, response_hints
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


def test_levels_are_merged_pooled_and_may_be_missing():
    kinds = (
        ["House"] * 50 + [" house ", "HOUSE"] + ["None"] * 30 + [None] * 14 + ["x", "x", "y", "z"]
    )
    design = design_of(houses(100).assign(kind=kinds)[["kind", "price"]])
    expected = {"kind = None": 30, "kind = (missing)": 14, "kind = (other)": 4}
    assert matrix(design).sum().to_dict() == expected
    assert all(word in " ".join(design.notes) for word in ("merged", "pooled", "(missing)"))


def test_a_lone_rare_level_is_pointed_out():
    design = design_of(houses().assign(city=["Bern."] + ["Bern"] * 40 + ["Basel"] * 39))
    assert "“Bern.” has only 1 row" in " ".join(design.notes)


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
    if rows == 100:
        assert (matrix(design).a[:missing] == frame.a[:100].median()).all()


def test_missing_values_in_unused_columns_cost_nothing():
    frame = houses().assign(same=[np.nan, *[1] * 79], a=[*range(79), np.nan])
    assert len(design_of(frame, exclude="a").y) == 80


def test_a_fold_learns_from_its_own_rows_only():
    frame = houses(60).assign(a=[*range(30), *[1000] * 20, *[np.nan] * 10])
    frame["kind"] = ["x", "x", "y"] * 10 + ["new"] * 30
    design = design_of(frame, include="a")
    fold = design.learnt_from(np.arange(30))
    unseen = pd.DataFrame(fold.encode_rows(design, np.arange(50, 60)), columns=fold.names)
    assert (unseen.a == 14.5).all()
    assert unseen.filter(like="kind").sum().to_dict() == {"kind = y": 0}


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


def test_a_binary_response_is_called_a_linear_probability_model():
    results = Analysis(target="price", methods="solar").run(houses().eval("price = price > 0"))
    assert "size" in results.methods["solar"].selected
    assert "linear probability model" in " ".join(results.notes)


def test_duplicates_are_named_whatever_their_units():
    frame = houses().assign(months=lambda f: 1e6 - 12 * f.age, near=lambda f: f.a + 1e-4 * f.b)
    (note,) = duplicate_notes(design_of(frame))
    assert note.endswith(": “months” of “age”.")


@pytest.mark.parametrize("log", [(), "price"])
def test_a_total_is_traced_to_its_parts_even_beside_a_giant_row(log):
    rng = np.random.default_rng(0)
    people = np.append(rng.lognormal(8, 1, 199), 1e7)
    frame = pd.DataFrame(rng.poisson(np.outer(people, [0.01, 0.1, 0.002, 0.05, 0.03])) + 1)
    frame = frame.assign(people=people, price=frame[0] + frame[1] + frame[2])
    (warning,) = leak_warnings(design_of(frame, log=log))
    assert "is the sum of “0”, “1” and “2”" in warning


def test_a_rounded_copy_of_the_response_is_a_leak_and_a_good_fit_is_not():
    assert leak_warnings(design_of(houses())) == []
    (warning,) = leak_warnings(design_of(houses().assign(tax=lambda f: (f.price / 7).round(2))))
    assert "follows from “tax”," in warning


def test_hints_name_skew_and_the_extreme_row():
    assert response_hints(design_of(houses())) == []
    frame = houses().assign(price=[*range(1, 80), 60_000])
    skew, extreme = response_hints(design_of(frame))
    assert "logarithm" in skew
    assert "60,000 in data row 80" in extreme
