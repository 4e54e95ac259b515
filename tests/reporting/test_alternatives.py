import numpy as np

from solar_engine import Analysis
from solar_engine.analysis.questions.alternatives import Search, find_alternatives
from solar_engine.reporting.questions.alternatives import summarize_alternatives
from solar_engine.tables.design import prepare
from tests.files import houses


def test_the_words_name_the_core_and_the_stand_ins():
    frame = houses(200).assign(
        area=lambda f: f["size"] + np.random.default_rng(9).normal(0, 0.02, 200)
    )
    frame = frame.join(houses(200, 1).add_prefix("x")).join(houses(200, 2).add_prefix("z"))
    analysis = Analysis(target="price")
    design = prepare(frame, analysis)
    models = find_alternatives(analysis, design, Search(smallest=3, largest=3)).found[:25]
    core, stand_ins, _ = summarize_alternatives(models, design)
    assert core.endswith(": age.")
    assert "size and area (" in stand_ins or "area and size (" in stand_ins
