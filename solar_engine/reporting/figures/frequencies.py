"""How often each variable is selected."""

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.results import MethodResult
from solar_engine.core.frequencies import Frequencies
from solar_engine.reporting.figures import style


def frequency_figure(model: MethodResult, frequencies: Frequencies) -> go.Figure:
    columns = frequencies.ranking[: min(max(25, len(frequencies.selection) + 8), style.MOST_LABELS)]
    names = [model.design.names[column] for column in columns]
    title = "Selection frequency"
    if len(columns) < len(frequencies.ranking):
        title += f": the top {len(columns)} of {len(frequencies.ranking):,} ever selected"
    figure = style.canvas(title, "Share of resamples", "", style.ranked_height(len(columns)))
    is_kept = np.isin(columns, frequencies.selection)
    figure.add_bar(
        x=frequencies.shares[columns],
        y=np.arange(1, len(columns) + 1),
        orientation="h",
        marker={"color": np.where(is_kept, model.method.colour, style.faded(style.GREY, 0.45))},
        hovertext=[style.text(name) for name in names],
        hovertemplate="%{hovertext}: %{x:.0%}<extra></extra>",
    )
    figure.update_xaxes(range=[0, 1.08], tickformat=".0%")
    label = "your threshold" if model.is_own_choice else "threshold"
    style.mark_x(figure, frequencies.count_needed / frequencies.n_resamples, label)
    style.label_ranks(figure, names)
    return figure
