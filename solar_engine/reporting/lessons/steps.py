"""The pictures of how a method works: the penalties, and solar's ranking."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.reporting.figures import style
from solar_engine.reporting.lessons.bars import DASHED, colour_of, side_by_side
from solar_engine.reporting.lessons.studies import plain_name
from solar_engine.simulation.studies import path_averaging, penalties
from solar_engine.simulation.study import Settings


def penalty_figure(means: pd.DataFrame, settings: Settings) -> go.Figure:
    view = penalties.VIEWS.index(settings["view"])
    if view == 2:
        return _training_and_test_errors(means)
    rules = dict(list(penalties.rules(settings["strength"]).groupby("penalty")))
    names = ["Lasso", "Ridge", "Elastic net", "SCAD", "Bridge (power ½)", "Hard"]
    figure = side_by_side([f"<b>{plain_name(name)}</b>" for name in names], 0.025)
    column, x_title, y_title = [
        (
            "estimate",
            "Estimate before the penalty (shaded: what the penalty takes away)",
            "Estimate after it",
        ),
        ("cost", "Coefficient", "Its penalty"),
    ][view]
    for place, name in enumerate(names, 1):
        rule, line = rules[name], {"color": colour_of(name), "width": 5}
        if view == 0:
            rule = rule[rule["z"] >= 0]  # the other half mirrors it
            figure.add_scatter(x=[0, 5], y=[0, 5], mode="lines", line=DASHED, row=1, col=place)
        figure.add_scatter(x=rule["z"], y=rule[column], name=name, line=line, row=1, col=place)
        if view == 0:
            figure.data[-1].update(fill="tonexty", fillcolor=style.faded(colour_of(name), 0.25))
    figure.add_annotation(
        text=x_title, x=0.5, y=0, xref="paper", yref="paper", yshift=-66, showarrow=False
    )
    figure.update_yaxes(range=[-0.15, 5]).update_xaxes(dtick=[2, 4][view])
    return figure.update_layout(yaxis_title=y_title, margin_b=70)


def _training_and_test_errors(means: pd.DataFrame) -> go.Figure:
    figure = style.canvas(
        "Five of 40 variables matter, with 60 rows", "Variables in the model", "Mean squared error"
    )
    for column, name, colour in [
        ("test", "On new rows", style.NEUTRAL),
        ("training", "On the fitted rows", style.GREY),
    ]:
        line = {"color": colour, "width": 5}
        figure.add_scatter(x=means["size"], y=means[column], name=name, line=line)
    style.add_legend(figure)
    return figure


def ranking_figure(means: pd.DataFrame, settings: Settings) -> go.Figure:
    step, solar = path_averaging.STEPS.index(settings["step"]), colour_of("Solar")
    true = {name: f"<b>{name}<br>true</b>" for name in path_averaging.TRUE_VARIABLES}
    means = means.replace({"variable": true})
    ranked = means.groupby("variable", sort=False).first()
    if step < 2:
        return _by_subsample(means, ranked.index, is_order=step == 0)
    if step == 2:
        figure = style.canvas("The average ranks the variables (dots are subsamples)", "", "Points")
        figure.add_bar(x=ranked.index, y=ranked["average"], marker_color=solar)
        dots = {"color": style.GREY, "size": 10}
        return figure.add_scatter(
            x=means["variable"], y=means["score"], mode="markers", marker=dots
        )
    figure = style.canvas(
        "Keep the ranking as far as the lowest error", "The last variable kept", "Held-out error"
    )
    figure.add_scatter(
        x=ranked.index,
        y=ranked["error_if_cut_here"],
        connectgaps=True,
        marker={"size": 20, "color": np.where(ranked["selected"], solar, style.GREY)},
        line_color=style.GREY,
    )
    return figure.add_vline(ranked["selected"].sum() - 0.5, line=DASHED | {"color": solar})


def _by_subsample(means: pd.DataFrame, ranking: pd.Index, *, is_order: bool) -> go.Figure:
    title = "When each variable enters" if is_order else "An earlier entry gets more points"
    table = means.pivot_table("stage" if is_order else "score", "subsample", "variable")[ranking]
    figure = style.canvas(title, "", "Subsample")
    figure.add_heatmap(
        z=table.to_numpy(),
        x=table.columns,
        y=table.index,
        colorscale=["#FFFFFF", "#FDF3DC", colour_of("Solar")],
        reversescale=is_order,
        showscale=False,
        texttemplate="%{z:.0f}" if is_order else "%{z:.2f}",
        textfont={"size": 22 if len(table) < 8 else 17, "color": "#000000"},
    )
    return figure.update_yaxes(autorange="reversed", dtick=1)
