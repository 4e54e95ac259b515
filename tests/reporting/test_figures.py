import numpy as np
import pandas as pd

from solar_engine import Analysis
from solar_engine.analysis.running.checking import fit_checks
from solar_engine.families.gaussian import MOST_DOTS
from solar_engine.reporting.figures.checks import check_figures
from solar_engine.reporting.figures.forest import forest_figure
from solar_engine.reporting.figures.l0_path import path_figure
from solar_engine.reporting.figures.penalties import coefficient_figure
from tests.files import houses


def noise(n, p, seed):
    return pd.DataFrame(np.random.default_rng(seed).normal(size=(n, p + 1))).add_prefix("v")


def test_charts_stay_small_and_names_stay_text():
    frame = noise(40, 4000, 0).rename(columns={"v1": "<b>x</b>"})
    frame["v0"] += 5 * frame["<b>x</b>"]
    analysis = Analysis(target="v0", methods=["solar", "lasso"], options={"lasso": {"cv": 2}})
    solar, lasso = analysis.run(frame).methods.values()
    ticks = path_figure(solar, solar.evidence).layout.yaxis.ticktext
    assert ticks[0] == "&lt;b&gt;x&lt;/b&gt;"
    assert len(ticks) <= 60
    assert coefficient_figure(lasso, lasso.evidence).layout.annotations[0].text == ticks[0]


def test_thinned_residual_plots_keep_the_extremes():
    frame = houses(8000)
    frame.loc[17, "price"] = 500
    model = Analysis(target="price", methods=["solar"]).run(frame).methods["solar"]
    points = check_figures(fit_checks(model, None)[0].shown, "black")[0].data[0]
    assert len(points.y) <= MOST_DOTS
    assert points.y.max() == 500


def test_a_forest_names_a_strict_level_exactly():
    row = {"coef": 1, "se": 0.1, "lower": 0.6, "upper": 1.4, "p_value": 0, "scale": 1}
    assert "99.9% intervals" in forest_figure(pd.DataFrame(row, ["a"]), 0.001).layout.title.text
