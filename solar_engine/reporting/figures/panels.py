"""The panels of the overview. Each draws one view of the same rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solar_engine.analysis.explaining.ranking import Row
from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting.figures import style
from solar_engine.reporting.overview import Overview
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.evidence import Frequencies
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.wording import capital

Trace = dict[str, Any]
Lines = Mapping[int, Row]  # by place, from the top

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon", "hexagon")
_PALE = style.faded(style.GREY, 0.45)
_VISIBLE = 0.00095  # of R²; it rounds to 0.1%
_LARGEST_T = 1000.0  # an exact fit has no finite t
_T_SCALE = 2.0  # the axis is linear within about this, and logarithmic beyond


@dataclass(frozen=True)
class Panel:
    title: str
    subtitle: str
    width: float  # relative to the others
    axis: dict[str, Any]
    traces: list[Trace]
    shapes: list[Trace] = field(default_factory=list)  # they span all the rows


def panels(overview: Overview, lines: Lines, *, is_narrow: bool) -> Iterator[Panel]:
    if any(np.isfinite(row.importance) or np.isfinite(row.gain) for row in lines.values()):
        yield _importance(overview.lead, lines, is_narrow)
    yield _chosen_by(overview, lines, is_narrow)
    lines = {place: row for place, row in lines.items() if row.span}  # a shrunk category has none
    if not lines:
        return
    if model := overview.having(L0Path):
        yield _path(model, lines, is_narrow)
    if model := overview.having(Frequencies):
        yield _frequency(model, lines, is_narrow)
    yield _hold_out(overview, lines, is_narrow)


def marker(overview: Overview, model: MethodResult) -> dict[str, Any]:
    """Shape as well as colour tells the methods apart."""
    shape = _SYMBOLS[overview.models.index(model) % len(_SYMBOLS)]
    size = 8 if shape == "square" else 9 if shape == "diamond" else 10
    return {"color": model.method.colour, "symbol": shape, "size": size}


def _hover(lines: Lines, words: list[str]) -> Trace:
    texts = [f"{style.text(x.name)}<br>{y}" for x, y in zip(lines.values(), words, strict=True)]
    return {"y": list(lines), "hovertext": texts, "hoverinfo": "text"}


def _has(model: MethodResult, lines: Lines) -> list[bool]:
    found = set(model.found.tolist())
    return [row.is_in(found) for row in lines.values()]


def _bars(values: Floats, labels: list[str], look: Trace, hover: Trace) -> list[Trace]:
    bars = {"type": "bar", "orientation": "h", "width": 0.5, "marker": look}
    words = {"mode": "text", "textposition": "middle right", "textfont": {"size": 11}}
    return [
        bars | hover | {"x": values},
        words | hover | {"x": values, "text": [f"\N{NO-BREAK SPACE}{x}" for x in labels]},
    ]


def _importance(lead: MethodResult, lines: Lines, is_narrow: bool) -> Panel:
    found = zip(lines.items(), _has(lead, lines), strict=True)
    lines = {k: x for (k, x), has in found if np.isfinite(x.importance if has else x.gain)}
    is_own = np.array(_has(lead, lines), dtype=bool)
    exact = np.where(
        is_own, *([getattr(x, y) for x in lines.values()] for y in ("importance", "gain"))
    )
    values = np.maximum(exact, 0.0)
    labels = list(map(_importance_label, values, is_own))
    verbs = np.where(is_own, "lost without it", "gained with it")
    r2 = capital(lead.design.family.words.r2)
    hover = _hover(lines, [f"{r2} {verb}: {x:z.4f}" for verb, x in zip(verbs, exact, strict=True)])
    top = (values.max(initial=0.0) or 1.0) * (1.9 if is_narrow else 1.35)
    axis = {"range": [0, top], "showticklabels": False}
    look = {
        "color": np.where(is_own, lead.method.colour, "rgba(0,0,0,0)"),
        "line": {"color": style.GREY, "width": np.where(is_own | (values < _VISIBLE), 0, 1)},
    }
    about = "R² lost" if is_narrow else "R² lost without it; optimistic"
    if not lead.design.family.is_least_squares:
        about = "fit lost" if is_narrow else "fit lost without it; optimistic"
    return Panel("Importance", about, 1.0, axis, _bars(values, labels, look, hover))


def _importance_label(share: float, is_own: bool) -> str:
    if share < _VISIBLE:
        return "&lt;0.1%" if is_own else ""
    if share >= 1:  # without it, the refit is worse than the mean
        return "all"
    return f"{share:.1%}" if is_own else style.muted(f"+{share:.1%}")


def _chosen_by(overview: Overview, lines: Lines, is_narrow: bool) -> Panel:
    traces = []
    for place, model in enumerate(overview.models):
        mark, members = marker(overview, model), set(model.block_members.tolist())
        looks = {
            "chosen": (mark["symbol"], mark["size"], mark["color"]),
            "only a member of a block": (f"{mark['symbol']}-open", mark["size"] - 1, mark["color"]),
            "not chosen": ("circle", 3, _PALE),
        }
        states = [
            list(looks)[0 if has else 2 if members.isdisjoint(row.span) else 1]
            for has, row in zip(_has(model, lines), lines.values(), strict=True)
        ]
        symbols, sizes, colours = zip(*(looks[state] for state in states), strict=True)
        hover = _hover(lines, [f"{model.label}: {state}" for state in states])
        look = {"symbol": symbols, "size": sizes, "color": colours, "opacity": 1}
        look["line"] = {"width": [1.5 * symbol.endswith("open") for symbol in symbols]}
        traces.append(hover | {"x": [place] * len(lines), "mode": "markers", "marker": look})
    count = len(overview.models) + len(overview.pending)
    axis = {"range": [-0.6, max(count, 4) - 0.4], "showticklabels": False}
    width = max(count, 4) * (0.17 if is_narrow else 0.11)
    return Panel("Chosen by", "so far" if overview.pending else "", width, axis, traces)


def _path(model: MethodResult, lines: Lines, is_narrow: bool) -> Panel:
    path = model.evidence
    assert isinstance(path, L0Path)
    columns = np.array([max(row.span, key=path.scores.__getitem__) for row in lines.values()])
    scores, spread, places = path.scores[columns], path.subsample_scores(columns), list(lines)
    ranges = {
        "x": _on_path_axis(
            np.column_stack([spread.min(0), spread.max(0), scores * np.nan]).ravel()
        ),
        "y": np.repeat(places, 3),
        "mode": "lines",
        "line": {"color": _PALE, "width": 2},
        "hoverinfo": "skip",
    }
    symbols = np.where(_has(model, lines), "circle", "circle-open")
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
    title, about = ("L0 path", "") if is_narrow else ("Average L0 path", ": how early it enters")
    return Panel(title, model.label + about, 1.1, axis, [ranges, dots])


def _on_path_axis(scores: Floats) -> Floats:
    """With many columns the leading scores are all near 1, and this sets them apart."""
    return -np.sqrt(np.maximum(1 - scores, 0.0))


def _frequency(model: MethodResult, lines: Lines, is_narrow: bool) -> Panel:
    frequencies = model.evidence
    assert isinstance(frequencies, Frequencies)
    counts, total = (
        [frequencies.counts[x.span].max() for x in lines.values()],
        frequencies.n_resamples,
    )
    shares = np.array(counts) / total
    colours = [model.method.colour if has else _PALE for has in _has(model, lines)]
    hover = _hover(lines, [f"selected in {count} of {total} resamples" for count in counts])
    axis = {"range": [0, 1.85 if is_narrow else 1.3], "showticklabels": False}
    bars = _bars(shares, [f"{share:.0%}" for share in shares], {"color": colours}, hover)
    title = "Frequency" if is_narrow else "Selection frequency"
    return Panel(title, model.label, 1.0 if is_narrow else 0.9, axis, bars)


def _hold_out(overview: Overview, lines: Lines, is_narrow: bool) -> Panel:
    traces, reach, count = [], 4.0, len(overview.models)
    for place, model in enumerate(overview.models):
        tests = [overview.hold_out_t(model, row) for row in lines.values()]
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
    return Panel("Hold-out t", about, 1.35, axis, traces, [shade])


def _on_t_axis(t: Any) -> Floats:
    return np.arcsinh(t / _T_SCALE)
