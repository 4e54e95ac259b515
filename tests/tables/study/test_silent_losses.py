import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import design_warnings
from tests.files import houses
from tests.outcomes import worked

RNG = np.random.default_rng(0)


def warned(frame, target="price"):
    return " ".join(design_warnings(prepare(frame, Analysis(target=target))))


@pytest.mark.parametrize(("n", "p", "n_parts"), [(60, 9, 8), (60, 45, 40), (500, 120, 100)])
def test_a_total_of_any_number_of_parts_is_a_leak(n, p, n_parts):
    frame = pd.DataFrame(RNG.integers(0, 9, (n, p))).add_prefix("q")
    assert "is the sum of" in warned(frame.assign(price=frame.iloc[:, :n_parts].sum(axis=1)))
    assert not warned(frame.assign(price=RNG.normal(size=n)))


def test_a_duration_leaks_through_its_two_dates():
    frame = pd.DataFrame(RNG.normal(size=(300, 40))).add_prefix("x")
    came = pd.Timestamp("2000-01-01") + pd.to_timedelta(RNG.integers(9000, size=300), "D")
    stay = RNG.integers(1, 9, 300)
    frame = frame.assign(came=came, left=came + pd.to_timedelta(stay, "D"), stay=stay)
    assert "follows from “came (years)” and “left (years)”" in warned(frame, "stay")


def test_a_group_that_loses_its_rows_is_warned_of_also_after_saving():
    frame = houses(300).assign(kind=np.where(np.arange(300) < 15, "farm", "flat"))
    frame.loc[:14, "age"] = np.nan
    warning = "where “kind” is “farm” were left out, all or nearly all: 15 rows. They lack “age”."
    reopened = open_saved(saved_bytes(worked(frame, target="price"), with_data=True))
    assert (
        warning in warned(frame) and warning in design_warnings(reopened.record.results.design)[0]
    )
    assert not warned(frame.assign(kind=RNG.permutation(frame.kind)))


def test_no_variable_rests_on_one_row():
    frame = houses(120).assign(hand=np.resize(["left", "right"], 120), flag=0, ward="A")
    frame.loc[7, ["hand", "flag", "ward", "price"]] = [None, 1, "B", frame.price.max() + 9]
    results = Analysis(target="price", methods=["lasso"]).run(frame)
    assert np.all(np.count_nonzero(results.design.X, axis=0) > 1)
    notes = " ".join(results.notes)
    assert (
        "only one row is empty" in notes and "“flag” and “ward” (the same in all rows but" in notes
    )
    forced = Analysis(target="price", methods=["lasso"], include=["flag"]).run(frame)
    assert any("resting on a single row: “flag”" in text for text in forced.warnings)
