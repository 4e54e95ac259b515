"""The answer in one figure: a row for each term, and every view side by side."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.explaining.effects import level_name
from solar_engine.analysis.explaining.ranking import ranked
from solar_engine.analysis.explaining.rows import Row
from solar_engine.reporting.figures import style
from solar_engine.reporting.figures.panels import Lines, Panel, Trace, marker, panels
from solar_engine.reporting.overview import Overview
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.wording import capital, counted

TITLE = "The variables, most important first"
_TOP_MARGIN, _BOTTOM_MARGIN, _LEGEND_LINE = 42, 24, 22
_GAP = 0.02  # between panels, of the figure's width
_SPACE = "\N{NO-BREAK SPACE}"


def overview_figure(overview: Overview, *, is_narrow: bool, can_unfold: bool = False) -> go.Figure:
    """Draw the overview. The narrow layout, for 680 to 1,030 pixels, puts effects under names."""
    lines, remarks = _lines(overview)
    count = len(lines) + len(remarks)
    row_height = 32 if is_narrow else min(max(480 // count, 24), 34)
    if not overview.has_effects:
        row_height = 19
    views = [
        *_words(overview, lines, remarks, is_narrow, can_unfold),
        *panels(overview, lines, is_narrow=is_narrow),
    ]
    traces = list(_legend(overview))
    below = _BOTTOM_MARGIN + _legend_height([x["name"] for x in traces], is_narrow)
    layout: dict[str, Any] = {
        "meta": TITLE,
        "height": _TOP_MARGIN + row_height * count + below,
        "margin": {"l": 0, "r": 0, "t": _TOP_MARGIN, "b": below, "autoexpand": False},
        "font": {"size": 12 if is_narrow else 14},
        "yaxis": {"range": [count - 0.5, -0.5], "visible": False, "fixedrange": True},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": -_BOTTOM_MARGIN / (row_height * count),
            "yanchor": "top",
            "font": {"size": 12 if is_narrow else 13},
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "barmode": "overlay",
        "hovermode": "closest",
        "dragmode": False,
        "shapes": [_stripe(place) for place in range(0, count, 2)],
        "annotations": [],
    }
    unit, left = (1 - _GAP * (len(views) - 1)) / sum(view.width for view in views), 0.0
    for number, view in enumerate(views, 1):
        suffix, right = str(number) if number > 1 else "", min(left + unit * view.width, 1.0)
        layout[f"xaxis{suffix}"] = view.axis | {
            "domain": [left, right],
            "anchor": "y",
            "fixedrange": True,
            "showgrid": False,
            "zeroline": False,
            "tickangle": 0,
            "tickfont": {"size": 11},
        }
        layout["annotations"] += _headings(view, left)
        whole = {"xref": f"x{suffix}", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        layout["shapes"] += [x | whole | {"line": {"width": 0}} for x in view.shapes]
        traces += [{"xaxis": f"x{suffix}", "showlegend": False} | x for x in view.traces]
        left = right + _GAP
    return go.Figure(traces, layout)


def _lines(overview: Overview) -> tuple[dict[int, Row], dict[int, str]]:
    """The rows to draw, and the remarks on rows that are left out, each by its line number."""
    entries: list[Row | str] = []
    terms = overview.terms
    for row in terms:
        entries += [row, *(levels := overview.levels(row))]
        if 0 < len(levels) < len(row.span):
            entries.append(f"{_SPACE * 4}and {counted(len(row.span) - len(levels), 'more level')}")
    if n_others := len(ranked(overview.table)) - len(terms):
        n_chosen = len(np.setdiff1d(overview.chosen, [row.number for row in terms]))
        chosen = f"some method chose {n_chosen:,}" if n_chosen else "no method chose any"
        entries.append(f"and {n_others:,} more, of which {chosen}")
    return (
        {place: x for place, x in enumerate(entries) if isinstance(x, Row)},
        {place: x for place, x in enumerate(entries) if isinstance(x, str)},
    )


def _words(
    overview: Overview, lines: Lines, remarks: dict[int, str], is_narrow: bool, can_unfold: bool
) -> Iterator[Panel]:
    """The panels of text: the names, and in the wide layout the effects beside them."""
    lead, rows = overview.lead, list(lines.values())
    effects, points, duplicates = (
        overview.table.values(name, lead, rows).tolist()
        for name in ("effect", "points", "near_duplicate")
    )
    names = [_name(overview, *pair) for pair in zip(rows, duplicates, strict=True)]
    shown = [style.text(x, 30) or style.muted(f"not in {lead.label}") for x in effects]
    effects = [f"{x} ({y} points)" if y else x for x, y in zip(effects, points, strict=True)]
    if is_narrow and overview.has_effects:
        shown = [f"{x} ({y} points)" if y else x for x, y in zip(shown, points, strict=True)]
        names = [
            f"{name}<br>{_SPACE * 4 if row.is_level else ''}{effect}"
            for row, name, effect in zip(rows, names, shown, strict=True)
        ]
    text: Trace = {"mode": "text", "textposition": "middle right", "hoverinfo": "text"}
    text |= {"x": [0] * len(rows), "y": list(lines), "cliponaxis": False}
    about = [_hover_text(*own) for own in zip(rows, effects, duplicates, strict=True)]
    traces: list[Trace] = [text | {"text": names, "hovertext": about}]
    if remarks:
        words = [style.muted(remark) for remark in remarks.values()]
        traces.append(text | {"y": list(remarks), "text": words, "hoverinfo": "skip"})
    if can_unfold:
        traces.append(_handles(overview, lines))
    axis = {"range": [-0.1 if can_unfold else -0.02, 1], "showticklabels": False}
    title, of, direction = _effect_heading(lead.design)
    if not overview.has_effects:
        yield Panel("Variable", "most important first", 2.3, axis, traces)
        return
    if is_narrow and direction:
        yield Panel(f"{title} {of}", direction, 3.0, axis, traces)
        return
    if is_narrow:
        yield Panel("Variable", f"and its effect {of}", 2.3, axis, traces)
        return
    yield Panel("Variable", "most important first", 1.35, axis, traces)
    axis, text = axis | {"range": [0, 1]}, text | {"hovertext": about}
    subtitle, width = (f"{of}; {direction}", 1.5) if direction else (of, 1.05)
    if any(points):  # their signs give the direction
        subtitle, width = of, 1.35
    yield Panel(title, subtitle, width, axis, [text | {"text": shown}])
    if any(points):
        yield Panel("Chance", "% points", 0.5, axis, [text | {"text": points}])


def _effect_heading(design: Design) -> tuple[str, str, str]:
    """The heading over the effects: what they are, what they are of, and which way they point."""
    family, name = design.family, design.event or design.plan.choices.target
    if not family.ratio:
        return "Effect", f"on {style.text(design.plan.choices.target, 22)}", ""
    direction = f"above 1 is {family.words.above_one}"
    return capital(family.ratio), f"of {style.text(name, 24)}", direction


def _name(overview: Overview, row: Row, duplicate: str) -> str:
    """A row's name, in bold if the leading model has it, with a remark where there is room."""
    lead = overview.lead
    if row.is_level:
        return _SPACE * 4 + style.text(level_name(lead.design, row.span[0]), 24)
    name = style.text(row.name, 26)
    if not row.span:
        size = f"{len(row.term.learnt.levels):,} levels, shrunk" if len(row.name) < 12 else "shrunk"
        return f"<b>{name}</b> {style.muted(style.small(size))}"
    if row.term in lead.terms:
        name = f"<b>{name}</b>"
    if overview.truth is not None:
        if row.term in overview.truth:
            return f"{name} {style.small('✓ true' if row.term in lead.terms else '✓ true, missed')}"
        return f"{name} {style.small('✗ false')}" if row.term in lead.terms else name
    room = 28 - len(row.name)
    if duplicate:
        other = style.text(duplicate, room) if room > 7 else ""
        return f"{name} {style.muted(style.small(f'≈ {other}'))}"
    n_levels = int(overview.table.values("selected", lead, np.array(row.span)).sum())
    if n_levels > 1 and room > 11 and isinstance(known := row.term.learnt, Indicators):
        total = 1 + len(known.levels) + len(known.pooled)
        return f"{name} {style.muted(style.small(f'{n_levels:,} of {total:,} levels'))}"
    return name


def _hover_text(row: Row, effect: str, duplicate: str) -> str:
    remark = f"A near-duplicate of {duplicate}" if duplicate else ""
    return "<br>".join(style.text(line) for line in (row.name, effect, remark) if line)


def _handles(overview: Overview, lines: Lines) -> Trace:
    """The triangles that fold and unfold categories. A click on one reports its term's name."""
    folding = {place: row.name for place, row in lines.items() if row.has_levels}
    is_open = [name in overview.unfolded for name in folding.values()]
    symbols = ["triangle-down" if x else "triangle-right" for x in is_open]
    return {
        "x": [-0.05] * len(folding),
        "y": list(folding),
        "customdata": list(folding.values()),
        "mode": "markers",
        "marker": {"symbol": symbols, "size": 10, "color": style.GREY},
        "hovertext": ["Click to fold" if x else "Click to see its levels" for x in is_open],
        "hoverinfo": "text",
    }


def _legend(overview: Overview) -> Iterator[Trace]:
    entry = {"x": [None], "y": [None], "mode": "markers", "showlegend": True}
    for model in overview.models:
        name = f"{model.label}{':' if model.is_own_choice else ' chose'} {len(model.terms):,}"
        if model.terms and np.isnan(overview.table.values("hold_out_t", model)).all():
            name += " (too few rows for t)"
        yield entry | {"name": name, "marker": marker(overview, model)}
    for method in overview.pending:
        look = {"color": method.colour, "symbol": "hourglass", "size": 9}
        yield entry | {"name": f"{method.label}: pending", "marker": look}


def _legend_height(names: list[str], is_narrow: bool) -> int:
    """The legend's height in pixels at the layout's least width, where it wraps into columns."""
    room, widths = 680 if is_narrow else 1030, [45 + 6 * len(name) for name in names]
    a_line = len(names) if sum(widths) <= room else max(room // max(widths), 1)
    return 8 + _LEGEND_LINE * -(-len(names) // a_line)


def _headings(view: Panel, left: float) -> list[dict[str, Any]]:
    place = {"xref": "paper", "yref": "paper", "x": left, "y": 1, "showarrow": False}
    place |= {"xanchor": "left", "yanchor": "bottom", "borderpad": 0}
    return [
        place | {"text": f"<b>{view.title}</b>", "yshift": 19},
        place | {"text": style.muted(style.small(view.subtitle or _SPACE)), "yshift": 3},
    ]


def _stripe(place: int) -> dict[str, Any]:
    box = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": place - 0.5, "y1": place + 0.5}
    return box | {
        "fillcolor": style.faded(style.GREY, 0.09),
        "line": {"width": 0},
        "layer": "below",
    }
