"""A model's parts, against statsmodels, lme4 and brute force."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from solar_engine import Analysis
from solar_engine.analysis.exploring.bands import is_penalised
from solar_engine.analysis.exploring.breakdown import breakdown
from solar_engine.analysis.exploring.curves import effect_curve
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.levels import ranked_levels
from solar_engine.analysis.exploring.periods import index_over
from solar_engine.analysis.exploring.places import MOST_SPOTS, coordinates_of, places_of
from solar_engine.analysis.predicting.case import predict_case
from solar_engine.analysis.predicting.models import ModelStore
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import Results, hand_picked
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.reporting.exploring.effects import effect_sentence
from solar_engine.reporting.exploring.views import case_steps
from solar_engine.reporting.figures.exploring.maps import map_figures
from solar_engine.tables.design import prepare
from solar_engine.tables.reading import Table
from tests.analysis.running.test_shrinking import LME4, sales


def homes(n=400):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"area": rng.uniform(50, 250, n), "baths": rng.integers(1, 5, n)})
    frame["kind"] = rng.choice(["flat", "house", "villa"], n)
    logs = 0.5 * np.log(frame.area) + 0.1 * frame.baths + 0.3 * (frame.kind == "villa")
    return frame.assign(price=np.exp(10 + logs + rng.normal(size=n) * frame.baths / 20))


def decomposition_of(frame, **settings):
    """Of the model with every column."""
    design = prepare(frame, Analysis(**{"target": "price", **settings}))
    return Decomposition.of(hand_picked(design, design.names))


def assert_agrees(found, fit, contrasts, tolerance=0.015):
    """The margins have Satterthwaite's degrees of freedom, which statsmodels lacks."""
    test = fit.t_test(np.asarray(contrasts))
    assert found["effect"].tolist() == pytest.approx(test.effect, abs=1e-8)
    assert (found["upper"] + found["lower"]).tolist() == pytest.approx(2 * test.effect, abs=1e-8)
    margins = stats.t.ppf(0.975, fit.df_resid) * np.ravel(test.sd)
    assert (found["upper"] - found["effect"]).tolist() == pytest.approx(margins, rel=tolerance)


def moved(fit, frame, name, values):
    """How the mean of the formula's columns moves as all rows take each value."""
    means = fit.model.exog.mean(axis=0)
    rows = (frame.assign(**{name: value}) for value in values)
    return [fit._transform_predict_exog(x)[0].mean(axis=0) - means for x in rows]


@pytest.mark.parametrize(
    ("settings", "formula"),
    [
        ({}, "area + baths + kind"),
        ({"log": ["price", "area"]}, "np.log(area) + baths + kind"),
        ({"squares": ["area"], "roots": ["area"]}, "area + I(area**2) + I(area**.5) + baths+kind"),
        ({"curves": ["area"]}, "cr(area, knots=k[1:-1], lower_bound=k[0], upper_bound=k[-1], "
                               "constraints='center') + baths + kind"),
        ({"weights": "baths"}, "area + kind"),
    ],
)  # fmt: skip
def test_curves_and_levels_have_the_intervals_of_statsmodels(settings, formula):
    frame = homes()
    decomposition = decomposition_of(frame, **{"log": ["price"], **settings})
    k = getattr(decomposition.design.encoding.term_of("area").learnt, "knots", None)  # noqa: F841
    weights = frame.baths if "weights" in settings else np.ones(len(frame))
    fit = smf.wls(f"np.log(price) ~ {formula}", frame, weights=weights).fit(cov_type="HC3")
    means = np.average(fit.model.exog, axis=0, weights=weights)
    average = fit.model.exog.mean(axis=0)
    for name, found in [
        ("area", effect_curve(decomposition, "area").line[::8]),
        ("kind", ranked_levels(decomposition, "kind")),
    ]:
        contrasts = np.array(moved(fit, frame, name, found.index))
        own = np.ptp(contrasts, axis=0) > 1e-9
        assert_agrees(found, fit, (contrasts + average - means) * own, 0.03)
    assert decomposition.scale.response(decomposition.baseline) == pytest.approx(
        np.exp(means @ fit.params)
    )
    assert not is_penalised(decomposition)


def test_a_product_is_drawn_at_its_partners_mean_and_at_its_levels():
    frame = homes()
    frame["price"] += 2000 * frame.area * (frame.kind == "flat")
    decomposition = decomposition_of(frame, interactions=["area", "kind"])
    fit = smf.ols("price ~ area * kind + baths", frame).fit(cov_type="HC3")
    curve = effect_curve(decomposition, "area")
    grid = curve.line.index[[0, -1]]
    at_mean = moved(fit, frame, "area", [frame.area.mean()])[0]
    assert_agrees(curve.line.loc[grid], fit, moved(fit, frame, "area", grid) - at_mean)
    for kind, line in curve.variants.items():
        ends = fit.predict(pd.DataFrame({"area": grid, "kind": kind, "baths": 1}))
        assert line[-1] - line[0] == pytest.approx(ends[1] - ends[0])
    assert len(curve.variants) == 3
    assert "it depends on kind" in effect_sentence(decomposition, "area")


def test_a_power_that_came_with_the_table_moves_with_its_base():
    year = np.tile(np.arange(1990.0, 2021), 5)
    noise = np.random.default_rng(0).normal(size=len(year))
    frame = pd.DataFrame({"year": year, "squared": year**2, "price": (year - 2005) ** 2 + noise})
    decomposition = decomposition_of(frame)
    line = effect_curve(decomposition, "year").line["effect"]
    assert decomposition.names == ["year"]
    assert (decomposition.baseline + line).tolist() == pytest.approx(
        (line.index - 2005) ** 2, abs=1
    )


def test_the_sentences_give_the_fitted_effects_in_the_responses_units():
    frame = homes()
    frame["price"] = 1000 * frame.area**0.5 * 1.07**frame.baths * np.exp(frame.index % 2 * 1e-4)
    frame["price"] *= 1e6 / np.exp(np.log(frame.price).mean())
    frame.loc[frame.baths.idxmax(), "baths"] = 999
    decomposition = decomposition_of(frame, log=["price", "area"], cap=["baths"], keep=["area"])
    said = {name: effect_sentence(decomposition, name) for name in decomposition.names}
    assert said["baths"] == "One more baths: +7%, about 70,000 at a typical price."
    assert said["area"].startswith("Twice the area: +41%, about 410,000")
    assert said["area"].endswith("It is a control.")
    curve = effect_curve(decomposition, "baths")
    assert (curve.line.index.max(), curve.n_beyond) == (4, 1)


def test_many_rows_become_bins_that_show_what_the_line_misses():
    x = np.random.default_rng(0).uniform(0, 3, 3000)
    decomposition = decomposition_of(pd.DataFrame({"x": x, "price": x**2}))
    dots = effect_curve(decomposition, "x").dots
    assert (len(dots), dots["rows"].sum()) == (20, 3000)
    assert (decomposition.baseline + dots["effect"]).tolist() == pytest.approx(
        dots.index**2, abs=0.01
    )


def test_shrunk_levels_are_lme4s_and_a_towns_column_gets_a_towns_band():
    frame = sales()[["y", "a", "b", "income", "town"]]
    decomposition = decomposition_of(frame, target="y", shrink=["town"])
    levels = ranked_levels(decomposition, "town").loc[["t0", "t1", "t2"]]
    assert levels["effect"].tolist() == pytest.approx(LME4["one"][4:7], abs=1e-4)
    errors = (levels["upper"] - levels["effect"]) / stats.norm.ppf(0.975)
    assert errors.tolist() == pytest.approx(LME4["one"][7:10], abs=1e-4)
    assert levels["rows"].tolist() == frame.town.value_counts()[levels.index].tolist()
    # From clubSandwich's conf_int(vcov = "CR2"). Income rests on few towns, so it gets at least
    # lme4's own standard error, with clubSandwich's 6.93 degrees of freedom.
    for name, bounds in {"a": [0.720, 1.040], "income": [0.872, 1.721]}.items():
        end = effect_curve(decomposition, name).line.iloc[-1]
        slopes = end[["lower", "upper"]] / (end.name - frame[name].mean())
        assert slopes.tolist() == pytest.approx(bounds, abs=0.004)


def test_rows_without_a_shrunk_level_are_in_no_levels_count():
    frame = sales()[["y", "a", "town"]]
    frame.loc[::10, "town"] = None
    levels = ranked_levels(decomposition_of(frame, target="y", shrink=["town"]), "town")
    assert levels["rows"].to_dict() == frame.town.value_counts().to_dict()


def test_absorbed_levels_have_the_intervals_of_their_indicators():
    frame = homes(300).assign(town=[f"t{k}" for k in np.arange(300) % 80])
    frame["area"] = frame.area / 10 + np.arange(300) % 80  # so that its slope's error counts
    decomposition = decomposition_of(frame, keep=["town"], log=["price"])
    assert decomposition.design.plan.absorbed
    fit = smf.ols("np.log(price) ~ area + baths + kind + town", frame).fit()
    levels = ranked_levels(decomposition, "town")[::16]
    assert_agrees(levels, fit, moved(fit, frame, "town", levels.index), 1e-6)


def test_a_penalised_model_keeps_its_line_and_says_that_the_band_is_not_its_own():
    analysis = Analysis(target="price", methods=["lasso"], options={"lasso": {"rule": "1se"}})
    model = analysis.run(homes()).lead
    line = effect_curve(Decomposition.of(model), "area").line["effect"]
    assert np.ptp(line) / np.ptp(line.index) == pytest.approx(model.coefficients["area"])
    assert is_penalised(Decomposition.of(model))


def test_a_cases_steps_arrive_at_its_prediction():
    frame = homes().assign(town=[f"t{k}" for k in np.arange(400) % 40])
    frame["price"] *= np.exp(np.arange(400) % 40 / 40)
    shape = {"curves": ["area"], "interactions": ["baths", "kind"], "shrink": ["town"]}
    analysis = Analysis(target="price", log=["price"], cap=["area"], **shape)
    design = prepare(frame, analysis)
    model = hand_picked(design, design.names)
    results = Results({model.key: model}, {}, [], design, analysis)
    store = ModelStore(CrossValidation(analysis, design))
    predictor = Predictor.of(
        AnalysisRecord("", "", b"", {}, Table(frame, []), analysis, results, store)
    )
    decomposition, start = (
        Decomposition.of(model),
        {"area": 90.0, "baths": 4.0, "kind": "flat", "town": "t39"},
    )
    for case in (start, start | {"area": 9e3}, start | {"baths": None, "town": "new"}):
        steps = case_steps(decomposition, case, *breakdown(decomposition, predictor, case))
        expected = predict_case(predictor, predictor.model(None), case)["prediction"]
        assert decomposition.scale.response(decomposition.baseline + steps.sum()) == pytest.approx(
            expected
        )
    effects, left = breakdown(decomposition, predictor, start)
    assert [effects["town"], effects["baths"], left] == pytest.approx([0.49, 0.15, 0], abs=0.06)


def test_the_index_is_a_regression_on_periods_without_the_columns_that_follow_time():
    frame, rng = homes(600), np.random.default_rng(1)
    frame["sold"] = pd.Timestamp("2018-01-01") + pd.to_timedelta(rng.integers(0, 1095, 600), "D")
    frame["rate"] = np.sin(frame.sold.dt.year * 4 + frame.sold.dt.quarter)
    frame["price"] *= np.exp(frame.rate / 5)
    index = index_over(decomposition_of(frame, log=["price"]), "sold")
    assert (index.unit, index.base, index.carriers) == ("quarter", "2018 Q1", ["sold", "rate"])
    frame["quarter"] = frame.sold.dt.to_period("Q").astype(str)
    fit = smf.ols("np.log(price) ~ quarter + area + baths + kind", frame).fit(cov_type="HC3")
    assert_agrees(index.periods[1:], fit, np.eye(len(fit.params))[1:12], 0.02)
    assert index.periods["model"].tolist() == pytest.approx(index.periods["effect"], abs=0.06)


@pytest.mark.parametrize("middle", [10, 180])
def test_a_map_gathers_many_rows_and_leaves_a_wild_position_off(middle):
    n, rng = 8000, np.random.default_rng(1)
    north, east = rng.uniform(-1, 1, (2, n))
    frame = homes(n).assign(homeLat=60 + north, homeLng=(middle + east + 180) % 360 - 180)
    frame["km"] = 100 * np.hypot(north, east)
    frame["price"] *= np.exp(-frame.km / 100)
    frame.loc[:2, "homeLat"] = [0, 999, np.nan]
    coordinates = coordinates_of(frame.assign(long_term=north, plateau=east))
    decomposition = decomposition_of(frame, log=["price", "area"], exclude=coordinates)
    places = places_of(decomposition, frame, coordinates)
    spots = places.spots
    assert (places.columns, places.n_left_off, spots["rows"].sum()) == (["km"], 3, n - 3)
    assert MOST_SPOTS / 2 < len(spots) <= MOST_SPOTS
    distances = np.hypot(spots["latitude"] - 60, spots["longitude"] - middle)
    assert spots["place"].tolist() == pytest.approx(frame.km.mean() / 100 - distances, abs=0.02)
    figure = map_figures(decomposition, replace(places, spots=spots[::100]))[0]
    assert figure.layout.yaxis.scaleratio == pytest.approx(2, abs=0.05)
