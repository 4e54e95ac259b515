"""Imputation by regression: learnt from an incomplete matrix, and replayed on any rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables.encoding.imputation.helpers import chosen_helpers
from solar_engine.tables.encoding.imputation.moments import MOST_AT_ONCE, conditional_means, moments

_ROWS_A_COLUMN, _MOST_COLUMNS = 5, 1000  # for filling from all columns


@dataclass(frozen=True, eq=False)
class Imputer:
    """Imputes the first `n_filled` of its columns, each from whichever others a row has."""

    columns: Indices
    n_filled: int
    means: Floats
    scales: Floats
    covariances: Floats  # of the columns divided by their scales

    def __post_init__(self) -> None:
        sizes = {len(self.columns), len(self.means), len(self.scales), *self.covariances.shape}
        if len(sizes) > 1 or not 0 < self.n_filled <= len(self.columns):
            raise ValueError("an imputer's parts differ in length")

    @property
    def filled(self) -> Indices:
        return self.columns[: self.n_filled]


def learn_imputers(X: Floats) -> list[Imputer]:
    """Learn how to impute the incomplete columns of `X`, in which NaN marks a missing value.

    The columns with ample observed rows share one imputer. Each other one gets its own.
    """
    columns = np.flatnonzero(np.fmax.reduce(X) > np.fmin.reduce(X))
    Z = X[:, columns]
    centres, scales = np.nanmean(Z, axis=0), np.nanstd(Z, axis=0)
    scales[(scales == 0) | np.isinf(scales)] = np.finfo(float).max  # beyond squaring: ignored
    Z -= centres
    Z /= scales
    counts = np.sum(~np.isnan(Z), axis=0)
    is_complete = counts == len(Z)
    is_ample = (counts >= _ROWS_A_COLUMN * len(columns)) & (len(columns) <= _MOST_COLUMNS)
    together, apart = (np.flatnonzero(~is_complete & x) for x in (is_ample, ~is_ample))
    sets = [[j, *helpers] for j, helpers in zip(apart, chosen_helpers(Z, apart), strict=True)]
    sizes = [1] * len(sets)
    if len(together):
        sets.append([*together, *np.flatnonzero(is_complete)])
        sizes.append(len(together))
    imputers = []
    for batch in _batches(list(map(len, sets)), len(Z)):
        places = np.array([sets[i] for i in batch])
        learnt = moments(Z[:, places].swapaxes(0, 1))
        for i, at, means, covariances in zip(batch, places, *learnt, strict=True):
            means = centres[at] + scales[at] * means
            imputers.append(Imputer(columns[at], sizes[i], means, scales[at], covariances))
    return imputers


def estimates(X: Floats, imputers: Sequence[Imputer]) -> Floats:
    """A copy of `X` with the values that the imputers cover imputed. No estimate feeds another."""
    filled = X.copy()
    for batch in _batches([len(imputer.columns) for imputer in imputers], len(X)):
        some = [imputers[i] for i in batch]
        places = np.array([imputer.columns for imputer in some])
        means = np.array([imputer.means for imputer in some])[:, None]
        scales = np.array([imputer.scales for imputer in some])[:, None]
        covariances = np.array([imputer.covariances for imputer in some])
        stack = (X[:, places].swapaxes(0, 1) - means) / scales
        is_filled = np.arange(places.shape[1]) < np.array([[x.n_filled] for x in some])
        is_wanted = np.isnan(stack) & is_filled[:, None]
        # A helper that no row has is cut loose once, which spares solving for it in each row.
        is_absent = np.isnan(stack).all(axis=1) & ~is_filled
        is_cut = is_absent[:, None] | is_absent[:, :, None]
        covariances = np.where(is_cut, np.eye(places.shape[1]), covariances)
        stack[is_absent[:, None] | ~is_wanted.any(axis=2, keepdims=True)] = 0
        values = means + scales * conditional_means(stack, covariances)
        tables, rows, cells = np.nonzero(is_wanted)
        filled[rows, places[tables, cells]] = values[is_wanted]
    return filled


def _batches(widths: list[int], n_rows: int) -> Iterator[Indices]:
    """Yield the positions in `widths` of equally wide tables, as many as can be stacked at once."""
    for width in sorted(set(widths)):
        same = np.flatnonzero(np.equal(widths, width))
        step = max(1, MOST_AT_ONCE // (width * max(n_rows, 1)))
        yield from (same[start : start + step] for start in range(0, len(same), step))
