"""Yes-or-no outcomes, counts and survival times, from a table to the fit on unseen rows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import log_loss, roc_auc_score

from solar_engine import Analysis, InputError, SolarCV, prediction_errors
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.analysis.validating.verdict import judge
from solar_engine.tables.design import prepare
from tests.outcomes import EFFECTS, SETTINGS, figure_of, outcomes, ranked_rows, table_of

each_family = pytest.mark.parametrize("family", SETTINGS)


def analysis_of(family, /, **more):
    return Analysis(**{"methods": ["solar-cv"]} | SETTINGS[family] | more)


@each_family
def test_the_true_variables_are_found_and_ranked(family):
    analysis = analysis_of(family, methods=["solar-cv", "solar", "bsolar"])
    results = analysis.run(outcomes(family, 1500))
    assert results.lead.coefficients == pytest.approx(EFFECTS, abs=0.2)
    assert all({"a", "b"} <= set(x.selected) for x in results.methods.values())
    unseen = CrossValidation(analysis, results.design)
    unseen.work_out(["solar-cv"])
    assert not results.warnings and not judge(results, unseen).may_be_chance
    terms = table_of(results.lead, analysis)
    assert list(ranked_rows(terms))[:3] == ["a", "b", "site"]
    importance = figure_of(terms, "importance")
    total = sum(importance[term.name] for term in results.lead.terms)
    assert total == pytest.approx(unseen.r2["solar-cv"], abs=0.015)


@each_family
def test_noise_selects_little_and_explains_nothing(family):
    table = outcomes(family)
    table[[*"abcde", "site"]] = outcomes(family, seed=1)[[*"abcde", "site"]]
    errors = prediction_errors(analysis_of(family), table)
    assert len(analysis_of(family).run(table).lead.selected) <= 1
    assert errors.r2["solar-cv"] == pytest.approx(0, abs=0.01)


@each_family
def test_every_method_runs_or_says_that_it_needs_a_number(family):
    table = outcomes(family, 300).assign(w=np.arange(300) % 3 + 1, team=np.arange(300) // 6)
    more = {"weights": "w", "split_by": "team", "keep": ["d"], "curves": ["b"]}
    more["options"] = {"bolasso": {"n_resamples": 8}}
    results = analysis_of(family, methods=list(METHODS), **more).run(table)
    assert all("needs a numeric outcome" in why for why in results.failures.values())
    assert all({"a", "d"} <= set(model.selected) for model in results.methods.values())
    assert {"solar-cv", "solar", "bsolar"} <= results.methods.keys()


def test_the_figures_on_unseen_rows_are_those_of_the_held_out_chances():
    design = prepare(outcomes("binomial"), analysis := analysis_of("binomial"))
    unseen = CrossValidation(analysis, design)
    found = unseen.table().loc["solar-cv"]
    chances = design.family.mean(unseen.predictions["solar-cv"])
    loss, null = (log_loss(design.y, x) for x in (chances, np.full(600, design.y.mean())))
    assert found.auc == pytest.approx(roc_auc_score(design.y, chances))
    assert (found.deviance, found.r2) == pytest.approx((2 * loss, 1 - loss / null))


def test_overdispersed_counts_select_no_noise():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(500, 50))
    y = rng.poisson(np.exp(2 + X[:, 0]) * rng.gamma(1, 1, 500))
    assert SolarCV(family="poisson", random_state=0).fit(X, y).get_support(True).tolist() == [0]


@pytest.mark.parametrize(
    ("no", "yes"),
    [("No", "Yes"), ("alive", "dead"), ("not sold", "sold"), (1, 2), (False, True), ("0", "1")],
)
def test_the_event_is_the_level_that_says_yes_even_if_it_is_the_commoner(no, yes):
    table = outcomes("binomial")
    is_event = table.y == "No"
    design = prepare(
        table.assign(y=is_event.map({False: no, True: yes})),
        Analysis(target="y", family="binomial"),
    )
    assert design.y.tolist() == is_event.tolist()


def test_a_level_can_be_named_and_compared_with_the_rest():
    table = outcomes("binomial")
    design = prepare(table, Analysis(target="site", positive="WEST"))
    assert design.response_name == "site = west" and design.y.tolist() == list(table.site == "west")
    assert "against “north” and “south”" in design.notes[0]


def test_zeros_and_ones_stay_linear_until_a_family_is_named():
    table = outcomes("binomial").assign(y=lambda x: (x.y == "Yes") * 1)
    assert prepare(table, Analysis(target="y")).family.name == "gaussian"
    suggested = Analysis.suggested(table, "y")
    assert (suggested.family, suggested.positive) == ("binomial", "1")
    assert Analysis.suggested(outcomes("poisson"), "y").family == "poisson"
    assert Analysis.suggested(table.assign(y=np.arange(600) % 5 + 1), "y").family == "gaussian"


def changed(family, column, rows, value):
    table = outcomes(family)
    values = table[column].astype(float if isinstance(value, float) else table[column].dtype)
    return table.assign(**{column: values.mask(table.index < rows, value)})


@pytest.mark.parametrize(
    ("family", "table", "more", "cause"),
    [
        ("binomial", changed("binomial", "y", 9, "Maybe"), {}, "has 3 text values"),
        ("binomial", changed("binomial", "y", 600, "No"), {}, "constant"),
        ("binomial", outcomes("binomial"), {"positive": "Ja"}, "no value “Ja”"),
        ("binomial", outcomes("binomial"), {"log": ["y"]}, "needs a numeric outcome"),
        ("binomial", outcomes("binomial"), {"shrink": ["site"]}, "needs a numeric outcome"),
        ("binomial", outcomes("binomial"), {"family": "poisson"}, "holds text"),
        ("poisson", changed("poisson", "y", 2, -1), {}, "cannot be negative"),
        ("poisson", changed("poisson", "years", 2, -1.0), {}, "exposures"),
        ("poisson", outcomes("poisson"), {"family": "gaussian"}, "belongs to a count"),
        ("cox", changed("cox", "y", 2, -1.0), {}, "cannot be negative"),
        ("cox", changed("cox", "status", 600, "alive"), {}, "never happens"),
        ("cox", changed("cox", "status", 600, "alive").assign(status=0), {}, "never happens"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cause(family, table, more, cause):
    with pytest.raises(InputError, match=cause):
        analysis_of(family, **more).run(table)


@pytest.mark.parametrize(
    ("family", "table", "note"),
    [
        ("binomial", outcomes("binomial").eval("leak = (y == 'Yes') + d / 100"), "separation"),
        ("binomial", changed("binomial", "y", 590, "No"), "The event is in only"),
        ("poisson", changed("poisson", "y", 5, 0.5), "not a whole number in 5 rows"),
        ("poisson", changed("poisson", "years", 5, 0.0), "5 rows whose exposure is 0"),
        ("cox", changed("cox", "y", 5, 0.0), "A time of 0, in 5 rows"),
        ("cox", changed("cox", "status", 5, None), "5 rows without a “status”"),
        ("cox", changed("cox", "status", 597, "alive"), "The event is in only"),
    ],
)
def test_hard_outcomes_get_a_finite_answer_and_a_note(family, table, note):
    analysis = analysis_of(family)
    results = analysis.run(table)
    assert note in " ".join(results.notes)
    assert np.isfinite(results.lead.predictions).all()
    assert np.isfinite(prediction_errors(analysis, table).r2["solar-cv"])


def test_the_events_never_become_a_predictor():
    analysis = replace(analysis_of("cox"), include=["status"])
    assert "status" not in prepare(outcomes("cox"), analysis).plan.predictors


def test_a_selector_takes_a_time_and_an_event():
    table = outcomes("cox")
    y = pd.DataFrame({"time": table.y, "event": table.status == "dead"})
    model = SolarCV(family="cox", random_state=0).fit(X := table[[*"abcde"]], y)
    assert list(model.get_feature_names_out()) == ["a", "b"]
    assert model.predict(X) == pytest.approx(np.exp(X @ model.coef_))
