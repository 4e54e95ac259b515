"""Coefficients with their intervals."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.reporting.figures import style

_MOST_SHOWN = 30


def forest_figure(statistics: pd.DataFrame, level: float) -> go.Figure:
    """In standard deviations, so that one axis serves variables of any units.

    A dot is filled if its p-value, adjusted where there is such a one, passes.
    """
    tested = statistics.dropna(subset="se")
    shown = tested[:_MOST_SHOWN]
    middle, high = (shown[name] * shown["scale"] for name in ("coef", "upper"))
    title = f"Effects and their {1 - level:.0%} intervals"
    if len(shown) < len(tested):
        title += f": the clearest {len(shown)} of {len(tested)}"
    figure = style.canvas(title, "Standardised coefficient", "", style.ranked_height(len(shown)))
    figure.add_scatter(
        x=middle,
        y=np.arange(1, len(shown) + 1),
        error_x={"array": high - middle, "color": style.NEUTRAL, "width": 0},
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
    figure.add_vline(0, line={"color": style.GREY, "width": 1})
    style.label_ranks(figure, shown.index.tolist())
    return figure
