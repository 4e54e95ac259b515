"""Finding predictor values that lie far out, or that alone have great influence on a fit."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.tails import TAIL, Bulk, bulk_of

_BULK_SCORE = 1.645  # the normal score at which a tail starts
_SUSPECT = 7  # a normal score, beyond which a value is an outlier if it is influential
_FAR = ((30, 0), (15, 3), (5, 10), (0, 50))  # a score, and a gap that makes it an outlier anyway
_MOST_SKEW = 30  # the long half of the bulk over the short one
_INFLUENCE_SHARE, _INFLUENCE_ERRORS = 0.1, 2  # of the slope, and its standard errors
_FEWEST_VALUES = 10
_DOUBT = 10  # values; with so few, the bulk is so uncertain that a score counts half
_SAMPLE = 2000  # rows


class Outliers(NamedTuple):
    """The outliers of one predictor, and the bulk of values from which they stand out."""

    column: str
    rows: Indices  # of the design, the furthest first
    values: Floats
    n_far: int  # cells that a cap would change: these, and any that are less far out
    bulk: Bulk  # in the column's own units
    influence: float  # the most that one of them moves the column's slope, in standard errors


def outliers_among(design: Design, names: Iterable[str]) -> list[Outliers]:
    """The outliers of each named predictor that is not capped, the most influential first."""
    found = (_outliers_in(design, encoder) for encoder in _with_long_tails(design, names))
    return sorted(filter(None, found), key=lambda outliers: -outliers.influence)


def _with_long_tails(design: Design, names: Iterable[str]) -> list[Quantity]:
    """The encoders of the uncapped numeric predictors that may have outliers.

    This is a quick screen: one pass over the matrix clears most columns.
    """
    terms = [
        term
        for term in map(design.encoding.term_of, names)
        if isinstance(term.learnt, Quantity)
        and term.learnt.kind == "number"
        and not term.learnt.is_capped
    ]
    if not terms:
        return []
    X, starts = design.X, [term.span.start for term in terms]
    sample = np.sort(X[:: max(len(X) // _SAMPLE, 1)][:, starts], axis=0)
    cut = max(int(TAIL * len(sample)), 1)
    low, high = sample[cut], sample[-1 - cut]
    excess = np.maximum(X.max(axis=0)[starts] - high, low - X.min(axis=0)[starts])
    return [terms[place].learnt for place in np.flatnonzero(excess > high - low)]


def _outliers_in(design: Design, encoder: Quantity) -> Outliers | None:
    column = design.columns[encoder.column]
    rows = np.flatnonzero(~column.is_missing)
    values = column.values[rows]
    x = np.log(values) if encoder.is_logged else values
    bulk = bulk_of(np.sort(x))
    is_far = bulk.is_far(x)
    if len(rows) < _FEWEST_VALUES or not is_far.any():
        return None
    scores = np.zeros(len(x))
    scores[is_far] = _normal_scores(x[is_far], bulk, _step(x, bulk)) / (1 + _DOUBT / len(x))
    distances = np.abs(x - bulk.middle)
    widest = 2 * distances.max() / bulk.width  # that any gap could be
    if scores.max() <= _SUSPECT and not any(scores.max() > s and widest > g for s, g in _FAR):
        return None
    gaps = _gaps(x, bulk)
    is_outlier = np.any([(scores > score) & (gaps > gap) for score, gap in _FAR], axis=0)
    is_suspect = is_outlier | (scores > _SUSPECT)
    if not is_suspect.any():
        return None
    influences = _influences(x, design.plain_response[rows], is_suspect)
    is_outlier |= influences > _INFLUENCE_ERRORS
    if not is_outlier.any():
        return None
    for side in (x < bulk.low, x > bulk.high):  # whatever lies beyond an outlier is one too
        is_outlier |= side & (distances >= distances[is_outlier & side].min(initial=np.inf))
    outlying = np.flatnonzero(is_outlier)[np.argsort(-distances[is_outlier], kind="stable")]
    own_bulk = bulk_of(np.sort(values))
    return Outliers(
        column.name,
        rows[outlying],
        values[outlying],
        int(is_far.sum()),
        own_bulk,
        float(influences.max()),
    )


def _step(x: Floats, bulk: Bulk) -> float:
    """The least distance between two values of the bulk, or 0 if it has only its two ends."""
    steps = np.diff(np.unique(x[(x >= bulk.low) & (x <= bulk.high)]))
    return float(steps.min()) if len(steps) > 1 else 0.0


def _normal_scores(x: Floats, bulk: Bulk, step: float) -> Floats:
    """Each value's normal score, under a shifted lognormal that is as skewed as the bulk."""
    is_above = x > bulk.middle
    own = np.where(is_above, bulk.high - bulk.middle, bulk.middle - bulk.low)
    own = np.maximum(own, bulk.width / 2)
    # A count stands for all that rounds to it, so 1, 2 and 4 are less lopsided than they look.
    other = np.maximum(bulk.width - own + step / 2, own / _MOST_SKEW)
    skew = np.maximum((own + step / 2) / other, 1.001)
    return _BULK_SCORE * np.log1p((skew - 1) * np.abs(x - bulk.middle) / own) / np.log(skew)


def _gaps(x: Floats, bulk: Bulk) -> Floats:
    """The widest gap between each value and the bulk, as a ratio of distances from the middle."""
    gaps = np.ones(len(x))
    for side in (np.flatnonzero(x > bulk.high), np.flatnonzero(x < bulk.low)):
        distances = np.maximum(np.abs(x[side] - bulk.middle), bulk.width / 2)
        order = np.argsort(distances)
        edge = max(bulk.high - bulk.middle, bulk.middle - bulk.low)
        steps = distances[order] / np.append(edge, distances[order])[:-1]
        gaps[side[order]] = np.maximum.accumulate(steps)
    return gaps


def _influences(x: Floats, y: Floats, is_suspect: Mask) -> Floats:
    """How far each suspect row, added to the others, moves the slope of `y` on `x` alone.

    The unit is the slope's standard error. All are 0 if even together the suspects change only a
    small share of the slope.
    """
    is_usual, influences = ~is_suspect, np.zeros(len(x))
    x, y, n = x - x[is_usual].mean(), y - y[is_usual].mean(), int(is_usual.sum())
    x = x / x[is_usual].std()
    slope = x[is_usual] @ y[is_usual] / n
    residuals = y - slope * x
    error = max(residuals[is_usual].std() / np.sqrt(n), np.finfo(float).tiny ** 0.25)
    pulls, squares = np.abs(x * residuals)[is_suspect], x[is_suspect] ** 2
    if pulls.sum() / (n + squares.sum()) > _INFLUENCE_SHARE * abs(slope):
        influences[is_suspect] = pulls / (n + squares) / error
    return influences
