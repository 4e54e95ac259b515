"""The share of a model's fit on unseen rows that each term has, and what others would add to it.

The model is refitted in the folds of `CrossValidation`. The selection is not repeated, and it has
seen every row, so the figures flatter. They are NaN if a fold has too few rows for a refit.
"""

from collections.abc import Sequence

import numpy as np

from solar_engine.analysis.explaining.importance.refits import (
    Grams,
    LeastSquaresRefits,
    LikelihoodRefits,
)
from solar_engine.analysis.explaining.importance.shapley import (
    Players,
    adding_up_to,
    least_squares_shares,
    shapley_values,
)
from solar_engine.analysis.explaining.rows import rows_of
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem.base import Splits
from solar_engine.runtime.arrays import Floats, Indices, Mask

MOST_REFITTED = 4  # players, for whom every coalition gets a maximum-likelihood fit
_MOST_SHRUNK = 4  # players, each of whom doubles the passes over the rows


def importances(model: MethodResult, unseen: CrossValidation) -> Floats:
    """Shapley's value for each row of the table of terms; NaN for one that has none.

    The players are the model's terms and shrunk categories. Controls and an absorbed category are
    always in, so the values add up to the held-out R² that the players add to those. A power or a
    product counts only in coalitions that have its factors too, so it shares its gain with them.
    A category's levels divide its value as their squared standardised coefficients do.
    """
    design, rows = model.design, rows_of(model.design.terms)
    values, splits = np.full(len(rows), np.nan), _splits(model, unseen)
    controls = np.intersect1d(model.fit.columns, design.as_given.controls)
    free = np.setdiff1d(model.fit.columns, controls)
    if splits is None or not (len(free) or design.shrunk):
        return values
    widths = np.bincount(rows.wholes[free])[rows.wholes[free]]
    free = free[np.argsort(-widths, kind="stable")]  # enumeration is quickest with the widest first
    players, columns = _players(model, free), np.append(controls, free)
    if design.family.is_least_squares:
        refits = LeastSquaresRefits(design, columns, unseen, splits)
        shares = _least_squares_shares(players, model, refits, len(controls))
    else:
        likelihoods = LikelihoodRefits(design, columns, unseen, splits)
        shares = _likelihood_shares(players, likelihoods, len(controls))

    sizes = (np.array([model.slopes[j] for j in free.tolist()]) * design.scales[free]) ** 2
    values[free] = _divided(shares, players.owners, sizes)
    values[rows.wholes[free]] = shares[players.owners]
    if design.shrunk:
        seats = len(players.widths) + _seats(model)
        values[~rows.has_columns] = _divided(shares, seats, _ratios(model))
    return values


def gains(model: MethodResult, unseen: CrossValidation, spans: Sequence[range]) -> Floats:
    """The held-out R² that the model gains by adding each span of columns, by itself."""
    design, splits = model.design, _splits(model, unseen)
    if splits is None:
        return np.full(len(spans), np.nan)
    others = np.setdiff1d([j for span in spans for j in span], model.fit.columns).astype(np.intp)
    columns = np.append(model.fit.columns, others)
    if not design.family.is_least_squares:
        own = np.isin(columns, model.fit.columns)
        models = np.array([own, *(own | np.isin(columns, span) for span in spans)])
        r2 = LikelihoodRefits(design, columns, unseen, splits).r2(models)
        return r2[1:] - r2[0]
    grams = LeastSquaresRefits(design, columns, unseen, splits).grams(_ratios(model))
    left = grams.after_fitting(len(model.fit.columns))
    added = (np.flatnonzero(np.isin(others, span)) for span in spans)
    return left.loss.sum() - np.array([left.of(x).after_fitting(len(x)).loss.sum() for x in added])


def _splits(model: MethodResult, unseen: CrossValidation) -> Splits | None:
    """The folds, if each has rows enough to refit the model, and there is something to explain."""
    splits = unseen.splits
    if splits is None or splits.train.sum(axis=1).min() < len(model.slopes) + 3:
        return None
    return splits if unseen.null_loss else None


def _players(model: MethodResult, columns: Indices) -> Players:
    """A player for each run of these columns that is one term, and for each shrunk category."""
    terms = model.design.terms.owners
    player_of = {term: i for i, term in enumerate(dict.fromkeys(terms[columns]))}
    owners = np.array([player_of[term] for term in terms[columns]], dtype=np.intp)
    needs = np.eye(len(player_of) + min(len(model.design.shrunk), _MOST_SHRUNK), dtype=bool)
    for column, owner in zip(columns.tolist(), owners, strict=True):
        factors = terms[list(model.factors.get(column, ()))]
        needs[owner, [player_of[term] for term in factors if term in player_of]] = True
    return Players(owners, needs)


def _least_squares_shares(
    players: Players, model: MethodResult, refits: LeastSquaresRefits, n_controls: int
) -> Floats:
    """Shares from each fold's cross-products, with one set for each coalition of shrunk categories.

    Levels are shrunk more where less else is explained. So they are shrunk as suits a model halfway
    to the whole one, and the shares are then adjusted to the whole model's sum.
    """
    ratios = _ratios_of_coalitions(model, refits)
    parts = [whole := refits.grams(ratios[-1]).after_fitting(n_controls)]
    fitted = whole.after_fitting(len(players.owners))
    if model.design.shrunk:
        left = fitted.train.sum() / whole.train[..., -1, -1].sum()
        parts = [refits.grams(x * 2 * left / (1 + left)).after_fitting(n_controls) for x in ratios]
    shares = least_squares_shares(players, Grams(*(x.swapaxes(0, 1) for x in Grams.stacked(parts))))
    return adding_up_to(parts[0].loss.sum() - fitted.loss.sum(), shares)


def _likelihood_shares(players: Players, refits: LikelihoodRefits, n_controls: int) -> Floats:
    """Exact shares for a few players; for more, approximate ones that add up to the exact sum."""

    def r2(models: Mask) -> Floats:
        return refits.r2(np.pad(models, [(0, 0), (n_controls, 0)], constant_values=True))

    if len(players) <= MOST_REFITTED:
        return shapley_values(players, r2(players.active[:, players.owners]))
    empty, whole = r2(np.outer([False, True], np.ones(len(players.owners), dtype=bool)))
    grams = Grams(*(x[:, np.newaxis] for x in refits.grams().after_fitting(n_controls)))
    return adding_up_to(whole - empty, least_squares_shares(players, grams))


def _ratios(model: MethodResult) -> Floats:
    """The model's variance ratio for each shrunk category."""
    return np.zeros(0) if model.random_intercepts is None else model.random_intercepts.ratios


def _seats(model: MethodResult) -> Indices:
    """Each shrunk category's player. Of too many, those that vary least share the last one."""
    return np.minimum(np.argsort(np.argsort(-_ratios(model))), _MOST_SHRUNK - 1)


def _ratios_of_coalitions(model: MethodResult, refits: LeastSquaresRefits) -> list[Floats]:
    """The variance ratios for each coalition of the shrunk categories, with 0 for an absent one.

    Overlapping categories divide their variance in the whole model. So in a smaller coalition each
    has the ratio that it would have alone, cut where they would have more together than all do.
    That spares a mixed-model fit for each coalition.
    """
    ratios, seats = _ratios(model), _seats(model)
    singles = np.arange(len(seats))[:, np.newaxis]
    alone = np.hstack([refits.fitted_ratios(x) for x in singles]) if seats.any() else ratios
    smaller = [alone * (coalition >> seats & 1) for coalition in range(2 ** len(set(seats)) - 1)]
    most = max([ratios.sum(), *alone])
    return [*(x * (most / max(x.sum(), most)) for x in smaller), ratios]


def _divided(shares: Floats, owners: Indices, sizes: Floats) -> Floats:
    """Each owner's share, divided among its members in proportion to their sizes."""
    sizes = np.maximum(sizes, 1e-150)
    return shares[owners] * (sizes / np.bincount(owners, sizes)[owners])
