"""Labelled bars in panels side by side, of which most lessons' pictures are made."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from solar_engine.analysis.registry import METHODS
from solar_engine.reporting.figures import style
from solar_engine.reporting.lessons.studies import plain_name, tenths, whole_percent

_VARIANTS = {
    "Solar + hold-out": "solar",
    "bsolar-3": "bsolar",
    "bsolar-5": "bsolar",
    "bsolar-10H": "bsolar",
    "bolasso-S": "bolasso",
    "bolasso-H": "bolasso",
    "Screening: the top two": "sis",
    "Adaptive ridge": "screen-and-clean",
}
_COLOURS = (
    {method.label: method.colour for method in METHODS.values()}
    | {label: METHODS[name].colour for label, name in _VARIANTS.items()}
    | dict.fromkeys(
        ("Data splitting", "Double selection", "I: x1, x2, x3, x4, x5, x6"), style.NEUTRAL
    )
)
_INK = "#6B7078"  # shows on any bar, and on a light or a dark page
_PALE = "#B9BDC4"
DASHED = {"color": style.GREY, "dash": "dash", "width": 2}


@dataclass(frozen=True)
class Panel:
    """One panel of bars: its title, the `column` of results that it shows, and their format."""

    title: str
    column: str
    written: Callable[[float], str] = tenths
    mark: tuple[float, str] | None = None  # a labelled line at what the value should be
    rows: pd.Series | None = None  # a mask, if the panel shows only some rows of the results


def colour_of(name: str, otherwise: str = style.GREY) -> str:
    """The colour of the method with this label. A method's variants share its colour."""
    return _COLOURS.get(name, otherwise)


def side_by_side(titles: Sequence[str], gap: float = 0.05) -> go.Figure:
    figure = make_subplots(
        1, len(titles), shared_yaxes=True, subplot_titles=titles, horizontal_spacing=gap
    )
    # The panels have their own titles. This one is for screen readers.
    words = "; ".join(" ".join(style.unmarked(title).split()) for title in titles)
    spoken = {"text": words, "font_color": "rgba(0,0,0,0)"}
    return figure.update_layout(
        showlegend=False, margin={"l": 10, "r": 10, "t": 44, "b": 10}, title=spoken
    )


def bars(means: pd.DataFrame, by: str, *panels: Panel) -> go.Figure:
    """Draw a bar for each value of `by` in each panel. Panels in the same unit share a scale."""
    figure = side_by_side([f"<b>{panel.title}</b>" for panel in panels])
    for place, panel in enumerate(panels, 1):
        rows = means if panel.rows is None else means[panel.rows]
        names, values = rows[by].map(plain_name), rows[panel.column]
        errors = 2 * rows[f"{panel.column}_se"].fillna(0)
        figure.add_bar(
            x=values,
            y=names,
            orientation="h",
            marker_color=[colour_of(name, _PALE) for name in rows[by]],
            error_x={"array": errors, "color": _INK, "thickness": 2},
            hoverinfo="x+y",
            row=1,
            col=place,
        )
        # A bar's own text would lie under its error bar.
        figure.add_scatter(
            x=(values + errors).clip(lower=0),
            y=names,
            text=[f" <b>{panel.written(value)}</b>" for value in values],
            mode="text",
            textposition="middle right",
            cliponaxis=False,
            hoverinfo="skip",
            row=1,
            col=place,
        )
        alike = [x.column for x in panels if x.written is panel.written]
        extent = _extent(means, alike, panel)
        figure.update_xaxes(range=extent, tickvals=[], zeroline=False, row=1, col=place)
        if panel.mark:
            value, label = panel.mark
            figure.add_vline(value, line=DASHED | {"color": _INK, "width": 3}, row=1, col=place)
            figure.update_xaxes(tickvals=[value], ticktext=[label], row=1, col=place)
    return figure.update_yaxes(range=[means[by].nunique() - 0.5, -0.5], automargin=True)


def _extent(means: pd.DataFrame, columns: list[str], panel: Panel) -> list[float]:
    """The range of a panel's axis, with room on the right for the bars' numbers."""
    values = means[columns].to_numpy()
    errors = 2 * means[[f"{name}_se" for name in columns]].fillna(0).to_numpy()
    # A scale that shrank with the values would make much of nothing.
    least = 1 if panel.written is whole_percent else max(0.5, panel.mark[0] if panel.mark else 0)
    low = 0 if values.min() >= 0 else (values - errors).min()
    high = max((values + errors).max(), least)
    return [low, high + 0.22 * (high - low)]
