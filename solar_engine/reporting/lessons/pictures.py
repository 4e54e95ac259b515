"""The main picture of each lesson, in type large enough for a lecture hall."""

from collections.abc import Callable

import pandas as pd
import plotly.graph_objects as go

from solar_engine.reporting.figures import style
from solar_engine.reporting.lessons.bars import DASHED, Panel, bars, colour_of
from solar_engine.reporting.lessons.steps import penalty_figure, ranking_figure
from solar_engine.reporting.lessons.studies import hundredths, plain_name, whole_percent
from solar_engine.simulation.studies import irrepresentable, sydney
from solar_engine.simulation.study import Settings

_LARGE = 21
# Each lesson's causal graph: where its nodes lie, and its arrows.
_GRAPHS = {
    "collider": ({"x1": (0, 1), "y": (2, 1), "x2": (1, 0)}, [("x1", "x2"), ("y", "x2")]),
    "confounder": (
        {"x1": (0, 1), "x2": (2, 1), "y": (0, 0), "x3": (2, 0)},
        [("x1", "y"), ("x2", "y"), ("x1", "x3"), ("x2", "x3")],
    ),
}


def lesson_figure(name: str, means: pd.DataFrame, settings: Settings) -> go.Figure:
    """Draw a lesson's main picture from the `means` of its `Study.run`."""
    figure = _PICTURES[name](means, settings)
    font = {"size": _LARGE}
    axis = {"tickfont": font, "title_font": font, "automargin": True}
    figure.update_xaxes(axis).update_yaxes(axis).update_annotations(font=font)
    height = max(380, 60 + 36 * means["method"].nunique()) if "method" in means else 380
    figure.update_layout(modebar_orientation="v")  # or it would cover a title
    return figure.update_layout(height=height, font=font, legend_font=font, title_font=font)


def has_error_bars(figure: go.Figure) -> bool:
    errors = (trace[key] for trace in figure.data for key in ("error_x", "error_y") if key in trace)
    return any(error.array is not None and any(error.array) for error in errors)


def graph_figure(name: str) -> go.Figure | None:
    """Draw a lesson's causal graph, if it has one."""
    if name not in _GRAPHS:
        return None
    places, arrows = _GRAPHS[name]
    figure = style.canvas("What causes what", "", "", height=300)
    figure.update_layout(title_font_size=_LARGE)
    x, y = zip(*places.values(), strict=True)
    marker = {"size": 58, "color": style.faded(style.NEUTRAL, 0.3)}
    figure.add_scatter(
        x=x, y=y, text=list(places), mode="markers+text", marker=marker, textfont_size=24
    )
    for cause, effect in arrows:
        (ax, ay), (to_x, to_y) = places[cause], places[effect]
        ends = {"x": to_x, "y": to_y, "ax": ax, "ay": ay, "axref": "x", "ayref": "y"}
        figure.add_annotation(
            **ends, arrowhead=2, arrowwidth=2, arrowcolor=style.GREY, standoff=31, startstandoff=31
        )
    return figure.update_xaxes(visible=False, range=[-0.6, 2.6]).update_yaxes(
        visible=False, range=[-0.3, 1.3]
    )


def _true_and_false(means: pd.DataFrame, settings: Settings) -> go.Figure:
    found = Panel("True variables found", "true")
    return bars(means, "method", found, Panel("False variables selected", "false"))


def _confounder(means: pd.DataFrame, settings: Settings) -> go.Figure:
    true = Panel("Keeps the true x2", "x2", whole_percent)
    return bars(means, "method", true, Panel("Keeps the false x3", "false", whole_percent))


def _collider(means: pd.DataFrame, settings: Settings) -> go.Figure:
    true = Panel("Keeps the true x1", "x1", whole_percent)
    return bars(means, "method", true, Panel("Share of the noise kept", "false", whole_percent))


def _rivals(means: pd.DataFrame, settings: Settings) -> go.Figure:
    title = "Data sets in which it is among the five best of its size"
    return bars(means, "model", Panel(title, "top_five", whole_percent))


def _overfitting(means: pd.DataFrame, settings: Settings) -> go.Figure:
    title = "Data sets in which at least one false variable passes the test"
    return bars(means, "test", Panel(title, "any_false", whole_percent, (0.05, "5%")))


def _cleaning(means: pd.DataFrame, settings: Settings) -> go.Figure:
    return bars(
        means[means["level"] == 0.05],
        "cleaning",
        Panel("True variables found", "sensitivity", whole_percent),
        Panel("False among those kept", "fdr", whole_percent, (0.05, "Aim: 5%")),
    )


def _controls(means: pd.DataFrame, settings: Settings) -> go.Figure:
    truth = (settings["effect"], f"Truth: {hundredths(settings['effect'])}")
    return bars(
        means,
        "controls",
        Panel("Average estimate of the effect", "estimate", hundredths, truth),
        Panel("Intervals that contain the truth", "coverage", whole_percent, (0.95, "Aim: 95%")),
    )


def _sydney(means: pd.DataFrame, settings: Settings) -> go.Figure:
    panels = (
        Panel(plain_name(model).replace(", ", ",<br>"), "false", rows=means["model"] == model)
        for model in sydney.MODELS
    )
    figure = bars(means, "method", *panels).update_layout(margin_t=70)
    return figure.update_xaxes(title="False variables selected")


def _irrepresentable(means: pd.DataFrame, settings: Settings) -> go.Figure:
    figure = style.canvas("Data sets in which the false x5 is selected", "Likeness of x5", "")
    for name, rows in means.groupby("method", sort=False):
        colour = colour_of(str(name))
        figure.add_scatter(
            x=rows["omega"],
            y=rows["x5"],
            name=name,
            line={"color": colour, "width": 5, "dash": "dot" if name == "Solar CV" else "solid"},
            marker_size=[22 if omega == settings["omega"] else 8 for omega in rows["omega"]],
            error_y={"array": 2 * rows["x5_se"].fillna(0), "color": colour, "thickness": 1.5},
        )
    figure.add_vline(
        irrepresentable.BREAKING_POINT,
        line=DASHED,
        annotation_text="The condition holds up to here ",
        annotation_position="top left",
    )
    figure.update_layout(showlegend=True, margin_t=44)
    return figure.update_yaxes(range=[-0.07, 1.07], tickformat=".0%", dtick=0.25)


_PICTURES: dict[str, Callable[[pd.DataFrame, Settings], go.Figure]] = {
    "sparsity": _true_and_false,
    "penalties": penalty_figure,
    "path-averaging": ranking_figure,
    "confounder": _confounder,
    "collider": _collider,
    "irrepresentable": _irrepresentable,
    "rival-models": _rivals,
    "overfitted-p-values": _overfitting,
    "cleaning": _cleaning,
    "choosing-controls": _controls,
    "sydney": _sydney,
    "playground": _true_and_false,
}
