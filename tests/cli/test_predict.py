import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import SolarCV
from tests.files import houses, mixed


def by_hand(frame):
    """The design matrix of `mixed`, without the product."""
    fitted = mixed().dropna(subset="price")
    start = pd.to_datetime(fitted.sold, dayfirst=True).min()
    new, old = (
        table[["size", "age", "a", "b", "c"]].assign(
            flat=1.0 * (table.kind == "flat"),
            villa=1.0 * (table.kind == "villa"),
            sold=(pd.to_datetime(table.sold, dayfirst=True) - start).dt.days / 365.25,
        )
        for table in (frame, fitted)
    )
    ages = sm.OLS(old.age, sm.add_constant(old.drop(columns="age")), missing="drop").fit()
    return new.fillna({"age": ages.predict(sm.add_constant(new.drop(columns="age")))})


def test_predictions_equal_the_estimators_and_intervals_are_near_statsmodels(solar, saved):
    fitted, new = mixed().dropna(subset="price"), mixed()[:30]
    model = SolarCV(random_state=0).fit(by_hand(fitted), np.log(fitted.price))
    used = model.get_feature_names_out().tolist()
    assert used == ["size", "age", "villa", "sold"]
    new[["sold", "kind", "age", "size", "c", "b", "a"]].rename(columns=str.upper).to_csv(
        "new.csv", index=False
    )
    assert solar("predict", "a.solar", "new.csv", "--output", "out.csv")[0] == 0
    found = pd.read_csv("out.csv")
    np.testing.assert_allclose(found.prediction, np.exp(model.predict(by_hand(new))), rtol=1e-4)
    fit = sm.OLS(np.log(fitted.price), sm.add_constant(by_hand(fitted)[used])).fit()
    intervals = fit.get_prediction(sm.add_constant(by_hand(new)[used])).conf_int(obs=True)
    widths = np.log(found.upper / found.lower)
    assert widths.mean() == pytest.approx(np.diff(intervals).mean(), rel=0.2)
    assert (
        found["flags"].str.contains("age is missing").fillna(False).tolist()
        == new.age.isna().tolist()
    )


def test_odd_rows_are_flagged_and_kept_and_dates_follow_the_fitted_file(solar, saved):
    Path("new.csv").write_text(
        "size,age,kind,sold,prediction\n0,0,house,01/02/2020,1\n99,0,castle,01/02/2020,2\ninf,0,,01/02/2020,3\n"
    )
    _, out, notes = solar("predict", "a.solar", "new.csv")
    found = pd.read_csv(io.StringIO(out)).fillna({"flags": ""})
    assert found["prediction (given)"].tolist() == [1, 2, 3]
    assert found.sold[0] == "2020-02-01"
    assert found["flags"][0] == ""
    assert "size is outside the fitted range; kind “castle” is new" in found["flags"][1]
    assert found.prediction.isna().tolist() == [False, False, True]
    assert "with the selection repeated in each fold" in notes


def test_blank_responses_are_predicted_and_a_missing_column_is_named(solar, saved):
    found = pd.read_csv(io.StringIO(solar("predict", "a.solar")[1]))
    X, price = by_hand(mixed())[["size", "age", "villa", "sold"]], mixed().price
    fit = sm.OLS(np.log(price), sm.add_constant(X), missing="drop").fit()
    np.testing.assert_allclose(
        found.prediction, np.exp(fit.predict(sm.add_constant(X)))[price.isna()], rtol=1e-4
    )
    mixed().drop(columns=["age", "kind"]).to_csv("new.csv", index=False)
    status, _, message = solar("predict", "a.solar", "new.csv")
    assert status == 2
    assert "lack: “age” and “kind”" in message


def test_a_code_matches_however_it_is_spelled(solar):
    frame = houses().assign(zone=[1, 2] * 40, price=lambda f: f.price / 99 + 5 * (f.zone == 2))
    frame[["zone", "price"]].to_csv("t.csv", index=False)
    solar(
        "select",
        "t.csv",
        "--target",
        "price",
        "--type",
        "zone=category",
        "--method",
        "solar",
        "--save",
        "a.solar",
    )
    Path("new.csv").write_text("zone,other\n2.0,1\n01,1\n")
    found = pd.read_csv(io.StringIO(solar("predict", "a.solar", "new.csv")[1]))
    assert found.prediction.tolist() == pytest.approx([5, 0], abs=0.1)
