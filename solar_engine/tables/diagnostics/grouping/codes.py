"""Finding small whole numbers that behave as the codes of unordered categories.

A quantity's effect is monotone, or bends one way. Codes are in no such order, so the outcome
zigzags along them. A few codes often give one bend by chance. They are then known by a predictor
that turns along them too, which is also when a straight line does harm.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from solar_engine.runtime.arrays import Floats
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.grouping.groups import WEAK
from solar_engine.tables.diagnostics.grouping.labels import Label, Labels
from solar_engine.tables.diagnostics.grouping.quick_fit import quick_fit, strongest_columns
from solar_engine.tables.study.choices import Choices

_LEVELS, _NUMBERED = range(3, 21), range(3, 9)
_FEW_LEVELS = 6  # up to which codes often give one peak by chance
_FEWEST_ROWS = 5  # of a level
_MOST_FITTED = 3  # columns, each with a fit of its own
_CHANCE = 1e-3
_SUBSTANTIAL = 0.05  # of the variance between the levels
_VISIBLE = 0.004  # a misfit's chi-squared for each row: roughly its share of the noise


@dataclass(frozen=True)
class Code:
    """A column of numbers that behaves as a category."""

    label: Label
    turning: list[str]  # the outcome, and any predictor, that rise and fall along it


def find_codes(labels: Labels, groups: Collection[Label]) -> list[Code]:
    """The numeric predictors, other than the labels of `groups`, whose values are in no order."""
    choices = labels.design.plan.choices
    settled = _said_to_be_numbers(choices)
    groups = [*groups, *(x for x in labels.all if x.name in choices.grouping)]
    suspects = [
        x
        for x in labels.all
        if x.is_number
        and x.name in labels.predictors
        and x.name not in settled
        and x not in groups
        and not x.is_years
        and x.column.is_complete
        and len(x.rows.counts) in _LEVELS
        and np.count_nonzero(x.rows.counts >= _FEWEST_ROWS) in _LEVELS
    ]
    if not suspects:
        return []
    residuals = labels.residuals
    for label in labels.unfitted:
        residuals = label.rows.centred(residuals)
    p_values = {x: x.rows.anova(residuals, 2).p_value for x in suspects}
    bent = [x for x in suspects if p_values[x] < WEAK / len(suspects)]
    bent.sort(key=p_values.__getitem__)
    found = ((x, _what_turns(x, labels, _copies(x, groups))) for x in bent[:_MOST_FITTED])
    return [Code(label, names) for label, names in found if names]


def could_number_categories(design: Design, name: str) -> bool:
    """Whether a column counts a few steps up from 0 or 1, and nobody has said what they mean."""
    column, choices = design.columns[name], design.plan.choices
    settled = {*_said_to_be_numbers(choices), *choices.log, *choices.roots, *choices.computed}
    if column.kind != "number" or column.is_scored or name in settled:
        return False
    values = np.unique(column.present)
    return len(values) in _NUMBERED and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def _said_to_be_numbers(choices: Choices) -> set[str | None]:
    return {*choices.include, *choices.curves, *choices.squares, choices.order_by}


def _copies(label: Label, groups: Collection[Label]) -> float:
    """How many rows count as one, since the column describes whole groups of them."""
    own = [x.rows for x in groups if x.rows.lies_within(label.rows)]
    return max((len(x.codes) / x.effective_size for x in own), default=1.0)


def _what_turns(label: Label, labels: Labels, copies: float) -> list[str]:
    """The columns that show that the label's values are in no order; none if they may be."""
    design, rows, n = labels.design, label.rows, len(label.rows.codes)
    if set(labels.constant_within(rows)) - {label.name}:
        return []  # its dummies, or its square, are in the table
    common = np.flatnonzero(rows.counts >= _FEWEST_ROWS)
    values = label.column.values[rows.firsts[common]]
    others = strongest_columns(design, [label.name, *(x.name for x in labels.unfitted)])
    indicators = rows.codes[:, np.newaxis] == np.delete(np.arange(len(rows.counts)), common[0])
    fit = quick_fit(design, np.column_stack([indicators, others]))
    places = common[1:] - 1  # those of the common levels, as contrasts with the first
    effects = fit.slopes[places], copies * fit.covariance[np.ix_(places, places)]
    if not fit.residuals.any() or not _departs(*effects, _monotone(values), n, _CHANCE):
        return []
    target = design.plan.choices.target
    if _departs(*effects, _bent(values), n, _CHANCE):
        return [target]
    for name, own in zip(labels.predictors, labels.values.T, strict=True):
        is_number = design.columns[name].kind == "number" and np.isfinite(own).all()
        if is_number and name != label.name and len(common) <= _FEW_LEVELS:
            means = rows.means(own)[common]
            variances = copies * rows.centred(own).var() / rows.counts[common]
            contrasts = means[1:] - means[0], np.diag(variances[1:]) + variances[0]
            chance = _CHANCE / len(labels.predictors)
            if variances[0] and _departs(*contrasts, _monotone(values), n, chance):
                return [target, name]
    return []


def _departs(
    contrasts: Floats, covariance: Floats, shapes: Iterable[Floats], n_rows: int, chance: float
) -> bool:
    """Whether none of the shapes comes close to the contrasts of the levels with the first.

    A shape is a set of curves, which are added up with positive weights.
    """
    variances, axes = np.linalg.eigh(covariance)
    whitening = (axes / np.sqrt(np.maximum(variances, 1e-12 * variances[-1]))).T
    target = whitening @ contrasts
    beyond_chance = special.chdtri(max(len(contrasts) - 2, 1), chance)
    needed = max(beyond_chance, _SUBSTANTIAL * target @ target, _VISIBLE * n_rows)
    return target @ target > needed and all(
        optimize.nnls(whitening @ (shape[1:] - shape[0]), target, maxiter=1000)[1] ** 2 > needed
        for shape in shapes
    )


def _monotone(values: Floats) -> list[Floats]:
    steps = (values[:, np.newaxis] > values[:-1]).astype(float)
    return [steps, -steps]


def _bent(values: Floats) -> Iterator[Floats]:
    """The convex and the concave shape; and with many levels, any with one peak or one trough."""
    x = (values - values[0])[:, np.newaxis] / np.ptp(values)
    hinges = np.maximum(x - x.T[:, 1:-1], 0)
    yield from (np.hstack([x, -x, sign * hinges]) for sign in (1, -1))
    if len(values) > _FEW_LEVELS:
        for steps in _monotone(values):
            for peak in range(1, len(values) - 1):
                yield steps * np.where(np.arange(len(values) - 1) < peak, 1, -1)
