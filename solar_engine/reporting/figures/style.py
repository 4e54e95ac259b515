"""The colours, text handling and layout that all figures share."""

import html
import re
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from solar_engine.runtime.arrays import Floats
from solar_engine.wording import rounded

GREY = "#8A8F98"  # readable on white and on black
NEUTRAL = "#3D9BD1"  # for what belongs to no one method
MOST_LABELS = 60


def text(name: str, longest: int = 200) -> str:
    """A user's text, cut to length, with nothing left that Plotly would read as a tag."""
    if len(name) > longest:  # names often differ only at the end
        name = f"{name[: longest // 2]}…{name[-(longest // 2 - 1) :]}"
    return html.escape(name, quote=False)


def unmarked(marked: str) -> str:
    """The plain text of a string with Plotly's tags and escapes."""
    return html.unescape(re.sub(r"<[^>]*>", "", marked.replace("<br>", "\n")))


def muted(words: str) -> str:
    return f'<span style="fill-opacity:0.72">{words}</span>'


def small(words: str) -> str:
    return f'<span style="font-size:0.86em">{words}</span>'


def faded(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def canvas(title: str, x_title: str, y_title: str, height: int = 400) -> go.Figure:
    figure = go.Figure()
    figure.update_layout(
        title={"text": title, "font": {"size": 15}, "y": 1, "yanchor": "top", "pad": {"t": 8}},
        xaxis={"title": x_title, "automargin": True},
        yaxis={"title": y_title, "automargin": True},
        height=height,
        margin={"l": 10, "r": 10, "t": 64, "b": 10},
        showlegend=False,
    )
    return figure


def ranked_height(n_rows: int) -> int:
    """The height in pixels of a figure with this many ranked rows."""
    return max(380, 130 + 14 * n_rows) if n_rows <= MOST_LABELS else 560


def label_ranks(figure: go.Figure, names: Sequence[str]) -> None:
    """Label the y axis with ranked names, the first at the top; with numbers if there are many."""
    figure.update_yaxes(range=[len(names) + 0.7, 0.3], zeroline=False, showgrid=False)
    if len(names) <= MOST_LABELS:
        ticks = [text(name, 30) for name in names]
        figure.update_yaxes(tickvals=list(range(1, len(names) + 1)), ticktext=ticks)
    else:
        figure.update_yaxes(title="Rank (point at a mark for its name)")


def mark_x(figure: go.Figure, x: float, label: str, *, dash: str = "dash", row: int = 0) -> None:
    """Add a labelled vertical line. Labels in different values of `row` cannot collide."""
    figure.add_vline(x, line={"color": GREY, "dash": dash, "width": 1.5})
    figure.add_annotation(
        x=x, y=1, yref="paper", yanchor="bottom", yshift=13 * row, text=label, showarrow=False
    )


def add_band(figure: go.Figure, x: np.ndarray, low: Floats, high: Floats, colour: str) -> None:
    figure.add_scatter(
        x=np.append(x, x[::-1]),
        y=np.append(high, low[::-1]),
        mode="none",
        fill="toself",
        fillcolor=faded(colour, 0.2),
        hoverinfo="skip",
    )


def ratio_ticks(low: float, high: float) -> dict[str, object]:
    """The ticks of a logarithmic axis, on which a ratio and its inverse lie equally far from 1."""
    reach = max(high, 1) / min(low, 1)
    steps = [1.25, 1.5, 2] if reach < 3 else [2, 4, 8, 16] if reach < 40 else [10, 100, 1e3, 1e4]
    ticks = [*(1 / x for x in reversed(steps)), 1, *steps]
    return {
        "type": "log",
        "tickvals": ticks,
        "ticktext": [rounded(x, 3 if x > 1 else 2) for x in ticks],
    }


def add_legend(figure: go.Figure) -> None:
    figure.update_layout(showlegend=True, legend={"orientation": "h", "y": 1, "yanchor": "bottom"})


def label_ends(figure: go.Figure, x: float, ends: Floats, names: list[str], gap: float) -> None:
    """Name lines at their right ends, moving a name down when it would touch the one above."""
    height = np.inf
    for index in np.argsort(-ends):
        height = min(ends[index], height - gap)
        figure.add_annotation(
            x=x,
            y=ends[index],
            ax=16,
            ay=height,
            ayref="y",
            xanchor="left",
            text=text(names[index], 18),
            font={"size": 11},
            arrowcolor=GREY,
            arrowwidth=0.6,
        )
    figure.update_layout(margin={"r": 30 + 6 * min(18, max(map(len, names)))})
