"""Redrawing a Plotly figure in Matplotlib: its axes, shapes, annotations and legend."""

import io
from typing import Any

import numpy as np
import plotly.graph_objects as go
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Transform, blended_transform_factory

from solar_engine.reporting.figures.style import GREY
from solar_engine.reporting.static_figures.lettering import INK, POINTS_A_PIXEL, text_and_font
from solar_engine.reporting.static_figures.traces import colour_of, draw_trace, line_style

_PIXELS_AN_INCH, _FONT_SIZE = 100, 12


def png_bytes(figure: go.Figure) -> bytes:
    static_figure(figure).savefig(buffer := io.BytesIO(), format="png", dpi=250, facecolor="white")
    return buffer.getvalue()


def static_figure(figure: go.Figure) -> Figure:
    """Redraw a Plotly figure as a Matplotlib figure of the same size."""
    layout = figure.layout
    size, is_placed = layout.font.size or _FONT_SIZE, layout.margin.autoexpand is False
    inches = layout.width / _PIXELS_AN_INCH, layout.height / _PIXELS_AN_INCH
    drawing = Figure(inches, layout=None if is_placed else "constrained")
    paper, panels = _panels(drawing, layout) if is_placed else _one_panel(drawing)
    for trace in figure.data:
        draw_trace(panels[trace.xaxis or "x"], trace, size)
    for name, axes in panels.items():
        _set_axis(axes.xaxis, layout[f"xaxis{name[1:]}"], size)
        _set_axis(axes.yaxis, layout.yaxis, size)

    def space(item: Any) -> tuple[Axes, Transform]:
        """The panel and the coordinate system in which a shape or an annotation is placed."""
        axes = panels.get(item.xref or "x", paper)
        x, y = (
            axes.transAxes if reference == "paper" or " " in (reference or "") else axes.transData
            for reference in (item.xref, item.yref)
        )
        return axes, blended_transform_factory(x, y)

    for shape in layout.shapes:
        _draw_shape(shape, *space(shape))
    for note in layout.annotations:
        _annotate(note, *space(note), size)
    if layout.showlegend or is_placed:
        _add_legend(drawing, panels["x"], size, is_below=is_placed)
    return drawing


def _one_panel(drawing: Figure) -> tuple[Axes, dict[str, Axes]]:
    axes = drawing.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_color(GREY)
    return axes, {"x": axes}


def _panels(drawing: Figure, layout: Any) -> tuple[Axes, dict[str, Axes]]:
    """Add panels side by side, within the layout's fixed margins.

    Returns an invisible panel across them all, and the panels by the names of their x axes.
    """
    bottom = layout.margin.b / layout.height
    height = 1 - bottom - layout.margin.t / layout.height
    paper = drawing.add_axes((0, bottom, 1, height), ylim=layout.yaxis.range)
    paper.set_axis_off()
    domains = {f"x{x[5:]}": layout[x].domain for x in layout if x.startswith("xaxis")}
    return paper, {
        name: drawing.add_axes(
            (left, bottom, right - left, height), frameon=False, zorder=-left + 2
        )
        for name, (left, right) in domains.items()
    }


def _set_axis(axis: Axis, given: Any, size: float) -> None:
    axes, name = axis.axes, axis.axis_name
    if given.visible is False or given.showticklabels is False:
        axis.set_visible(False)
    if given.type == "log":
        axes.set(**{f"{name}scale": "log"})
        axis.set_minor_locator(ticker.NullLocator())
    low, high = given.range or axis.get_view_interval()
    size = given.tickfont.size or size
    _, look = text_and_font("", size)
    axis.set_tick_params(
        labelsize=look["fontproperties"].get_size(), labelcolor=INK, color=GREY, length=2
    )
    if given.tickvals is not None:
        labels = [text_and_font(str(text), size) for text in given.ticktext]
        axis.set_ticks(np.asarray(given.tickvals, dtype=float), [words for words, _ in labels])
        slant = {"rotation": -given.tickangle, "ha": "right"} if given.tickangle else {}
        for tick, (_, own) in zip(axis.get_ticklabels(), labels, strict=False):
            tick.set(**own, **slant)
    elif isinstance(locator := axis.get_major_locator(), dates.DateLocator):
        axis.set_major_formatter(dates.ConciseDateFormatter(locator))
    elif "%" in (given.tickformat or ""):
        axis.set_major_formatter(lambda value, _: f"{100 * value:.6g}%")
    else:
        axis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10], integer=given.dtick == 1))
        axis.set_major_formatter(lambda value, _: f"{value:z,.9g}".replace("-", "\N{MINUS SIGN}"))
    if low != high:
        axes.set(**{f"{name}lim": (high, low) if given.autorange == "reversed" else (low, high)})
    words, look = text_and_font(given.title.text or "", size)
    axis.set_label_text(words, **look)
    if given.showgrid is not False and axis.get_visible():
        axis.grid(color="#E8EAED", linewidth=0.5)
        axes.set_axisbelow(True)


def _draw_shape(shape: Any, axes: Axes, transform: Transform) -> None:
    if shape.type == "line":
        ends = [shape.x0, shape.x1], [shape.y0, shape.y1]
        axes.add_artist(Line2D(*ends, transform=transform, **line_style(shape.line)))
    else:
        box = (shape.x0, shape.y0), shape.x1 - shape.x0, shape.y1 - shape.y0
        look = {"color": colour_of(shape.fillcolor), "linewidth": 0, "zorder": 0}
        axes.add_artist(Rectangle(*box, transform=transform, **look))


def _annotate(note: Any, axes: Axes, transform: Transform, size: float) -> None:
    words, look = text_and_font(note.text, note.font.size or size)
    look |= {"ha": note.xanchor or "center", "va": note.yanchor or "center"}
    if note.showarrow is False:
        look |= {"xytext": (0, POINTS_A_PIXEL * (note.yshift or 0)), "textcoords": "offset points"}
    else:  # the name of a line, beside its end
        look |= {
            "xytext": (POINTS_A_PIXEL * note.ax, note.ay),
            "textcoords": ("offset points", "data"),
        }
        look["arrowprops"] = {
            "arrowstyle": "-",
            "color": GREY,
            "linewidth": 0.4,
            "relpos": (0, 0.5),
        }
    axes.annotate(words, (note.x, note.y), xycoords=transform, annotation_clip=False, **look)


def _add_legend(drawing: Figure, axes: Axes, size: float, *, is_below: bool) -> None:
    handles, names = axes.get_legend_handles_labels()
    if not names:
        return
    labels = [text_and_font(name, size) for name in names]
    room = _PIXELS_AN_INCH * drawing.get_figwidth()
    widths = [30 + 0.52 * size * len(words) for words, _ in labels]
    legend = drawing.legend(
        handles,
        [words for words, _ in labels],
        loc="lower left" if is_below else "outside upper left",
        ncols=len(names) if sum(widths) <= room else max(int(room // max(widths)), 1),
        frameon=False,
        prop=labels[0][1]["fontproperties"],
        borderaxespad=0,
        columnspacing=1,
        handletextpad=0.3,
    )
    for text, (_, look) in zip(legend.get_texts(), labels, strict=True):
        text.set(**look)
