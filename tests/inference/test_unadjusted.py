"""Each reported variable's estimate from a fit of it alone, beside the adjusted one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis
from solar_engine.reporting.journal.regression import regression_table
from solar_engine.tables.design import prepare


@pytest.fixture(scope="module")
def frame():
    rng = np.random.default_rng(0)
    age, noise = rng.normal(size=(2, 600))
    dose, site = age + rng.normal(size=600), rng.choice(list("aaabc"), 600)
    y = 2 * age - dose + (site == "b") + noise
    return pd.DataFrame({"age": age, "dose": dose, "site": site, "y": y})


def test_a_number_agrees_with_least_squares_on_that_variable_alone(frame):
    found = Analysis(target="y", keep=["age"]).infer(frame)
    dose, site = (smf.ols(f"y ~ {x}", frame).fit(cov_type="HC3") for x in ("dose", "site"))
    assert found.table.loc["dose", "coef"] == pytest.approx(-1, abs=0.15)
    assert found.unadjusted.loc["dose", "coef"] == pytest.approx(dose.params["dose"])
    assert found.unadjusted.loc["dose", "se"] == pytest.approx(dose.bse["dose"])
    assert found.unadjusted.loc["site = b", "coef"] == pytest.approx(site.params["site[T.b]"])
    assert found.unadjusted.loc["site", "p_value"] < 1e-4


def test_an_odds_ratio_agrees_with_a_logistic_fit_of_that_variable_alone(frame):
    frame = frame.assign(y=1 * (frame["y"] > 0))
    found = Analysis(target="y", family="binomial").infer(frame)
    alone = smf.logit("y ~ age", frame).fit(disp=False)
    assert found.unadjusted.loc["age", "coef"] == pytest.approx(alone.params["age"], rel=1e-4)
    assert found.unadjusted.loc["age", "se"] == pytest.approx(alone.bse["age"], rel=1e-3)


def test_the_journal_table_sets_them_beside_the_adjusted_only_when_asked(frame):
    analysis = Analysis(target="y")
    found, design = analysis.infer(frame), prepare(frame, analysis)
    plain = regression_table(found, design)
    both = regression_table(replace(found, shows_unadjusted=True), design)
    assert plain.caption.endswith("on 600 rows")
    assert list(both.table) == ["Variable", "Unadjusted (95% CI)", *plain.table.columns[1:]]
    cell = both.table.set_index("Variable").loc["age, per 1", "Unadjusted (95% CI)"]
    slope = np.polyfit(frame["age"], frame["y"], 1)[0]
    assert float(cell.split()[0]) == pytest.approx(slope, abs=0.006)
