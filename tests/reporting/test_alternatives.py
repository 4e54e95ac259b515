from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import Analysis
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.knowledge import work_out
from solar_engine.analysis.questions.alternatives import Search, find_alternatives
from solar_engine.reporting.questions.alternatives import (
    beside,
    model_table,
    stand_in_pairs,
    summarize_alternatives,
)
from solar_engine.tables.design import prepare
from tests.files import houses


def asked(frame, search=None, **choices):
    analysis = Analysis(target="price", **choices)
    design = prepare(frame, analysis)
    return find_alternatives(analysis, design, search or Search()), design


def with_area(spread, effect, seed=0):
    frame = houses(200, seed)
    area = frame["size"] + np.random.default_rng(99 + seed).normal(0, spread, 200)
    return frame.assign(area=area, price=frame.price + effect * area)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("spread", [0, 0.01])
def test_twins_stand_in_for_one_another(spread, seed):
    found, design = asked(with_area(spread, 0, seed))
    assert [{a, b} for a, b, _ in stand_in_pairs(found, design)] == [{"size", "area"}]
    assert summarize_alternatives(found, design)[1] == "In all of them: age."


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("search", [Search(), Search(smallest=1, largest=2)])
def test_two_needed_correlated_variables_never_do(search, seed):
    found, design = asked(with_area(0.3, 3, seed), search)
    assert not stand_in_pairs(found, design)
    assert not stand_in_pairs(replace(found, n_best=5), design)
    if search.largest:  # not even if no model that is known holds both
        assert "is clearly better" in summarize_alternatives(found, design)[-1]
        assert not stand_in_pairs(replace(found, selected=None), design)
    else:
        assert all({"size", "area"} < set(x) for x in found.models["variables"])


def test_the_class_is_the_window_of_an_exhaustive_search_by_bic():
    frame = with_area(0.05, 0).assign(price=lambda f: f.price + 0.2 * f.a)
    found, _ = asked(frame)
    names = frame.columns.drop("price")
    bic = {
        x: sm.OLS(frame.price, sm.add_constant(frame[list(x)])).fit().bic
        for size in range(1, 6)
        for x in combinations(names, size)
    }
    near = sorted((x for x in bic if bic[x] <= min(bic.values()) + 2 * np.log(20)), key=bic.get)
    kept = [x for x in near if not any(set(y) < set(x) and bic[y] < bic[x] for y in near)]
    assert 1 < len(kept) < len(near)
    assert found.models["variables"].tolist() == kept


def test_the_sizes_surround_the_headline_model_without_its_controls():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(400, 40))).add_prefix("x")
    frame = frame.assign(price=frame.iloc[:, :21].sum(axis=1) + rng.normal(size=400), twin=frame.x1)
    found, _ = asked(frame, keep=["x0"])
    assert set(found.found["size"]) == set(range(18, 23))
    table = model_table(found).table
    assert table["Variables"][:2].tolist() == [
        "the 19 shared, x1",
        "as the first, with twin; without x1",
    ]
    assert table["Selected by"].tolist().count("Solar CV") == 1
    lasso, _ = asked(frame, keep=["x0"], methods=["lasso"])
    assert lasso.found["size"].min() == len(lasso.selected.variables) - 2 > 18


def test_a_lone_model_and_an_empty_one_are_said_to_be_so():
    alone = summarize_alternatives(*asked(houses()))
    assert alone[0].startswith("One model stands alone")
    assert alone[1:] == ["It has size and age.", "That is Solar CV's model of 2 variables."]
    found, design = asked(houses(400).assign(price=houses(400, 1).price))
    assert found.models["variables"].tolist() == [()]
    assert "does better than none" in summarize_alternatives(found, design)[0]


def test_the_summary_says_where_the_class_parts_from_the_probabilities():
    results = Analysis(target="price", methods=["solar-cv"]).run(houses())
    work_out(results)
    design, noise = results.design, results.design.names[2]

    def said(**search):
        found = find_alternatives(results.analysis, design, Search(**search))
        return " ".join(summarize_alternatives(beside(found, TermTable(results)), design))

    assert "leaves out" not in said() and "low probability" not in said()
    assert "often leaves out: age." in said(bar=("age",))
    assert f"low probability once all models are weighed: {noise} (" in said(require=(noise,))
