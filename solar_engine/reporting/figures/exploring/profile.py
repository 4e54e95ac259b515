"""The figure of how one case's prediction moves with one input."""

import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.predicting.case import Input, Value
from solar_engine.families.horizon import SURVIVAL_AT
from solar_engine.reporting.figures import style
from solar_engine.tables.encoding.encoders.indicators import MISSING


def profile_figure(
    profile: pd.DataFrame, varied: Input, own: Value, result: pd.Series
) -> go.Figure:
    is_category = varied.kind == "category"
    title = f"As {style.text(varied.column, 30)} changes"
    if varied.column == SURVIVAL_AT:
        title = "Survival over time"
    if is_category and len(profile) < len(varied.choices):
        title += f" ({len(profile)} of {len(varied.choices):,} levels)"
    figure = style.canvas(title, "", "", 260)
    middle, lower, upper = (profile[name].to_numpy() for name in ("prediction", "lower", "upper"))
    if is_category:
        levels = list(profile.index)
        names = [style.text(level or MISSING, 16) for level in levels]
        figure.add_scatter(
            y=middle,
            mode="markers",
            marker={"color": style.NEUTRAL},
            error_y={"array": upper - middle, "arrayminus": middle - lower, "width": 0},
            text=[style.text(level or MISSING) for level in levels],
            hovertemplate="%{text}: %{y}<extra></extra>",
        )
        figure.update_xaxes(tickvals=list(range(len(names))), ticktext=names, zeroline=False)
        own = levels.index(own)
    else:
        style.add_band(figure, profile.index.to_numpy(), lower, upper, style.NEUTRAL)
        figure.add_scatter(
            x=list(profile.index),
            y=middle,
            mode="lines",
            line={"color": style.NEUTRAL},
            hoverinfo="x+y",
        )
        figure.update_xaxes(exponentformat="none")
    figure.add_scatter(
        x=[own],
        y=[result["prediction"]],
        mode="markers",
        marker={"color": style.NEUTRAL, "size": 14, "line": {"color": style.GREY, "width": 2}},
        hovertemplate="This case<extra></extra>",
    )
    return figure.update_yaxes(exponentformat="none").update_layout(margin={"t": 34})
