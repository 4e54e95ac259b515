import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis
from solar_engine.analysis.explaining.effects import effect_words, points_words
from solar_engine.analysis.explaining.ratios import (
    estimate_text,
    points_text,
    ratio_key,
    ratio_text,
)
from solar_engine.analysis.running.results import hand_picked
from solar_engine.tables.design import prepare
from tests.outcomes import SETTINGS, outcomes


def whole_model(table, **settings):
    design = prepare(table, Analysis(**settings))
    return hand_picked(design, design.names), {term.name: term.span for term in design.terms}


def test_a_ratio_keeps_the_digits_that_matter():
    ratios = [0.0341, 0.618, 0.9996, 1, 1.0032, 1.352, 25.4, 1e9, 0]
    shown = [
        "0.034",
        "0.62",
        "0.9996",
        "1.00",
        "1.003",
        "1.35",
        "25.4",
        "> 1,000,000",
        "< 0.000001",
    ]
    assert list(map(ratio_text, ratios)) == shown
    assert list(map(points_text, [21.2, -2.44, 0.031, -1e-4])) == ["+21", "−2.4", "+0.03", "0"]


def test_odds_ratios_and_their_points_are_those_of_statsmodels_predictions():
    table = outcomes("binomial")[["a", "b", "site", "y"]]
    table = table.assign(a=10 * table.a, b=1 + (table.b > 0))
    fit = smf.logit("y ~ a + b + site", table.assign(y=1 * (table.y == "Yes"))).fit(disp=0)
    model, spans = whole_model(table, target="y")
    spans["south"] = spans["site"][:1]
    for name, log_ratio, step, before, after in [
        ("a", 10 * fit.params["a"], " per 10", {}, {"a": table.a + 10}),
        ("b", fit.params["b"], " for 2 vs 1", {"b": 1}, {"b": 2}),
        ("south", fit.params["site[T.south]"], "", {"site": "north"}, {"site": "south"}),
    ]:
        rise = fit.predict(table.assign(**after)) - fit.predict(table.assign(**before))
        assert effect_words(model, spans[name]) == f"×{np.exp(log_ratio):.2f}{step}"
        assert points_words(model, spans[name]) == points_text(100 * rise.mean())


def test_a_curves_points_span_its_middle_and_a_product_has_none():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.uniform(0, 1, (4000, 3)), columns=["x", "u", "v"])
    table["y"] = np.where(rng.random(4000) < 0.1 + 0.8 * table.x**2, "Yes", "No")
    model, spans = whole_model(table, target="y", curves=["x"], interactions=["u", "v"])
    assert effect_words(model, spans["x"]).startswith("curve: ×")
    assert float(points_words(model, spans["x"])) == pytest.approx(80 * (0.95**2 - 0.05**2), abs=5)
    assert effect_words(model, spans["u"]) == "depends on v"
    assert points_words(model, spans["u"]) == ""


@pytest.mark.parametrize(
    ("family", "said"),
    [
        ("binomial", "odds of “y = Yes”: above 1 means more likely."),
        ("poisson", "rate of “y” per unit of “years”: above 1 means more."),
        ("cox", "hazard of “status = dead”: above 1 means sooner, and so a shorter time."),
    ],
)
def test_the_key_names_the_event_and_the_direction(family, said):
    model, spans = whole_model(outcomes(family), **SETTINGS[family])
    assert ratio_key(model.design).endswith(said)
    assert float(effect_words(model, spans["a"])[1:5]) == pytest.approx(np.exp(0.8), rel=0.25)
    assert bool(points_words(model, spans["a"])) == (family == "binomial")


def test_a_ratio_beyond_a_million_is_no_estimate():
    texts = list(map(estimate_text, [2e6, 0.0, 2.5, float("nan")]))
    assert texts == ["too extreme", "too extreme", "2.50", ""]
