"""What computed columns, a filter and reference levels do to a design."""

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis, InputError
from solar_engine.analysis.running.analysis import with_suggestions
from solar_engine.reporting.row_counts import row_sentence, row_table
from solar_engine.tables.design import prepare
from solar_engine.tables.study.choices import Choices


@pytest.fixture
def sales():
    rng, n = np.random.default_rng(0), 300
    frame = pd.DataFrame({"k": np.arange(1, n + 1), "area": rng.uniform(50, 200, n)})
    frame["age"], frame["code"] = rng.integers(0, 60, n), rng.choice([1, 2, 3], n)
    frame["type"] = rng.choice(["flat", "house", "villa"], n, p=[0.5, 0.3, 0.2])
    return frame.assign(price=frame.area * (9 - frame.age / 20 + rng.normal(size=n)))


def design_of(frame, target="price", **settings):
    return prepare(frame, Choices(target=target, **settings))


def test_the_design_is_that_of_a_table_made_by_hand(sales):
    by_hand = sales.assign(w=1 / sales.area, old=1.0 * (sales.age > 30))[sales.age >= 10]
    settings = {"weights": "w", "keep": ["old"]}
    computed = {"w": "1 / area", "old": "age > 30"}
    found = design_of(sales, computed=computed, where="age >= 10", **settings)
    expected = design_of(by_hand, exclude=["k"], **settings)
    assert found.names == expected.names and found.plan.left_out["k"] == "row numbers"
    np.testing.assert_array_equal(found.X, expected.X)
    np.testing.assert_array_equal(found.as_given.weights, expected.as_given.weights)
    assert found.plan.rows.tolist() == by_hand.index.tolist()


def test_the_filter_comes_before_the_outcome_is_settled(sales):
    choices = with_suggestions(Analysis(target="type", where="type != 'villa'"), sales)
    assert choices.family == "binomial"
    assert len(prepare(sales, choices).y) == (sales.type != "villa").sum()


def test_a_message_counts_the_rows_of_the_file(sales):
    sales.loc[249, "area"] = np.inf
    with pytest.raises(InputError, match="data row 250"):
        design_of(sales, where="k > 100")


def test_the_rows_are_counted_at_each_step(sales):
    sales["w"] = np.where(sales.k % 50 == 0, 0, 1)
    sales.loc[95:104, "price"] = sales.loc[200:202, "area"] = np.nan
    design = design_of(sales, where="k > 100", weights="w")
    assert row_sentence(design) == (
        "Rows: 300 in the file; 200 kept by the filter; 195 with a known outcome; 191 with a "
        "weight; 188 without missing values; 188 used."
    )
    assert row_table(design).table["Left out"].tolist() == [0, 100, 5, 4, 3, 0]
    assert not row_sentence(design_of(sales.dropna()))


def test_a_column_computed_from_the_response_is_never_a_predictor(sales):
    computed = {"tax": "price * 0.1 + age", "band": "round(tax)", "label": "join(band, 'x')"}
    design = design_of(sales, computed=computed, include=["tax"])
    assert design.plan.predictors == ["area", "age", "code", "type"]
    note = next(x for x in design.notes if "computed from the outcome" in x)
    assert set(note.columns) == set(computed) and not note.remedies
    with pytest.raises(InputError, match="computed from the outcome"):
        design_of(sales, computed=computed, keep=["band"])
    labels = {"label": "join(round(price / 30), 'x')"}
    assert not with_suggestions(Analysis(target="price", computed=labels), sales).shrink


def test_the_sources_of_a_computed_response_are_left_out_until_asked_for(sales):
    computed = {"rate": "price / area", "size": "log(area)", "dear": "price > 900"}
    design = design_of(sales, "rate", computed=computed)
    assert design.plan.predictors == ["age", "code", "type"]
    note = next(x for x in design.notes if "in the outcome's formula" in x)
    assert [x.label for x in note.remedies] == ["Use “area”", "Use “price”"]
    asked = design_of(sales, "rate", computed=computed, include=["area"])
    assert asked.plan.predictors == ["area", "age", "code", "type", "size"]


def test_the_source_of_a_column_of_events_is_left_out(sales):
    settings = {"family": "cox", "event": "sold", "computed": {"sold": "type == 'flat'"}}
    assert design_of(sales, **settings).plan.predictors == ["area", "age", "code"]


@pytest.mark.parametrize(
    ("target", "where", "is_warned"),
    [
        ("price", "price < 1500", True),
        ("price", "rate < 9", True),
        ("rate", "price < 1500", True),
        ("price", "area < 150", False),
        ("price", "not missing(price)", False),
    ],
)
def test_a_filter_on_the_outcome_is_warned_of(sales, target, where, is_warned):
    sales.loc[:3, "price"] = np.nan
    plan = design_of(sales, target, where=where, computed={"rate": "price / area"}).plan
    assert ("filter-on-outcome" in [x.code for x in plan.warnings]) == is_warned


def test_a_reference_may_be_rare_or_a_number(sales):
    sales.loc[:2, "type"], sales.loc[3:5, "type"], sales.loc[6:8, "type"] = "hut", "barn", "shed"
    design = design_of(sales, reference={"TYPE": "Hut", "code": 3.0})
    assert design.names[2:] == [
        *("code = 1", "code = 2"),
        *("type = flat", "type = house", "type = villa", "type = (other)"),
    ]
    assert not design.X[:3, 4:].any() and design.X[3:, 4:].any(axis=1).all()
    fold = design.learnt_from(np.arange(3, 300))
    assert fold.encoding.term_of("type").learnt.reference == "flat"


def test_a_reference_that_cannot_serve_is_refused_or_noted(sales):
    with pytest.raises(InputError, match="Did you mean “villa”"):
        design_of(sales, reference={"type": "vila"})
    with pytest.raises(InputError, match="no row used has that level"):
        design_of(sales, reference={"type": "villa"}, where="type != 'villa'")
    design = design_of(sales, reference={"price": 1, "type": "villa"}, exclude=["type"])
    assert next(x for x in design.notes if x.code == "idle-reference").columns == ("price", "type")
    np.testing.assert_array_equal(design.y, sales.price)


def test_bands_keep_their_order(sales):
    design = design_of(sales, computed={"age": "bands(age, 5, 10, 50)"})
    assert design.names[1:4] == ["age = under 5", "age = 5 to under 10", "age = 50 and over"]
