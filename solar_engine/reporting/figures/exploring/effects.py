"""A column's effect in the response's own units: a curve, or a ranking of levels."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.exploring.curves import EffectCurve, effect_curve
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.levels import ranked_levels
from solar_engine.columns import moment_of
from solar_engine.reporting.exploring.units import axis_title, effect_words, value_words
from solar_engine.reporting.figures import style
from solar_engine.runtime.arrays import Floats
from solar_engine.wording import counted

_HEIGHT, _FEW_LEVELS = 250, 8
_VARIANTS = [
    ("#D9822B", "dash"),
    ("#2E9E6B", "dot"),
    ("#A56CC1", "dashdot"),
    ("#D1536B", "longdash"),
]


def effect_figures(decomposition: Decomposition, names: list[str]) -> list[go.Figure]:
    """Draw each named column's effect. Curves share their y axis, so a small effect looks small."""
    columns = decomposition.design.columns
    curves = {x: effect_curve(decomposition, x) for x in names if columns[x].kind != "category"}
    reach = _y_range(decomposition, curves.values()) if curves else None
    return [
        _curve_figure(decomposition, curves[name]).update_yaxes(range=reach)
        if name in curves
        else level_figure(
            decomposition, name, ranked_levels(decomposition, name), _FEW_LEVELS, _HEIGHT
        )
        for name in names
    ]


def level_figure(
    decomposition: Decomposition,
    name: str,
    levels: pd.DataFrame,
    most: int,
    height: int | None = None,
) -> go.Figure:
    """Draw a category's levels, ranked by effect, with their intervals.

    Beyond `most` levels, those with the same effect are merged; then only the two ends are kept.
    """
    title = style.text(name, 30)
    shown = _merged(levels) if len(levels) > most else levels
    if is_cut := len(shown) > most:
        title += f": both ends of {len(levels):,} levels"
        shown = pd.concat([shown[: most // 2], shown[-(most // 2) :]])
    figure = _small_canvas(title, height or max(130 + 19 * len(shown), _HEIGHT))
    middle, lower, upper = (
        _response(decomposition, shown[x]) for x in ("effect", "lower", "upper")
    )
    ranks = np.arange(len(shown)) + 0.6 * is_cut * (np.arange(len(shown)) >= most // 2)
    figure.add_scatter(  # not error bars: a penalised effect may lie outside its interval
        x=np.column_stack([lower, upper, np.full(len(shown), np.nan)]).ravel(),
        y=np.repeat(ranks, 3),
        mode="lines",
        line={"color": style.NEUTRAL, "width": 2},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=middle,
        y=ranks,
        mode="markers",
        marker={
            "color": style.NEUTRAL,
            "size": 8,
            "symbol": np.where(shown["is_alone"], "circle", "circle-open"),
        },
        text=[
            f"{style.text(str(level))}: {effect_words(decomposition, effect)}, "
            f"{counted(rows, 'row')}"
            for level, effect, rows in zip(shown.index, shown["effect"], shown["rows"], strict=True)
        ],
        hovertemplate="%{text}<extra></extra>",
    )
    typical = float(decomposition.scale.response(decomposition.baseline))
    dotted = {"color": style.GREY, "width": 1, "dash": "dot"}
    figure.add_shape(type="line", x0=typical, x1=typical, y0=0, y1=1, yref="paper", line=dotted)
    labels = [style.text(str(level), 26) for level in shown.index]
    figure.update_yaxes(
        tickvals=ranks, ticktext=labels, range=[ranks[-1] + 0.6, -0.6], showgrid=False
    )
    return figure.update_xaxes(title_text=style.text(axis_title(decomposition), 30), showgrid=True)


def _curve_figure(decomposition: Decomposition, curve: EffectCurve) -> go.Figure:
    column, line, dots = decomposition.design.columns[curve.name], curve.line, curve.dots
    figure = _small_canvas(style.text(curve.name, 40), _HEIGHT)

    def along(table: pd.DataFrame) -> np.ndarray:
        values = table.index.to_numpy()
        return np.array([moment_of(x) for x in values]) if column.kind == "date" else values

    is_binned = dots["rows"].max() > 1
    figure.add_scatter(
        x=along(dots),
        y=_response(decomposition, dots["effect"]),
        mode="markers",
        marker={
            "color": style.GREY,
            "size": 4 + 7 * np.sqrt(dots["rows"] / dots["rows"].max()) if is_binned else 4,
            "opacity": 0.8 if is_binned else 0.45,
            "line": {"width": 0},
        },
        text=[counted(rows, "row") for rows in dots["rows"]],
        hovertemplate="%{x}: %{y:,.4~r} (%{text})<extra></extra>",
    )
    known = line.dropna()
    lower, upper = (_response(decomposition, known[x]) for x in ("lower", "upper"))
    style.add_band(figure, along(known), lower, upper, style.NEUTRAL)
    figure.add_scatter(
        x=along(line),
        y=_response(decomposition, line["effect"]),
        mode="lines",
        line={"color": style.NEUTRAL, "width": 2.5},
        hovertemplate="%{x}: %{y:,.4~r}<extra></extra>",
    )
    figure.update_traces(showlegend=False)
    for (value, effects), (colour, dash) in zip(curve.variants.items(), _VARIANTS, strict=False):
        partner = decomposition.design.columns[decomposition.partners(curve.name)[0]]
        label = value if isinstance(value, str) else value_words(partner, value)
        figure.add_scatter(
            x=along(line),
            y=_response(decomposition, effects),
            mode="lines",
            line={"color": colour, "width": 1.5, "dash": dash},
            name=style.text(label if partner.levels else f"{partner.name} {label}", 22),
            hoverinfo="name",
        )
        figure.update_layout(showlegend=True, legend={"font": {"size": 11}})
    if curve.n_beyond:
        beyond = f"{counted(curve.n_beyond, 'row lies', 'rows lie')} further out"
        is_capped = decomposition.design.encoding.term_of(curve.name).learnt.is_capped
        figure.update_xaxes(title_text=f"{beyond}, where it is capped" if is_capped else beyond)
    figure.update_xaxes(exponentformat="none", hoverformat="" if column.kind == "date" else ".5~r")
    return figure.update_yaxes(title_text=style.text(axis_title(decomposition), 24))


def _small_canvas(title: str, height: int) -> go.Figure:
    axis = {"zeroline": False, "title": {"font": {"size": 12}, "standoff": 6}}
    figure = style.canvas(title, "", "", height)
    return figure.update_layout(margin={"t": 32}, xaxis=axis, yaxis=axis)


def _y_range(decomposition: Decomposition, curves: Iterable[EffectCurve]) -> list[float]:
    """A range of the response that holds every curve, and all but the most extreme dots."""
    ends: list[float] = []
    for curve in curves:
        dots = np.repeat(curve.dots["effect"], curve.dots["rows"])
        ends += [*np.quantile(dots, [0.005, 0.995]), *curve.line["effect"]]
        ends += [height for variant in curve.variants.values() for height in variant]
    low, high = _response(decomposition, np.array([min(ends), max(ends)]))
    return [low - 0.06 * (high - low), high + 0.06 * (high - low)]


def _merged(levels: pd.DataFrame) -> pd.DataFrame:
    """The ranked levels, with those that share a rank merged into one row."""
    alike = levels.groupby("rank")
    merged = levels.assign(rows=alike["rows"].transform("sum"))
    sizes = alike["rows"].transform("size")
    merged.index = [x if n == 1 else f"{x} + {n - 1:,} more" for x, n in sizes.items()]
    return merged.drop_duplicates("rank")


def _response(decomposition: Decomposition, effects: pd.Series | Floats) -> Floats:
    return decomposition.scale.response(decomposition.baseline + np.asarray(effects))
