"""The figure of the response over time, for rows that are otherwise alike."""

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.periods import Index
from solar_engine.columns import moment_of
from solar_engine.reporting.exploring.units import axis_title, response_name
from solar_engine.reporting.figures import style
from solar_engine.runtime.arrays import Floats
from solar_engine.wording import counted


def index_figure(decomposition: Decomposition, index: Index) -> go.Figure:
    """Draw the index over time: from 100 if effects multiply, or else in the response's units."""
    periods, response = index.periods, style.text(response_name(decomposition), 50)
    is_ratio = decomposition.scale.is_ratio

    def heights(name: str) -> Floats:
        effects = periods[name].to_numpy()
        return (
            100 * np.exp(effects)
            if is_ratio
            else decomposition.scale.response(index.start + effects)
        )

    title = f"{'Index of' if is_ratio else 'A typical'} {response}, by {index.unit}"
    y_title = f"{index.base} = 100" if is_ratio else style.text(axis_title(decomposition), 30)
    figure = style.canvas(title, style.text(index.name), y_title, 440)
    dates = np.array([moment_of(x) for x in periods["date"]])
    style.add_band(figure, dates, heights("lower"), heights("upper"), style.NEUTRAL)
    figure.update_traces(showlegend=False)
    figure.add_scatter(
        x=dates,
        y=heights("effect"),
        mode="lines+markers",
        line={"color": style.NEUTRAL},
        name=f"Each period, with the 95% interval of its change from {index.base}",
        text=[f"{name}, {counted(rows, 'row')}" for name, rows in periods["rows"].items()],
        hovertemplate="%{text}: %{y:,.4~r}<extra></extra>",
    )
    if index.carriers:
        figure.add_scatter(
            x=dates,
            y=heights("model"),
            mode="lines",
            line={"color": style.GREY, "dash": "dash"},
            name="As the model has it",
            hovertemplate="%{y:,.4~r}<extra></extra>",
        )
    style.add_legend(figure)
    reach = np.ptp(heights("effect")) or np.inf  # one period's wide band must not flatten the rest
    low = max(heights("lower").min(), heights("effect").min() - reach)
    high = min(heights("upper").max(), heights("effect").max() + reach)
    return figure.update_yaxes(range=[low - (high - low) / 20, high + (high - low) / 20])
