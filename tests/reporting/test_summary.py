import numpy as np
import pandas as pd

from solar_engine import Analysis
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.analysis.validating.verdict import judge
from solar_engine.reporting.summary import fit_sentence, summarize
from tests.files import houses


def noise(n, p, seed):
    return pd.DataFrame(np.random.default_rng(seed).normal(size=(n, p + 1))).add_prefix("v")


def test_an_empty_selection_is_a_finding():
    results = Analysis(target="v0", methods=["bsolar"]).run(noise(100, 10, 0))
    assert results.methods["bsolar"].selected == []
    assert "finding" in summarize(results)[1]


def test_a_control_is_no_finding_and_many_levels_are_one_item():
    frame = houses(200).assign(town=list("pqrst") * 40)
    frame["price"] += 9 * frame.town.map(ord)
    results = Analysis(target="price", keep="size", methods="solar-cv").run(frame)
    headline, apart, *_ = summarize(results)
    assert headline.endswith("2 of the 5 columns for explaining “price”: town and age.")
    assert apart.endswith(": size.")


def test_a_fit_that_one_giant_row_decides_is_not_called_chance():
    frame = houses()
    frame.loc[0, ["size", "price"]] = 1000, 3000
    analysis = Analysis(target="price", methods="solar-cv")
    results = analysis.run(frame)
    unseen = CrossValidation(analysis, results.design)
    unseen.work_out(["solar-cv"])
    assert fit_sentence(results.lead, judge(results, unseen)).endswith(
        "few rows decide that figure."
    )
