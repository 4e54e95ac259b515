"""The main picture of each lesson, large enough for the back row."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.registry import METHODS
from solar_engine.reporting import formats
from solar_engine.reporting.figures import style
from solar_engine.simulation.studies import path_averaging, penalties
from solar_engine.simulation.study import Settings

_COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"]
_BY_LABEL = {method.label: method.colour for method in METHODS.values()}
_TRUE_AND_FALSE = {"true": "True variables", "false": "False variables"}
# Each lesson's causal graph: where its nodes lie, and its arrows.
_GRAPHS = {
    "collider": ({"x1": (0, 1), "y": (2, 1), "x2": (1, 0)}, [("x1", "x2"), ("y", "x2")]),
    "confounder": (
        {"x1": (0, 1), "x2": (2, 1), "y": (0, 0), "x3": (2, 0)},
        [("x1", "y"), ("x2", "y"), ("x1", "x3"), ("x2", "x3")],
    ),
}


def lesson_figure(
    name: str, means: pd.DataFrame, detail: pd.DataFrame | None, settings: Settings
) -> go.Figure:
    """`means` is what a study's `run` gives."""
    pictures: dict[str, Callable[[], go.Figure]] = {
        "path-averaging": lambda: _path_step(means, path_averaging.STEPS.index(settings["step"])),
        "overfitted-p-values": lambda: _overfitting(means),
        "collider": lambda: _shares(
            means,
            "method",
            {"x1": "x1 (true)", "x2": "x2 (true)", "false": "Each false variable"},
            "Chance of being kept",
        ),
        "confounder": lambda: _shares(
            means,
            "method",
            {"x1": "x1 (true)", "x2": "x2 (true)", "false": "x3 (false)"},
            "Chance of being kept",
        ),
        "irrepresentable": lambda: _mimic(means, settings["omega"]),
        "penalties": lambda: _penalties(means, detail, penalties.VIEWS.index(settings["view"])),
        "cleaning": lambda: _cleaning(means),
        "rival-models": lambda: _shares(
            means,
            "model",
            {"best": "The best of its size", "top_five": "In the top five"},
            "Share of data sets",
        ),
        "sydney": lambda: _bars(means, ["model", "method"], _TRUE_AND_FALSE, "Variables selected"),
    }
    figure = pictures.get(
        name, lambda: _bars(means, ["method"], _TRUE_AND_FALSE, "Variables selected")
    )()
    axis = {"tickfont": {"size": 16}, "title_font": {"size": 17}}
    figure.update_xaxes(axis).update_yaxes(axis)
    return figure.update_layout(height=440, font_size=16, legend_font_size=16, title_font_size=18)


def graph_figure(name: str) -> go.Figure | None:
    if name not in _GRAPHS:
        return None
    places, arrows = _GRAPHS[name]
    figure = style.canvas("What causes what", "", "", height=300)
    x, y = zip(*places.values(), strict=True)
    marker = {"size": 52, "color": style.faded(style.NEUTRAL, 0.3)}
    figure.add_scatter(
        x=x, y=y, text=list(places), mode="markers+text", marker=marker, textfont_size=20
    )
    for cause, effect in arrows:
        (ax, ay), (to_x, to_y) = places[cause], places[effect]
        ends = {"x": to_x, "y": to_y, "ax": ax, "ay": ay, "axref": "x", "ayref": "y"}
        figure.add_annotation(
            **ends, arrowhead=2, arrowwidth=2, arrowcolor=style.GREY, standoff=28, startstandoff=28
        )
    return figure.update_xaxes(visible=False, range=[-0.6, 2.6]).update_yaxes(
        visible=False, range=[-0.3, 1.3]
    )


def _errors(means: pd.DataFrame, name: str) -> dict[str, object]:
    return {"array": 2 * means[f"{name}_se"].fillna(0), "color": style.GREY, "thickness": 1.5}


def _bars(means: pd.DataFrame, by: list[str], series: Mapping[str, str], title: str) -> go.Figure:
    figure = style.canvas(title, "", "")
    x = means[by[0]] if len(by) == 1 else [means[name].tolist() for name in by]
    if "seconds" in means:
        x = means[by[0]] + "<br>" + means["seconds"].map(formats.duration)
        figure.update_xaxes(title="With the time of one fit")
    for (name, label), colour in zip(series.items(), _COLOURS, strict=False):
        colour = "#D55E00" if "false" in name else "#56B4E9" if colour == _COLOURS[1] else colour
        figure.add_bar(
            x=x, y=means[name], name=label, marker_color=colour, error_y=_errors(means, name)
        )
    style.add_legend(figure)
    return figure.update_layout(showlegend=len(series) > 1)


def _shares(means: pd.DataFrame, by: str, series: Mapping[str, str], title: str) -> go.Figure:
    return _bars(means, [by], series, title).update_yaxes(range=[0, 1.05], tickformat=".0%")


def _overfitting(means: pd.DataFrame) -> go.Figure:
    figure = _shares(
        means, "test", {"any_false": ""}, "Data sets in which a false variable passes at 5%"
    )
    return figure.add_hline(0.05, line={"color": style.GREY, "dash": "dash"}, annotation_text="5%")


def _lines(table: pd.DataFrame, by: str, x: str, y: str, titles: tuple[str, str, str]) -> go.Figure:
    figure = style.canvas(*titles)
    for (name, rows), colour in zip(table.groupby(by, sort=False), _COLOURS, strict=False):
        known = _BY_LABEL[name] if set(table[by]) <= set(_BY_LABEL) else colour
        figure.add_scatter(
            x=rows[x], y=rows[y], name=name, mode="lines", line={"color": known, "width": 3}
        )
        if f"{y}_se" in rows:
            figure.data[-1].update(mode="lines+markers", error_y=_errors(rows, y))
    style.add_legend(figure)
    return figure


def _mimic(means: pd.DataFrame, omega: float) -> go.Figure:
    condition = means.loc[means["omega"] == omega, "condition"].iloc[0]
    exact = 2 * omega / np.sqrt(1 + omega**2)
    title = f"At omega = {omega:g} the condition is {exact:.2f} ({condition:.2f} in these samples)"
    figure = _lines(
        means, "method", "omega", "x5", (title, "Omega", "Chance of selecting the false x5")
    )
    figure.add_vline(omega, line={"color": style.GREY, "dash": "dash"})
    return figure.update_yaxes(range=[-0.03, 1.05], tickformat=".0%")


def _cleaning(means: pd.DataFrame) -> go.Figure:
    titles = (
        "True variables found, against the price in false ones",
        "False discovery rate",
        "Sensitivity",
    )
    figure = _lines(means, "cleaning", "fdr", "sensitivity", titles)
    figure.update_traces(marker_size=np.where(means["level"].unique() == 0.05, 16, 6))
    figure.add_vline(0.05, line={"color": style.GREY, "dash": "dash"})
    return figure.update_xaxes(tickformat=".0%").update_yaxes(tickformat=".0%", rangemode="tozero")


def _penalties(means: pd.DataFrame, rules: pd.DataFrame | None, view: int) -> go.Figure:
    if view == 2 or rules is None:
        errors = means.melt("size", ["training", "test"], "rows").replace(
            {"training": "On the fitted rows", "test": "On new rows"}
        )
        return _lines(
            errors,
            "rows",
            "size",
            "value",
            (
                "Five of 40 variables matter, with 60 rows",
                "Variables in the model",
                "Mean squared error",
            ),
        )
    if view == 1:
        figure = _lines(
            rules, "penalty", "z", "cost", ("The price of a coefficient", "Coefficient", "Penalty")
        )
        return figure.update_yaxes(range=[0, 5])
    return _lines(
        rules,
        "penalty",
        "z",
        "estimate",
        ("What becomes of an estimate", "Least-squares estimate", "Penalised estimate"),
    )


def _path_step(means: pd.DataFrame, step: int) -> go.Figure:
    if step < 2:
        value, title = [
            ("stage", "When each variable enters"),
            ("score", "An earlier entry scores more"),
        ][step]
        table = means.pivot_table(value, "subsample", "variable").sort_index(
            axis=1, key=lambda x: x.str[1:].astype(int)
        )
        figure = style.canvas(title, "", "Subsample")
        figure.add_heatmap(
            z=table.to_numpy(),
            x=table.columns,
            y=table.index,
            colorscale="Blues",
            reversescale=step == 0,
            showscale=False,
            texttemplate=["%{z:.0f}", "%{z:.2f}"][step],
            textfont_size=18,
        )
        return figure.update_yaxes(autorange="reversed", dtick=1)
    ranked = means.groupby("variable", sort=False).first()
    if step == 2:
        figure = style.canvas(
            "The average score ranks the variables (dots are subsamples)", "", "Score"
        )
        figure.add_bar(x=ranked.index, y=ranked["average"], marker_color=_BY_LABEL["Solar"])
        return figure.add_scatter(
            x=means["variable"], y=means["score"], mode="markers", marker_color=style.GREY
        )
    figure = style.canvas(
        "Keep the ranking as far as the lowest error",
        "The last variable kept",
        "Error on held-out rows",
    )
    marker = {"size": 16, "color": np.where(ranked["selected"], _BY_LABEL["Solar"], style.GREY)}
    figure.add_scatter(
        x=ranked.index,
        y=ranked["error_if_cut_here"],
        connectgaps=True,
        marker=marker,
        line_color=style.GREY,
    )
    return figure.add_vline(
        ranked["selected"].sum() - 0.5, line={"color": _BY_LABEL["Solar"], "dash": "dash"}
    )
