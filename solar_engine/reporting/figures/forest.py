"""The forest plot: coefficients with their confidence intervals."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.explaining.ratios import ratio_of
from solar_engine.families import LEAST_SQUARES, Family
from solar_engine.reporting.figures import style
from solar_engine.reporting.formats import percent
from solar_engine.wording import capital

_MOST_SHOWN = 30
_STANDARDISED = "SDs of the response, for a level or one SD"
_WIDEST = np.log(1e4)


def forest_figure(
    statistics: pd.DataFrame, level: float, family: Family = LEAST_SQUARES
) -> go.Figure:
    """Draw coefficients and intervals, each times its `scale` so that one axis serves all units.

    A dot is filled if its p-value, the adjusted one if there is one, is at most `level`.
    """
    tested = statistics.dropna(subset="se")
    shown = tested[:_MOST_SHOWN]
    ends = shown[["lower", "coef", "upper"]].to_numpy().T * shown["scale"].to_numpy()
    low, middle, high = ratio_of(ends.clip(-_WIDEST, _WIDEST)) if family.ratio else ends
    axis = f"{capital(family.ratio)}, for its step" if family.ratio else _STANDARDISED
    title = f"Effects and their {percent(1 - level)} intervals"
    if len(shown) < len(tested):
        title += f": the clearest {len(shown)} of {len(tested)}"
    figure = style.canvas(title, axis, "", style.ranked_height(len(shown)))
    figure.add_scatter(
        x=middle,
        y=np.arange(1, len(shown) + 1),
        error_x={
            "array": high - middle,
            "arrayminus": middle - low,
            "color": style.NEUTRAL,
            "width": 0,
        },
        mode="markers",
        marker={
            "color": style.NEUTRAL,
            "size": 9,
            "symbol": np.where(
                shown.get("p_adjusted", shown["p_value"]) <= level, "circle", "circle-open"
            ),
        },
        text=[style.text(name) for name in shown.index],
        hovertemplate="%{text}: %{x:.3f}<extra></extra>",
    )
    if family.ratio:
        figure.update_xaxes(style.ratio_ticks(low.min(), high.max()))
    figure.add_vline(1 if family.ratio else 0, line={"color": style.GREY, "width": 1})
    style.label_ranks(figure, shown.index.tolist())
    return figure
