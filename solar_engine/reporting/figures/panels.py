"""The panels of the overview. Each draws one figure of the table of terms, for the same rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from solar_engine.analysis.explaining.figure import TermFigure
from solar_engine.analysis.explaining.ranking import ranked_levels
from solar_engine.analysis.explaining.registry import FIGURES, figures_in
from solar_engine.analysis.explaining.table import TermTable, Values
from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting.figures import style
from solar_engine.reporting.formats import format_of, probability, rough_percent
from solar_engine.reporting.overview import Line, Overview
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.evidence import Frequencies
from solar_engine.selectors.solar.l0_path import L0Path

Trace = dict[str, Any]
Lines = Mapping[int, Line]  # by place, from the top

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon", "hexagon")
_PALE = style.faded(style.GREY, 0.45)
_VISIBLE = 0.00095  # of R²; it rounds to 0.1%
_UNLIKELY = 0.1  # a probability that is shown in grey
_PROBABILITY_WIDTH = 3.6  # in methods' marks
_VERDICTS = {
    "confirmed": (" ✓", ". The tests confirm it"),
    "unconfirmed": (" ?", ". The tests do not confirm it"),
}
_LARGEST_T = 1000.0  # an exact fit has no finite t
_T_SCALE = 2.0  # the axis is linear within about this, and logarithmic beyond


@dataclass(frozen=True)
class Panel:
    """One column of the overview, with its heading, its horizontal axis and its traces."""

    name: str  # of its help
    title: str
    subtitle: str
    width: float  # relative to the others
    axis: dict[str, Any]
    traces: list[Trace]
    shapes: list[Trace] = field(default_factory=list)  # they span all the rows


def panels(overview: Overview, lines: Lines, *, is_narrow: bool) -> Iterator[Panel]:
    """The panels that have something to show, from left to right."""
    table = overview.table
    if any(np.isfinite(_read(table, x, table.lead, lines)).any() for x in ("importance", "gain")):
        yield _importance(table, lines, is_narrow)
    for figure in figures_in("overview"):
        if model := table.source(figure.name):
            yield _default_panel(table, figure, model, lines)
    yield _how_sure(overview, lines, is_narrow)
    lines = {place: x for place, x in lines.items() if x.row.span}  # a shrunk category has none
    if not lines:
        return
    if model := table.source("path_score"):
        yield _path(table, model, lines, is_narrow)
    if model := table.source("frequency"):
        yield _frequency(table, model, lines, is_narrow)
    yield _hold_out(overview, lines, is_narrow)


def marker(overview: Overview, model: MethodResult) -> dict[str, Any]:
    """A model's marker, whose shape as well as its colour tells it from the others."""
    shape = _SYMBOLS[overview.models.index(model) % len(_SYMBOLS)]
    size = 8 if shape == "square" else 9 if shape == "diamond" else 10
    return {"color": model.method.colour, "symbol": shape, "size": size}


def _hover(lines: Lines, words: list[str]) -> Trace:
    texts = [f"{style.text(x.name)}<br>{y}" for x, y in zip(lines.values(), words, strict=True)]
    return {"y": list(lines), "hovertext": texts, "hoverinfo": "text"}


def _read(
    table: TermTable, name: str, model: MethodResult, lines: Lines, combine: np.ufunc = np.fmax
) -> Values:
    """A model's figure on the lines that are drawn. A set combines those that its members have."""
    values = table.values(name, model, [row for x in lines.values() for row in x.rows])
    starts = np.cumsum([0, *(len(x.rows) for x in lines.values())])[:-1]
    if values.dtype.kind != "f":
        return np.logical_or.reduceat(values, starts) if values.dtype == bool else values[starts]
    is_blank = np.logical_and.reduceat(np.isnan(values), starts)
    known = np.where(np.isnan(values), 0.0, values) if combine is np.add else values
    return np.where(is_blank, np.nan, combine.reduceat(known, starts))


def _bars(values: Floats, labels: list[str], look: Trace, hover: Trace) -> list[Trace]:
    bars = {"type": "bar", "orientation": "h", "width": 0.5, "marker": look}
    words = {"mode": "text", "textposition": "middle right", "textfont": {"size": 11}}
    return [
        bars | hover | {"x": values},
        words
        | hover
        | {"x": np.maximum(values, 0), "text": [f"\N{NO-BREAK SPACE}{x}" for x in labels]},
    ]


def _default_panel(
    table: TermTable, figure: TermFigure, model: MethodResult, lines: Lines
) -> Panel:
    """Labelled bars for a figure without a panel of its own; only labels, if it is no number."""
    values = _read(table, figure.name, model, lines)
    labels = [style.text(format_of(figure)(value)) for value in values]
    lengths = np.zeros(len(values))
    if values.dtype.kind == "f":
        lengths = np.where(np.isfinite(values), values, 0.0)
    colours = np.where(_read(table, "chosen", model, lines), model.method.colour, _PALE)
    hover = _hover(lines, [f"{figure.label}: {label}" for label in labels])
    low, high = min(lengths.min(), 0.0), max(lengths.max(), 0.0)
    axis = {"range": [low, high + 0.6 * (high - low or 1.0)], "showticklabels": False}
    bars = _bars(lengths, labels, {"color": colours}, hover)
    return Panel(figure.name, figure.label, model.label, 1.0, axis, bars)


def _importance(table: TermTable, lines: Lines, is_narrow: bool) -> Panel:
    """Filled bars for each term's share of the leading model's fit, and hollow ones for a gain."""
    lead = table.lead
    shares = _read(table, "importance", lead, lines, np.add)
    is_own, gained = (_read(table, x, lead, lines) for x in ("chosen", "gain"))
    exact = np.where(is_own, shares, gained)
    is_known = np.isfinite(exact)
    lines, is_own, exact = (
        dict(compress(lines.items(), is_known)),
        is_own[is_known],
        exact[is_known],
    )
    values = np.maximum(exact, 0.0)
    labels = list(map(_importance_label, values, is_own))
    r2, kinds = lead.design.family.words.r2, np.where(is_own, "Its part of the", "Would add to the")
    words = [f"{kind} {r2}: {rough_percent(x)}" for kind, x in zip(kinds, exact, strict=True)]
    hover = _hover(lines, words)
    top = (values.max(initial=0.0) or 1.0) * (1.9 if is_narrow else 1.35)
    axis = {"range": [0, top], "showticklabels": False}
    look = {
        "color": np.where(is_own, lead.method.colour, "rgba(0,0,0,0)"),
        "line": {"color": style.GREY, "width": np.where(is_own | (values < _VISIBLE), 0, 1)},
    }
    fit = "R²" if lead.design.family.is_least_squares else "fit"
    about = f"part of {fit}" if is_narrow else f"its part of the {fit}; optimistic"
    bars = _bars(values, labels, look, hover)
    return Panel(
        "importance", FIGURES["importance"].label, about, 1.1 if is_narrow else 1.0, axis, bars
    )


def _importance_label(share: float, is_own: bool) -> str:
    if share < _VISIBLE:
        return "&lt;0.1%" if is_own else ""
    if share >= 1:  # the controls alone predict worse than the mean
        return "all"
    return rough_percent(share) if is_own else style.muted(f"+{rough_percent(share)}")


def _how_sure(overview: Overview, lines: Lines, is_narrow: bool) -> Panel:
    """Each line's probability, once that is known, and a mark for each method that chose it."""
    traces, step = list(_marks(overview, lines)), 0.17 if is_narrow else 0.11
    count = max(len(overview.models) + len(overview.pending), 4)
    title, about, room = FIGURES["chosen"].label, "so far" if overview.pending else "", 0.0
    if overview.has_probabilities or overview.awaits_probabilities:
        title, room = FIGURES["probability"].label, _PROBABILITY_WIDTH
        standings = {x.finding.standing for x in lines.values() if x.finding}
        about = "and who chose it" if overview.has_probabilities else "pending"
        if "unconfirmed" in standings:
            about = "✓ tests agree; ? do not"
        elif "confirmed" in standings:
            about = "✓ the tests agree"
        words = [_probability(overview, line) for line in lines.values()]
        text = {"mode": "text", "textposition": "middle right", "text": [x for x, _ in words]}
        hover = _hover(lines, [x for _, x in words])
        traces.append(hover | text | {"x": [-0.6 - room] * len(lines)})
    axis = {"range": [-0.6 - room, count - 0.4], "showticklabels": False}
    return Panel("chosen", title, about, (count + room) * step, axis, traces)


def _probability(overview: Overview, line: Line) -> tuple[str, str]:
    """A line's probability with the tests' verdict: as a short label, and in words."""
    if not line.row.span:
        return style.muted("–"), "A shrunk category is in every model"
    if line.row.is_level:
        return "", "A category has one probability for all its levels"
    if not overview.has_probabilities:
        return style.muted("…"), "The probabilities are pending"
    found = line.finding
    own = overview.table.values("probability", overview.lead, [line.row])[0]
    value = line.probability if line.is_set else own
    sign, verdict = _VERDICTS.get(found.standing if found else "", ("", ""))
    if np.isnan(value):  # a group that only the tests found
        return sign.strip(), "The tests confirm that one of them matters"
    label = style.text(probability(value))
    shown = f"<b>{label}</b>" if overview.stands_out(line) else label
    shown = style.muted(shown) if value < _UNLIKELY else shown
    return shown + sign, f"Probability {label}, if few variables matter{verdict}"


def _marks(overview: Overview, lines: Lines) -> Iterator[Trace]:
    for place, model in enumerate(overview.models):
        mark = marker(overview, model)
        flags = (_read(overview.table, name, model, lines) for name in ("chosen", "block_only"))
        looks = {
            "chosen": (mark["symbol"], mark["size"], mark["color"]),
            "only a member of a block": (f"{mark['symbol']}-open", mark["size"] - 1, mark["color"]),
            "not chosen": ("circle", 3, _PALE),
        }
        states = [
            list(looks)[0 if is_chosen else 1 if is_member else 2]
            for is_chosen, is_member in zip(*flags, strict=True)
        ]
        symbols, sizes, colours = zip(*(looks[state] for state in states), strict=True)
        hover = _hover(lines, [f"{model.label}: {state}" for state in states])
        look = {"symbol": symbols, "size": sizes, "color": colours, "opacity": 1}
        look["line"] = {"width": [1.5 * symbol.endswith("open") for symbol in symbols]}
        yield hover | {"x": [place] * len(lines), "mode": "markers", "marker": look}


def _path(table: TermTable, model: MethodResult, lines: Lines, is_narrow: bool) -> Panel:
    """Each row's score on the average L0 path, over the range of its scores in the subsamples."""
    scores, by_column = _read(table, "path_score", model, lines), table.values("path_score", model)
    spans = ([j for row in line.rows for j in row.span] for line in lines.values())
    best = np.array([max(span, key=by_column.__getitem__) for span in spans])
    spread, places = model.evidence_of(L0Path).subsample_scores(best), list(lines)
    ranges = {
        "x": _on_path_axis(
            np.column_stack([spread.min(0), spread.max(0), scores * np.nan]).ravel()
        ),
        "y": np.repeat(places, 3),
        "mode": "lines",
        "line": {"color": _PALE, "width": 2},
        "hoverinfo": "skip",
    }
    symbols = np.where(_read(table, "chosen", model, lines), "circle", "circle-open")
    dots = _hover(lines, [f"score {x:.3f}; 1 always enters first" for x in scores]) | {
        "x": _on_path_axis(scores),
        "mode": "markers",
        "marker": {"color": model.method.colour, "size": 9, "symbol": symbols},
    }
    ticks = {0: "never", 1: "first"} | ({} if is_narrow else {0.5: "0.5", 0.9: "0.9"})
    axis = {
        "range": [-1.1, 0.1],
        "tickvals": _on_path_axis(np.array(list(ticks))),
        "ticktext": list(ticks.values()),
    }
    title = "L0 path" if is_narrow else FIGURES["path_score"].label
    about = "" if is_narrow else ": how early it enters"
    return Panel("path_score", title, model.label + about, 1.1, axis, [ranges, dots])


def _on_path_axis(scores: Floats) -> Floats:
    """Where scores stand on the path's axis, which sets apart the many that are near 1."""
    return -np.sqrt(np.maximum(1 - scores, 0.0))


def _frequency(table: TermTable, model: MethodResult, lines: Lines, is_narrow: bool) -> Panel:
    shares, is_chosen = (_read(table, name, model, lines) for name in ("frequency", "chosen"))
    total = model.evidence_of(Frequencies).n_resamples
    colours = [model.method.colour if has else _PALE for has in is_chosen]
    hover = _hover(lines, [f"selected in {x * total:.0f} of {total} resamples" for x in shares])
    axis = {"range": [0, 1.85 if is_narrow else 1.3], "showticklabels": False}
    bars = _bars(shares, [f"{share:.0%}" for share in shares], {"color": colours}, hover)
    title = "Frequency" if is_narrow else FIGURES["frequency"].label
    return Panel("frequency", title, model.label, 1.0, axis, bars)


def _hold_out(overview: Overview, lines: Lines, is_narrow: bool) -> Panel:
    traces, reach, count, table = [], 4.0, len(overview.models), overview.table
    columns = [_tested_columns(table, line) for line in lines.values()]
    for place, model in enumerate(overview.models):
        by_column = table.values("hold_out_t", model)
        tests = [_first_t(by_column, own) for own in columns]
        t = np.clip([value for value, _ in tests], -_LARGEST_T, _LARGEST_T)
        reach = max(reach, np.nanmax(np.abs(t), initial=0.0))
        mark = marker(overview, model)
        hover = _hover(
            lines, [f"{model.label}: t = {x:.1f}<br>{style.text(level)}" for x, level in tests]
        )
        # A small step down for each method keeps equal values apart.
        y = np.array(list(lines)) + 0.55 * (place - (count - 1) / 2) / count
        look = mark | {"size": mark["size"] - 3}
        traces.append(hover | {"x": _on_t_axis(t), "y": y, "mode": "markers", "marker": look})
    far = max((x for x in (5, 10, 30, 100, 1000) if x <= reach), default=0)
    sizes = {far or 2} if is_narrow else {2, 10, far} if 10 < far <= 100 else {2, far}
    ticks = sorted({sign * size for size in sizes if size for sign in (-1, 1)} | {0})
    edge, band = 1.1 * float(_on_t_axis(reach)), float(_on_t_axis(2))
    axis = {
        "range": [-edge, edge],
        "tickvals": _on_t_axis(np.array(ticks)),
        "ticktext": [str(tick).replace("-", "\N{MINUS SIGN}") for tick in ticks],
    }
    shade = {"type": "rect", "x0": -band, "x1": band, "fillcolor": style.faded(style.GREY, 0.18)}
    about = "descriptive" if is_narrow else "each method; descriptive only"
    return Panel("hold_out_t", FIGURES["hold_out_t"].label, about, 1.2, axis, traces, [shade])


def _tested_columns(table: TermTable, line: Line) -> dict[int, str]:
    """The columns whose t can stand for a line, best first, and their names if it has several."""
    parts = [part for row in line.rows for part in ranked_levels(table, row) or [row]]
    return {part.span[0]: part.name if line.n_parts else "" for part in parts}


def _first_t(by_column: Floats, columns: dict[int, str]) -> tuple[float, str]:
    tested = ((by_column[j], name) for j, name in columns.items() if not np.isnan(by_column[j]))
    return next(tested, (np.nan, ""))


def _on_t_axis(t: Any) -> Floats:
    return np.arcsinh(t / _T_SCALE)
