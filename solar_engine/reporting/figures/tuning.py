"""The figure of a method's tuning criterion, against the value that it tuned."""

import plotly.graph_objects as go

from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting.figures import style
from solar_engine.selectors.evidence import TuningCurve


def tuning_figure(model: MethodResult, curve: TuningCurve) -> go.Figure:
    figure = style.canvas(model.label, curve.tuned, curve.criterion, height=340)
    if curve.standard_errors is not None:
        low, high = curve.scores - curve.standard_errors, curve.scores + curve.standard_errors
        style.add_band(figure, curve.values, low, high, model.method.colour)
    figure.add_scatter(
        x=curve.values,
        y=curve.scores,
        mode="lines+markers" if len(curve.values) <= 60 else "lines",
        line={"color": model.method.colour},
        hovertemplate="%{x:.3~r}: %{y:,.5~r}<extra></extra>",
    )
    if curve.values[0] > curve.values[-1]:  # larger models always lie to the right
        figure.update_xaxes(autorange="reversed")
    style.mark_x(figure, curve.values[curve.chosen], "chosen")
    return figure.update_xaxes(zeroline=False)
