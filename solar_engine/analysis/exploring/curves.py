"""The effect of a number or a date along its range, and the rows behind it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solar_engine.analysis.exploring.bands import effect_bounds
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.columns import Column, date_text
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.encoding.encoders.indicators import MISSING
from solar_engine.tables.tails import ordinary_range

_MOST_DOTS = 500  # more rows are shown as the means of bins
_EVENTS_A_BIN = 20
_BINS, _POINTS, _MOST_VARIANTS = 20, 49, 4


@dataclass(frozen=True, eq=False)
class EffectCurve:
    """The effect of one numeric or date column along its range, with partial residuals.

    Effects are on the scale of the linear predictor, and are 0 for the average row.
    """

    name: str
    line: pd.DataFrame  # `effect`, `lower` and `upper`, by the column's values
    dots: pd.DataFrame  # `effect` and `rows`, likewise: partial residuals, or their means
    n_beyond: int  # rows so far out that they would squeeze the rest
    variants: dict[str | float, Floats]  # the line, at some values of its first partner


def effect_curve(decomposition: Decomposition, name: str) -> EffectCurve:
    column, slopes = decomposition.design.columns[name], decomposition.model.fit.coefficients
    is_logged = decomposition.design.encoding.term_of(name).learnt.is_logged
    low, high = ordinary_range(column.present, is_logged)
    is_shown = (column.values >= low) & (column.values <= high)
    values = column.values[is_shown]
    grid = np.unique(values)
    if len(grid) > 2:
        grid = (np.geomspace if is_logged else np.linspace)(grid[0], grid[-1], _POINTS)
    encoded = _encoded(decomposition, name, grid)
    contrasts = decomposition.contrasts(name, encoded)
    lower, upper = effect_bounds(decomposition, contrasts)
    dots = _binned(
        values,
        _residuals(decomposition, name)[is_shown],
        decomposition.precisions[is_shown],
        n_bins(decomposition),
    )
    dots["effect"] += effect_at(decomposition, name, dots.index.to_numpy())
    return EffectCurve(
        name,
        pd.DataFrame({"effect": contrasts @ slopes, "lower": lower, "upper": upper}, grid),
        dots,
        len(column.present) - len(values),
        {
            x: decomposition.contrasts(name, encoded, row) @ slopes
            for x, row in _variants(decomposition, name)
        },
    )


def n_bins(decomposition: Decomposition) -> int:
    """The number of bins in which to average partial residuals, or 0 if each row gets a dot.

    One row's yes or no says nothing to the eye, so such outcomes are always binned.
    """
    if decomposition.design.family.is_least_squares:
        return _BINS if len(decomposition.weights) > _MOST_DOTS else 0
    return min(max(decomposition.design.as_given.n_informative // _EVENTS_A_BIN, 3), _BINS)


def effect_at(decomposition: Decomposition, name: str, values: Floats) -> Floats:
    """The named column's effect at `values`, which are given before any cap or logarithm."""
    return (
        decomposition.contrasts(name, _encoded(decomposition, name, values))
        @ decomposition.model.fit.coefficients
    )


def _encoded(decomposition: Decomposition, name: str, values: Floats) -> Floats:
    encoder = decomposition.design.encoding.term_of(name).learnt
    return encoder.encode(Column(name, encoder.kind, values)).astype(float)


def _residuals(decomposition: Decomposition, name: str) -> Floats:
    """The residuals, plus the random intercepts of categories within which a column is constant.

    Suburbs' intercepts would hide how poorly a line fits a column that is constant in each.
    """
    return decomposition.residuals + decomposition.in_rows(
        x for x in decomposition.shared if name in decomposition.shared[x]
    )


def _binned(values: Floats, residuals: Floats, weights: Floats, count: int) -> pd.DataFrame:
    if not count:
        return pd.DataFrame({"effect": residuals, "rows": 1}, values)
    edges = np.unique(values)
    if len(edges) > count:  # equal counts where the rows are dense, and some width in the tails
        shares = np.linspace(0, 1, count + 1)
        edges = (3 * np.quantile(values, shares) + edges[0] + shares * np.ptp(edges))[:-1] / 4
    bins = np.unique(np.searchsorted(edges[1:], values, side="right"), return_inverse=True)[1]
    x, y = (
        np.bincount(bins, weights * z) / np.bincount(bins, weights) for z in (values, residuals)
    )
    x = np.clip(x, values.min(), values.max())  # against rounding
    return pd.DataFrame({"effect": y, "rows": np.bincount(bins)}, x)


def _variants(decomposition: Decomposition, name: str) -> list[tuple[str | float, Floats]]:
    """Labelled copies of the average row, in which the column's first interaction partner varies.

    A numeric partner is set low and high, and a category to each of its commonest levels.
    """
    if not (partners := decomposition.partners(name)):
        return []
    column, span = decomposition.design.columns[partners[0]], decomposition.span(partners[0])
    labels: list[str | float]
    if column.kind == "category":
        values = pd.Series(column.values).value_counts(dropna=False).index[:_MOST_VARIANTS]
        labels = [MISSING if np.isnan(x) else column.levels[int(x)] for x in values]
    else:
        values = np.unique(np.quantile(column.present, [0.1, 0.9], method="nearest"))
        labels = [date_text(x) if column.kind == "date" else float(x) for x in values]
    rows = np.tile(decomposition.means, (len(values), 1))
    encoder = decomposition.design.encoding.term_of(column.name).learnt
    rows[:, span] = encoder.encode(
        Column(column.name, column.kind, np.array(values), column.levels)
    )
    return list(zip(labels, rows, strict=True))
