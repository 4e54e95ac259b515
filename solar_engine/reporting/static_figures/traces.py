"""Drawing in Matplotlib the kinds of Plotly trace that reports use."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from solar_engine.reporting.figures.style import NEUTRAL
from solar_engine.reporting.static_figures.lettering import POINTS_A_PIXEL, text_and_font

_DASHES = {
    None: "-",
    "solid": "-",
    "dash": "--",
    "dot": ":",
    "dashdot": "-.",
    "longdash": (0, (8, 3)),
}
_SYMBOLS = {"circle": "o", "square": "s", "diamond": "D", "pentagon": "p", "hexagon": "h"}
_SYMBOLS |= {"triangle-up": "^", "triangle-down": "v"}


def draw_trace(axes: Axes, trace: Any, font_size: float) -> None:
    if trace.type == "heatmap":
        _heatmap(axes, trace, font_size)
        return
    y = np.asarray(trace.y)
    x = np.arange(len(y)) if trace.x is None else np.asarray(trace.x)
    label = trace.name if trace.name and trace.showlegend is not False else None
    if trace.type == "bar":
        line = trace.marker.line
        edges = {"edgecolor": colour_of(line.color or "none"), "linewidth": _each(line.width, y, 0)}
        faces = [colour_of(own) for own in _each(trace.marker.color, y, NEUTRAL)]
        axes.barh(y, x, trace.width or 0.8, color=faces, zorder=2, **edges)
        return
    if trace.fill:
        axes.fill(x, y, color=colour_of(trace.fillcolor), linewidth=0)
    if "lines" in trace.mode:
        axes.plot(
            x,
            y,
            alpha=trace.opacity,
            label=label,
            **line_style(trace.line),
            drawstyle="steps-post" if trace.line.shape == "hv" else None,
        )
    if "markers" in trace.mode:
        _markers(axes, trace, x, y, None if "lines" in trace.mode else label)
    if "text" in trace.mode:
        for place, text in zip(zip(x, y, strict=False), trace.text, strict=False):
            _write(axes, place, text, trace.textfont.size or font_size)


def colour_of(colour: str) -> tuple[float, float, float, float]:
    if not colour.startswith("rgba"):
        return to_rgba(colour)
    red, green, blue, opacity = map(float, re.findall(r"[\d.]+", colour))
    return red / 255, green / 255, blue / 255, opacity


def line_style(line: Any) -> dict[str, Any]:
    width = POINTS_A_PIXEL * (2 if line.width is None else line.width)
    return {"color": colour_of(line.color), "linewidth": width, "linestyle": _DASHES[line.dash]}


def _each(value: Any, like: np.ndarray, default: Any) -> np.ndarray:
    """One value for each point of `like`, from a Plotly option that may hold one for them all."""
    return np.broadcast_to(default if value is None else value, len(like))


def _markers(axes: Axes, trace: Any, x: np.ndarray, y: np.ndarray, label: str | None) -> None:
    marker = trace.marker
    colours = _each(marker.color, y, trace.line.color or NEUTRAL)
    symbols, sizes = _each(marker.symbol, y, "circle"), POINTS_A_PIXEL * _each(marker.size, y, 6)
    for symbol, colour in dict.fromkeys(zip(symbols.tolist(), colours.tolist(), strict=True)):
        own, ink = (symbols == symbol) & (colours == colour), colour_of(colour)
        is_open, shape = symbol.endswith("-open"), _SYMBOLS[symbol.removesuffix("-open")]
        axes.scatter(
            x[own],
            y[own],
            (sizes[own] * (0.8 if shape == "D" else 0.95)) ** 2,
            marker=shape,
            facecolors=["white" if is_open else (*ink[:3], ink[3] * (marker.opacity or 1))],
            edgecolors=[ink],
            linewidths=0.9 if is_open else 0,
            label=label,
            zorder=3,
        )
    for name, bars in (("xerr", trace.error_x), ("yerr", trace.error_y)):
        if bars.array is not None and len(y):
            reach = {name: np.maximum([bars.arrayminus, bars.array], 0)}
            axes.errorbar(x, y, fmt="none", color=colour_of(colours[0]), linewidth=1.2, **reach)


def _write(axes: Axes, place: tuple[Any, Any], text: str, size: float) -> None:
    """Write a text at a point. A bold name and the plain remark after it are drawn separately."""
    anchor: Any = "data"
    for part in filter(None, text.replace("</b> ", "</b>\N{NO-BREAK SPACE}").split("</b>")):
        words, look = text_and_font(part, size)
        anchor = axes.annotate(
            words, place, xycoords=anchor, va="center", annotation_clip=False, **look
        )
        place = (1, 0.5)


def _heatmap(axes: Axes, trace: Any, font_size: float) -> None:
    cells = np.asarray(trace.z, dtype=float)
    if not cells.size:
        return
    edges = (np.arange(count + 1) + 0.5 for count in reversed(cells.shape))
    axes.pcolormesh(*edges, cells, cmap="Blues", vmin=0, vmax=1.6 * (cells.max() or 1))
    for (row, column), value in np.ndenumerate(cells if trace.texttemplate else cells[:0]):
        words, look = text_and_font(f"{value:g}", 0.8 * font_size)
        axes.text(column + 1, row + 1, words, ha="center", va="center", **look)
