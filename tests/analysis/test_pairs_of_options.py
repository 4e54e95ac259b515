"""Any two options work together, from the fit to a saved file, or say plainly why not."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from solar_engine import InputError
from solar_engine.analysis.knowing.findings import findings
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.publishing import completed
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.outline import outline
from tests.outcomes import EFFECTS, SETTINGS, outcomes, worked

N_ROWS = 400
OPTIONS = SETTINGS | {
    "curves": {"curves": ["b", "c"]},
    "shrinking": {"shrink": ["town"]},
    "weights": {"weights": "weight"},
    "groups": {"split_by": "town"},
    "time order": {"validation": "latest"},
    "controls": {"keep": ["d", "site"]},
    "absorbing": {"keep": ["d", "site", "firm"]},
    "products": {"interactions": ["b", "site"]},
    "missing values": {},
    # Together, since each pair takes a second.
    "formulas": {
        "where": "d > -1.5",
        "computed": {"b": "b + 10", "size": "bands(abs(c), 0.5, 1)"},
        "reference": {"site": "west"},
    },
}
PAIRS = [pair for pair in combinations(OPTIONS, 2) if not SETTINGS.keys() >= set(pair)]
REFUSED = {(family, "shrinking"): "numeric outcome" for family in SETTINGS}
REFUSED["groups", "time order"] = "groups overlap in time"


def table_for(pair):
    rng = np.random.default_rng(1)
    frame = outcomes(pair[0] if pair[0] in SETTINGS else "binomial", N_ROWS)
    if pair[0] not in SETTINGS:
        signal = 0.8 * frame.a - 0.6 * frame.b + 0.9 * (frame.site == "south")
        frame["y"] = signal + rng.normal(size=N_ROWS)
    if {"shrinking", "groups"} & set(pair):
        frame["town"] = rng.choice([f"t{k}" for k in range(40)], N_ROWS)
    if "absorbing" in pair:
        frame["firm"] = rng.choice([f"f{k}" for k in range(50)], N_ROWS)
    if "weights" in pair:
        frame["weight"] = rng.uniform(0.5, 1.5, N_ROWS)
    if "missing values" in pair:
        frame.loc[rng.random(N_ROWS) < 0.15, "c"] = np.nan
        for name in frame.columns.intersection(["site", "town", "weight", "years", "status"]):
            frame.loc[rng.random(N_ROWS) < 0.05, name] = None
    return frame


def tables_of(record):
    return {x.name: x.cells for x in outline(record) if isinstance(x, DisplayTable)}


@pytest.mark.parametrize("pair", PAIRS, ids=" and ".join)
def test_a_pair_finds_the_true_effect_and_survives_saving(pair):
    frame, settings = table_for(pair), {"target": "y"} | OPTIONS[pair[0]] | OPTIONS[pair[1]]
    if pair in REFUSED:
        with pytest.raises(InputError, match=REFUSED[pair]):
            worked(frame, **settings)
        return
    record = completed(worked(frame, **settings))
    if "absorbing" in pair and {*SETTINGS, "shrinking"}.isdisjoint(pair):  # else it has indicators
        assert record.results.design.plan.absorbed == "firm"
    effect = estimate_effect(record.analysis, record.results.design, EffectRequest(of="a"))
    record = replace(
        record, answers=record.answers | {"effect": effect}, out_of_sample=record.unseen.r2
    )
    reported = record.answers["inference"].report.table.loc["a"]
    assert "a" in record.results.lead.selected and reported["p_adjusted"] < 0.05
    for coef, se in (reported[["coef", "se"]], (effect.effect.coef, effect.effect.se)):
        assert abs(coef - EFFECTS["a"]) < 3.5 * se < 0.8

    found = {name: x for x in findings(record.term_table()) for name in x.names}
    assert found["a"].standing == "confirmed" and found["a"].probability > 0.95
    assert "e" not in found

    saved = open_saved(saved_bytes(record, with_data=True))
    before, after = tables_of(record), tables_of(saved.record)
    assert list(before) == list(after)
    assert (
        before["Probabilities"].set_index("Variable").loc["a", "Selected on other rows"] == "100%"
    )
    for name in before:
        pd.testing.assert_frame_equal(before[name], after[name], obj=name)
    predictions = (
        predictor.predict(frame[:20], predictor.model("solar-cv"))[0]
        for predictor in (Predictor.of(record), saved.predictor)
    )
    pd.testing.assert_frame_equal(*predictions)
