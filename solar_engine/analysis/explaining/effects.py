"""A model's effects in the user's own units, such as "+9% per 1" or "×1.35 per 10"."""

from typing import NamedTuple

import numpy as np

from solar_engine.analysis.explaining.chances import average_points, without_term
from solar_engine.analysis.explaining.ratios import lacks_size, points_text, ratio_words
from solar_engine.analysis.explaining.rows import Row
from solar_engine.analysis.explaining.steps import round_step
from solar_engine.analysis.predicting.scale import Scale
from solar_engine.analysis.running.results import MethodResult
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.wording import capital, listed, rounded

_LARGEST_LOG = 30.0


class _Effect(NamedTuple):
    """An effect as changes in the linear predictor, with the words before and after them."""

    before: str
    changes: tuple[float, ...] = ()  # in the linear predictor: one, or the ends of a range
    after: str = ""
    start: float | None = None  # the term's part of it before the change; None for each row's own


def effect_words(model: MethodResult, span: range) -> str:
    """A term's or level's effect in words, with the others held fixed; blank if it is absent."""
    effect, design = _effect(model, span), model.design
    if design.family.ratio and any(lacks_size(x, x, x) for x in effect.changes):
        return "too large to estimate"
    sizes = (ratio_words(x) if design.family.ratio else _change(design, x) for x in effect.changes)
    return " ".join(filter(None, [effect.before, " to ".join(sizes), effect.after]))


def points_words(model: MethodResult, span: range) -> str:
    """A term's or level's odds ratio as percentage points, without the unit; else blank."""
    design = model.design
    if not design.family.has_points or not (effect := _effect(model, span)).changes:
        return ""
    start = model.linear_predictor
    if effect.start is not None:
        start = without_term(model, design.terms.of_column(span[0])) + effect.start
    points = (average_points(design.as_given, start, change) for change in effect.changes)
    return " to ".join(map(points_text, points))


def _effect(model: MethodResult, span: range) -> _Effect:
    design = model.design
    slopes = {j: model.slopes[j] for j in span if j in model.slopes}
    if not slopes:
        return _Effect("")
    if set(slopes) <= set(model.block_members.tolist()):
        return _Effect("only as part of a block")
    if joint := _joint_words(model, set(slopes)):
        return _Effect(joint)
    column, term = next(iter(slopes)), design.terms.of_column(span[0])
    if model.is_curved(term):
        heights = _middle(design.X[:, term.span[0]], design.X[:, list(slopes)] @ [*slopes.values()])
        if (shape := shape_words(heights)) in ("rises", "falls"):
            return _Effect("curve:", (heights[-1] - heights[0],), "in all", heights[0])
        return _Effect(f"curve: {shape}")
    if len(slopes) > 1:  # the reference level, and any that is not selected, are at 0
        return _Effect("", (min(0, *slopes.values()), max(0, *slopes.values())), start=0.0)
    slope, values = slopes[column], design.X[:, column]
    if isinstance(term.learnt, Indicators):
        level = f"for {level_name(design, column)}" if span == term.span else ""
        return _Effect("", (slope,), level, 0.0)
    step, words = round_step(values, term.learnt)
    is_whole_range = step == np.ptp(values)  # as with two values: no row can go a step further
    return _Effect("", (slope * step,), words, slope * values.min() if is_whole_range else None)


def row_words(model: MethodResult, row: Row) -> str:
    """The effect of a row of the table of terms. A shrunk category gives its levels' range."""
    design = model.design
    if row.span:
        return effect_words(model, row.span)
    effects = design.intercepts.effects(model.fit)[design.encoding.level_spans[row.term.sources[0]]]
    return " to ".join(_change(design, end) for end in (effects.min(), effects.max()))


def effect_heading(model: MethodResult) -> str:
    """The heading of a column of effects. A ratio's names the event, so that it stands alone."""
    design = model.design
    if not design.family.ratio:
        return f"Effect in {model.label}"
    name = design.event or design.response_name
    return f"{capital(design.family.ratio)} of {name} in {model.label}"


def level_name(design: Design, column: int) -> str:
    return design.names[column].removeprefix(f"{design.terms.of_column(column).name} = ")


def _joint_words(model: MethodResult, columns: set[int]) -> str:
    """Words for columns that lack a slope of their own, as the model has their power or product."""
    factors, design = model.factors, model.design
    if any(len(factors.get(j, ())) > 1 for j in columns):
        return "a joint effect"
    bases = columns.union(*(factors.get(j, ()) for j in columns)) - factors.keys()
    related = {j: parents for j, parents in factors.items() if parents & bases}
    if not related:
        return ""
    if partners := set().union(*related.values()) - bases:
        names = dict.fromkeys(design.terms.of_column(j).name for j in sorted(partners))
        return f"depends on {listed(names, 2)}"
    base = min(bases)
    if base not in columns and base in model.slopes:
        return "part of the curve"
    parts = (base, *design.terms.of_column(base).spline_columns, *related)
    curve = sum(model.slopes.get(j, 0.0) * design.X[:, j] for j in parts)
    return f"curve: {shape_words(_middle(design.X[:, base], np.asarray(curve)))}"


def _middle(x: Floats, y: Floats) -> Floats:
    """The values of `y` along the middle 90% of `x`, so that a turn among outliers is ignored."""
    low, high = np.quantile(x, [0.05, 0.95])
    values, rows = np.unique(x, return_index=True)
    inside = rows[(values >= low) & (values <= high)]
    return y[inside if len(inside) > 1 else rows]


def shape_words(heights: Floats) -> str:
    signs = np.sign(np.diff(_without_ripples(heights)))
    signs = signs[signs != 0]
    moves = ["rises" if sign > 0 else "falls" for sign in signs[np.diff(signs, prepend=0) != 0]]
    return "rises and falls" if len(moves) > 2 else ", then ".join(moves) or "flat"


def _without_ripples(heights: Floats) -> Floats:
    """A curve's heights in steps of a tenth of its range or more, so a small dip is no turn."""
    kept, least = [heights[0]], 0.1 * np.ptp(heights)
    for height in heights[:: max(len(heights) // 200, 1)]:
        if abs(height - kept[-1]) >= least:
            kept.append(height)
    return np.array(kept)


def _change(design: Design, change: float) -> str:
    return change_words(Scale.of(design), change)


def change_words(scale: Scale, change: float) -> str:
    """An effect on the linear predictor as a percentage, or in the response's units."""
    unit = ""
    if scale.is_ratio:
        ratio = float(np.exp(np.clip(change, -_LARGEST_LOG, _LARGEST_LOG)))
        if not 0.01 < ratio < 10:
            return f"×{rounded(ratio, 2)}" if ratio > 1 else f"÷{rounded(1 / ratio, 2)}"
        change, unit = 100 * (ratio - 1), "%"
    sign = "+" if change > 0 else "\N{MINUS SIGN}" if change < 0 else ""
    return f"{sign}{rounded(abs(change), 2)}{unit}"
