"""The answer in one figure: a row for each term, and every view side by side."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.explaining.effects import level_name
from solar_engine.analysis.explaining.ranking import ranked
from solar_engine.reporting.figures import style
from solar_engine.reporting.figures.panels import Lines, Panel, Trace, marker, panels
from solar_engine.reporting.overview import Line, Overview
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.wording import capital, counted, listed

TITLE = "The variables, most important first"
_TOP_MARGIN, _BOTTOM_MARGIN, _LEGEND_LINE = 42, 24, 22
_GAP = 0.02  # between panels, of the figure's width
_SPACE = "\N{NO-BREAK SPACE}"
_INDENT = 4 * _SPACE


class Heading(NamedTuple):
    """What stands over a panel. The title and the subtitle are in Plotly's markup."""

    title: str
    subtitle: str
    help: str
    left: float  # as a share of the figure's width


def overview_figure(overview: Overview, *, is_narrow: bool) -> go.Figure:
    """Draw the overview with its headings, as a report has it."""
    figure, headings = headless_figure(overview, is_narrow=is_narrow)
    return figure.update_layout(
        annotations=[note for heading in headings for note in _annotations(heading)],
        height=figure.layout.height + _TOP_MARGIN,
        margin_t=_TOP_MARGIN,
    )


def headless_figure(
    overview: Overview, *, is_narrow: bool, can_unfold: bool = False
) -> tuple[go.Figure, list[Heading]]:
    """Draw the overview, and give its headings apart, so that a page can put help beside each.

    The narrow layout, for 680 to 1,030 pixels, puts effects under names.
    """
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
        "height": row_height * count + below,
        "margin": {"l": 0, "r": 0, "t": 0, "b": below, "autoexpand": False},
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
    }
    layout["shapes"] += [_rule(place - 0.5) for place in _breaks(lines)]
    headings = []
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
        headings.append(Heading(view.title, view.subtitle, overview.help[view.name], left))
        whole = {"xref": f"x{suffix}", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        layout["shapes"] += [x | whole | {"line": {"width": 0}} for x in view.shapes]
        traces += [{"xaxis": f"x{suffix}", "showlegend": False} | x for x in view.traces]
        left = right + _GAP
    return go.Figure(traces, layout), headings


def _lines(overview: Overview) -> tuple[dict[int, Line], dict[int, str]]:
    """The lines to draw, and the remarks on those that are left out, each by its place."""

    def with_parts(line: Line) -> Iterator[Line | str]:
        yield line
        for part in (parts := overview.parts(line)):
            yield from with_parts(part)
        if 0 < len(parts) < line.n_parts:
            rest = counted(
                line.n_parts - len(parts), "more member" if line.is_set else "more level"
            )
            yield f"{_INDENT * parts[0].depth}and {rest}"

    entries, terms = [x for line in overview.lines for x in with_parts(line)], overview.terms
    if n_others := len(ranked(overview.table)) - len(terms):
        n_chosen = len(np.setdiff1d(overview.chosen, [row.number for row in terms]))
        chosen = f"some method chose {n_chosen:,}" if n_chosen else "no method chose any"
        entries.append(f"and {n_others:,} more, of which {chosen}")
    return (
        {place: x for place, x in enumerate(entries) if isinstance(x, Line)},
        {place: x for place, x in enumerate(entries) if isinstance(x, str)},
    )


def _breaks(lines: Lines) -> list[int]:
    """The places at which what matters ends, and then what the tests do not confirm."""
    tiers = [
        (place, line.finding and line.finding.standing == "unconfirmed")
        for place, line in lines.items()
        if not line.depth
    ]
    return [place for (_, above), (place, tier) in pairwise(tiers) if tier != above]


def _words(
    overview: Overview, lines: Lines, remarks: dict[int, str], is_narrow: bool, can_unfold: bool
) -> Iterator[Panel]:
    """The panels of text: the names, and in the wide layout the effects beside them."""
    lead, rows = overview.lead, list(lines.values())
    duplicates = overview.table.values("near_duplicate", lead, [x.row for x in rows]).tolist()
    names = [_name(overview, *pair) for pair in zip(rows, duplicates, strict=True)]
    effects, shown, points = map(list, zip(*(_effect(overview, x) for x in rows), strict=True))
    effects = [f"{x} ({y} points)" if y else x for x, y in zip(effects, points, strict=True)]
    if is_narrow and overview.has_effects:
        shown = [f"{x} ({y} points)" if y else x for x, y in zip(shown, points, strict=True)]
        names = [
            f"{name}<br>{_INDENT * line.depth}{effect}"
            for line, name, effect in zip(rows, names, shown, strict=True)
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
        yield Panel("name", "Variable", "most important first", 2.3, axis, traces)
        return
    if is_narrow and direction:
        yield Panel("name and effect", f"{title} {of}", direction, 3.0, axis, traces)
        return
    if is_narrow:
        yield Panel("name and effect", "Variable", f"and its effect {of}", 2.5, axis, traces)
        return
    yield Panel("name", "Variable", "most important first", 1.45, axis, traces)
    axis, text = axis | {"range": [0, 1]}, text | {"hovertext": about}
    subtitle, width = (f"{of}; {direction}", 1.5) if direction else (of, 1.2)
    if any(points):  # their signs give the direction
        subtitle, width = of, 1.35
    yield Panel("effect", title, subtitle, width, axis, [text | {"text": shown}])
    if any(points):
        yield Panel("points", "Chance", "% points", 0.5, axis, [text | {"text": points}])


def _effect(overview: Overview, line: Line) -> tuple[str, str, str]:
    """A line's effect, or why it has none: in full, as it is drawn, and in percentage points."""
    table, lead = overview.table, overview.lead
    effects, points, replacements = (
        table.values(name, lead, line.rows) for name in ("effect", "points", "replaced_by")
    )
    having = np.flatnonzero(table.values("chosen", lead, line.rows) if line.is_set else effects)
    if len(having) == 1:
        own = having[0]
        effect, name = effects[own], line.rows[own].name
        if not line.is_set:
            return effect, style.text(effect, 30), points[own]
        return f"{name}: {effect}", f"{style.text(name, 12)}: {style.text(effect, 18)}", points[own]
    words = f"not in {lead.label}"
    if len(having):
        words = f"{len(having):,} of them in {lead.label}"
    elif others := next(filter(None, replacements), ""):
        cut = others if len(others) <= 19 else f"{others[:16].rstrip()}…"
        shown = style.text(cut) if len(cut) <= 14 else style.small(style.text(cut))
        return f"replaced by {others}", style.muted(f"replaced by {shown}"), ""
    return words, style.muted(words), ""


def _effect_heading(design: Design) -> tuple[str, str, str]:
    """The heading over the effects: what they are, what they are of, and which way they point."""
    family, name = design.family, design.event or design.plan.choices.target
    if not family.ratio:
        return "Effect", f"on {style.text(design.plan.choices.target, 22)}", ""
    direction = f"above 1 is {family.words.above_one}"
    return capital(family.ratio), f"of {style.text(name, 24)}", direction


def _name(overview: Overview, line: Line, duplicate: str) -> str:
    """A line's name, in bold if it stands out, with a remark where there is room."""
    lead, row, indent = overview.lead, line.row, _INDENT * line.depth
    if row.is_level:
        return indent + style.text(level_name(lead.design, row.span[0]), 24)
    name = style.text(row.name, (18 if line.is_set else 26) - 2 * line.depth)
    name = indent + (f"<b>{name}</b>" if overview.stands_out(line) else name)
    if line.is_set:
        name += f" {style.text(line.others, 20)}"
    if not row.span:
        size = f"{len(row.term.learnt.levels):,} levels, shrunk" if len(row.name) < 12 else "shrunk"
        return f"{name} {style.muted(style.small(size))}"
    if overview.truth is not None:
        is_found = overview.stands_out(line) or any(x.term in lead.terms for x in line.rows)
        if any(x.term in overview.truth for x in line.rows):
            return f"{name} {style.small('✓ true' if is_found else '✓ true, missed')}"
        return f"{name} {style.small('✗ false')}" if is_found else name
    if line.is_set or line.depth:
        return name
    room = 28 - len(row.name)
    if duplicate:
        other = style.text(duplicate, room) if room > 7 else ""
        return f"{name} {style.muted(style.small(f'≈ {other}'))}"
    n_levels = int(overview.table.values("selected", lead, np.array(row.span)).sum())
    if n_levels > 1 and room > 11 and isinstance(known := row.term.learnt, Indicators):
        total = 1 + len(known.levels) + len(known.pooled)
        return f"{name} {style.muted(style.small(f'{n_levels:,} of {total:,} levels'))}"
    return name


def _hover_text(line: Line, effect: str, duplicate: str) -> str:
    name, remark = line.name, f"A near-duplicate of {duplicate}" if duplicate else ""
    if line.is_set:
        name, remark = f"At least one of {listed((row.name for row in line.rows), 8)}", ""
    return "<br>".join(style.text(words) for words in (name, effect, remark) if words)


def _handles(overview: Overview, lines: Lines) -> Trace:
    """The triangles that fold and unfold lines. A click on one reports its line's name."""
    folding = {place: line.name for place, line in lines.items() if line.n_parts}
    is_open = [name in overview.unfolded for name in folding.values()]
    symbols = ["triangle-down" if x else "triangle-right" for x in is_open]
    return {
        "x": [-0.05] * len(folding),
        "y": list(folding),
        "customdata": list(folding.values()),
        "mode": "markers",
        "marker": {"symbol": symbols, "size": 10, "color": style.GREY},
        "hovertext": ["Click to fold" if x else "Click to unfold" for x in is_open],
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


def _annotations(view: Heading) -> list[dict[str, Any]]:
    place = {"xref": "paper", "yref": "paper", "x": view.left, "y": 1, "showarrow": False}
    place |= {"xanchor": "left", "yanchor": "bottom", "borderpad": 0}
    return [
        place | {"text": f"<b>{view.title}</b>", "yshift": 19},
        place | {"text": style.muted(style.small(view.subtitle or _SPACE)), "yshift": 3},
    ]


def _rule(height: float) -> dict[str, Any]:
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": height, "y1": height}
    return across | {"line": {"color": style.GREY, "width": 1}}


def _stripe(place: int) -> dict[str, Any]:
    box = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": place - 0.5, "y1": place + 0.5}
    return box | {
        "fillcolor": style.faded(style.GREY, 0.09),
        "line": {"width": 0},
        "layer": "below",
    }
