import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.analysis.explaining.ranking import ranked_levels
from solar_engine.analysis.running.results import hand_picked
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.tables.design import prepare
from tests.files import houses
from tests.outcomes import figure_of, ranked_rows, table_of


def towns(n=300):
    rng = np.random.default_rng(1)
    frame = houses(n).assign(
        kind=rng.choice(list("pqrs"), n),
        town=[f"t{k}" for k in rng.integers(0, 90, n)],
        weight=rng.uniform(0.5, 3, n),
        year=rng.integers(1990, 2020, n),
    )
    frame["price"] += 2 * (frame.kind == "q") + frame.a / 2 + (frame.year - 2004) ** 2 / 50
    return frame.assign(price=frame.price + frame.town.str[1:].astype(int) % 5)


def picked(frame, variables, **settings):
    analysis = Analysis(target="price", **settings)
    design = prepare(frame, analysis)
    model, unseen = hand_picked(design, variables(design.names)), CrossValidation(analysis, design)
    return model, unseen, table_of(model, analysis)


@pytest.mark.parametrize(
    "settings",
    [
        {"exclude": ["town", "weight"]},
        {"weights": "weight", "split_by": "town", "keep": ["b"]},
        {"exclude": ["town", "weight"], "validation": "latest"},
        {"weights": "weight", "keep": ["town"]},
    ],
)
def test_importance_equals_refitting_in_the_same_folds(settings):
    model, unseen, terms = picked(
        towns(),
        lambda names: [x for x in names if x not in ("a", "c")],
        squares=["year"],
        **settings,
    )
    design, own = model.design, set(model.slopes)
    assert (design.plan.absorbed is not None) == (settings.get("keep") == ["town"])

    def r2(columns):
        errors = (design.y - unseen.refitted(np.array(sorted(columns)))) ** 2
        tested = np.isfinite(errors)
        y, weights = design.y[tested], design.as_given.weights[tested]
        return 1 - weights @ errors[tested] / (weights @ (y - np.average(y, weights=weights)) ** 2)

    rows = ranked_rows(terms)
    importance, gain = figure_of(terms, "importance"), figure_of(terms, "gain")
    level = ranked_levels(terms, rows["kind"])[0]
    for row in (rows["size"], rows["kind"], rows["year²"], level):
        assert importance[row.name] == pytest.approx(r2(own) - r2(own - set(row.span)), abs=1e-6)
    curve = {*rows["year"].span, *rows["year²"].span}
    assert importance["year"] == pytest.approx(r2(own) - r2(own - curve), abs=1e-6)
    for row in (rows["a"], rows["c"]):
        assert np.isnan(importance[row.name])
        assert gain[row.name] == pytest.approx(r2(own | set(row.span)) - r2(own), abs=1e-6)
    assert next(iter(rows)) == "size" and list(rows)[-2:] == ["a", "c"]
    assert not set(settings.get("keep", ())) & set(rows)


def test_near_duplicates_share_their_importance_and_are_named():
    frame = houses(200).assign(area=lambda f: 1e6 + 10 * f["size"] + f.a / 10)
    _, _, terms = picked(frame, lambda _: ["size", "area", "age"])
    importance = figure_of(terms, "importance")
    assert importance["size"] < 0.01 < importance["age"]
    assert [figure_of(terms, "near_duplicate")[name] for name in ("size", "area", "age")] == [
        "area",
        "size",
        "",
    ]


def test_a_model_too_large_for_a_fold_has_no_importance():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 17))).add_prefix("v")
    _, _, terms = picked(frame.rename(columns={"v0": "price"}), lambda names: names)
    importance = figure_of(terms, "importance")
    assert np.isnan(list(importance.values())).all()
