"""Curves, against patsy's natural splines and against known shapes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis, InputError
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.analysis.questions.inference import QUESTION, infer
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.analysis.validating.offers import curve_offers
from solar_engine.columns import columns_of
from solar_engine.tables.design import prepare
from tests.outcomes import figure_of, ranked_rows

ALL = Analysis(target="y", curves="*", methods=["solar-cv"])


def shapes(n=500, bend=1.0):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(n, 4)), columns=["u", "rise", "line", "idle"])
    y = bend * (table.u**2 + 2 * np.tanh(2 * table.rise)) + table.line + rng.normal(size=n)
    return table.assign(flag=rng.integers(2, size=n), y=y)


def test_the_fit_is_that_of_a_natural_spline_with_the_same_knots():
    table = shapes()[["u", "y"]]
    model = replace(ALL, keep=["u"]).run(table).lead
    low, *inner, high = model.design.terms[0].learnt.knots.tolist()
    assert [low, *inner, high] == pytest.approx(
        np.quantile(table.u, [0.05, 0.275, 0.5, 0.725, 0.95]), abs=0.02
    )
    spline = f"cr(u, knots={inner}, lower_bound={low}, upper_bound={high})"
    assert model.predictions == pytest.approx(smf.ols(f"y ~ {spline} - 1", table).fit().predict())


def test_bends_are_uncorrelated_with_the_line_and_go_on_straight_beyond_the_data():
    design = prepare(shapes()[["u", "y"]], ALL)
    assert np.corrcoef(design.X.T) == pytest.approx(np.eye(4))
    for side in (-1, 1):
        far = design.encoding.apply(columns_of(pd.DataFrame({"u": side * np.arange(1, 5) * 1e3})))
        assert np.diff(far, 2, axis=0) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("method", ["solar-cv", "bsolar", "forward"])
def test_each_column_is_out_straight_or_curved(method):
    options = {"forward": {"criterion": "bic"}} if method == "forward" else {}
    analysis = replace(ALL, methods=[method], options=options)
    results = analysis.run(shapes())
    model = results.lead
    assert {x.name: model.is_curved(x) for x in model.terms} == {
        "u": True,
        "rise": True,
        "line": False,
    }
    assert "u" in model.selected  # its bend brings it, though its slope is 0
    terms = TermTable(results)
    words = figure_of(terms, "effect")
    assert words["u"] == "curve: falls, then rises"
    assert float(words["rise"].removeprefix("curve: ").split()[0]) == pytest.approx(4, abs=0.4)
    assert not any(row.has_levels for row in ranked_rows(terms).values())


def test_the_table_tests_a_whole_curve_and_gives_its_average_slope():
    table = shapes()
    design = prepare(table, ALL)
    found = infer(ALL, design, QUESTION.default).report.table
    assert list(found.index) == ["u", "rise", "line", "idle", "flag"]
    assert list(found.query("p_adjusted < 0.05").index) == ["u", "rise", "line"]
    assert list(found.query("p_bend < 0.01").index) == ["u", "rise"]
    slope = np.polyfit(table.rise, 2 * np.tanh(2 * table.rise), 1)[0]
    assert found.lower["rise"] < slope < found.upper["rise"]
    effect = estimate_effect(ALL, design, EffectRequest(of="rise")).effect
    assert effect.lower < slope < effect.upper and not any("rise" in x for x in effect.controls)


def test_a_filled_value_lies_on_its_curve():
    table = shapes().assign(twin=lambda x: x.u + 0.1 * x.idle)
    table.loc[::4, "u"] = np.nan
    design = prepare(table, ALL)
    curve = design.terms[0]
    assert np.corrcoef(design.X[::4, 0], shapes().u[::4])[0, 1] > 0.99
    assert design.X[:, curve.spline_columns] == pytest.approx(
        curve.learnt.spline_columns(design.X[:, 0])
    )


def test_knots_are_learnt_in_each_fold_and_products_take_the_line():
    design = prepare(shapes(), replace(ALL, interactions=["u", "flag"]))
    assert design.names[-1] == "flag × u" and len(design.terms[-1].span) == 1
    low = np.flatnonzero(design.X[:, 0] < 0)
    assert design.learnt_from(low).terms[0].learnt.knots.max() < 0


def test_a_column_that_cannot_bend_is_named():
    design = prepare(shapes(), replace(ALL, curves=["flag"]))
    assert any("No curves for “flag”" in note for note in design.notes)
    with pytest.raises(InputError, match="Cannot fit a curve to “flag”, a category"):
        prepare(shapes(), replace(ALL, curves=["flag"], categories=["flag"]))


@pytest.mark.parametrize(("bend", "count"), [(0, 0), (1, 1)])
def test_curves_are_offered_only_if_they_predict_better(bend, count):
    table, plain = shapes(bend=bend), replace(ALL, curves=())
    results = plain.run(table)
    offers = curve_offers(plain, table, results, CrossValidation(plain, results.design))
    assert len(offers) == count
    for offer in offers:
        taken = replace(plain, **offer.remedies[0].changed_settings(vars(plain)))
        unseen = CrossValidation(taken, prepare(table, taken))
        unseen.work_out(["solar-cv"])
        assert f"to {unseen.r2['solar-cv']:.1%}" in offer


def test_the_effect_of_a_bending_column_is_not_tilted_by_a_proxy_of_its_bend():
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 2, 3000)
    table = pd.DataFrame({"x": x, "proxy": x**2 + 0.1 * rng.normal(size=3000)})
    table["y"] = x**2 + 0.3 * rng.normal(size=3000)
    effect = estimate_effect(ALL, prepare(table, ALL), EffectRequest(of="x")).effect
    assert effect.coef == pytest.approx(2, abs=0.25)


def test_the_average_slope_follows_the_weights():
    table = shapes()[["u", "y"]].assign(w=lambda x: np.exp(x.u))
    model = replace(ALL, keep=["u"], weights="w").run(table).lead
    assert model.coefficients["u"] == pytest.approx(
        smf.wls("y ~ u", table, weights=table.w).fit().params.u
    )
