"""Simulated annealing among the models of one size, compiled.

A model is a row of candidate numbers. `parents[c]` are the two candidates that the interaction c is
made of, or -1 twice; an interaction may be in a model only beside one of its parents.
"""

import numpy as np

from solar_engine.problem.moments.grams import SPANNED
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

UNFIT = 1e30  # the error of a model that is singular, or that breaks the hierarchy


@kernel
def _is_supported(column: int, model: Indices, without: int, parents: Indices) -> bool:
    if parents[column, 0] < 0:
        return True
    for place in range(len(model)):
        if place != without and model[place] in (parents[column, 0], parents[column, 1]):
            return True
    return False


@kernel
def _unexplained(correlations: Floats, model: Indices, factor: Floats) -> float:
    size = len(model)
    for i in range(size + 1):
        row = model[i] if i < size else len(correlations) - 1
        for j in range(i + 1):
            value = correlations[row, model[j] if j < size else row]
            for k in range(j):
                value -= factor[i, k] * factor[j, k]
            if j == size:
                return max(value, 0.0)
            if j == i and value <= SPANNED:
                return UNFIT
            factor[i, j] = np.sqrt(value) if j == i else value / factor[j, j]
    return UNFIT


@kernel
def unexplained_shares(correlations: Floats, models: Indices, parents: Indices) -> Floats:
    """1 - R² of each model; `UNFIT` for one that is singular or breaks the hierarchy."""
    shares, factor = np.empty(len(models)), np.empty((models.shape[1] + 1, models.shape[1] + 1))
    for index, model in enumerate(models):
        shares[index] = _unexplained(correlations, model, factor)
        for column in model:
            if not _is_supported(column, model, -1, parents):
                shares[index] = UNFIT
    return shares


@kernel
def _leaving_odds(model: Indices, scores: Floats, parents: Indices, odds: Floats) -> float:
    """Fill `odds` with each member's odds of leaving the model, and return their sum.

    This is equation 7 of Nevo and Ritov. An interaction's only parent may not leave.
    """
    for place in range(len(model)):
        odds[place] = 1 / scores[model[place]]
        for column in model:
            if not _is_supported(column, model, place, parents):
                odds[place] = 0.0
    return odds.sum()


@kernel
def _entering_odds(
    model: Indices, place: int, scores: Floats, parents: Indices, odds: Floats
) -> float:
    """Fill `odds` with each candidate's odds of taking `place` in the model; return their sum.

    This is equation 8 of Nevo and Ritov.
    """
    for column in range(len(scores)):
        odds[column] = scores[column] if _is_supported(column, model, place, parents) else 0.0
    for column in model:
        odds[column] = 0.0
    return odds.sum()


@kernel
def _draw(odds: Floats, target: float) -> int:
    """The index at which the running sum of `odds` passes `target`; -1 if all are zero."""
    chosen = -1
    for index in range(len(odds)):
        if odds[index] > 0 and (target >= 0 or chosen < 0):
            chosen, target = index, target - odds[index]
    return chosen


@kernel
def anneal(
    correlations: Floats,
    scores: Floats,
    parents: Indices,
    start: Indices,
    temperatures: Floats,
    draws: Floats,
) -> tuple[Indices, Floats, Indices]:
    """Anneal from the model `start`, with a temperature and three uniform `draws` for each step.

    Returns the model proposed at each step, its unexplained share, and whether it was accepted.
    """
    size = len(start)
    proposals = np.empty((len(draws), size), dtype=np.intp)
    shares, accepted = np.full(len(draws), UNFIT), np.zeros(len(draws), dtype=np.intp)
    leaving, entering, factor = (
        np.empty(size),
        np.empty(len(scores)),
        np.empty((size + 1, size + 1)),
    )
    model, current = start, _unexplained(correlations, start, factor)
    for step in range(len(draws)):
        proposal = proposals[step]
        for place in range(size):
            proposal[place] = model[place]
        total_out = _leaving_odds(model, scores, parents, leaving)
        place = _draw(leaving, draws[step, 0] * total_out)
        total_in = _entering_odds(model, place, scores, parents, entering)
        column = _draw(entering, draws[step, 1] * total_in)
        if place < 0 or column < 0:
            continue
        there = leaving[place] / total_out * entering[column] / total_in
        proposal[place] = column
        shares[step] = _unexplained(correlations, proposal, factor)

        # The Metropolis-Hastings correction: how likely the same move is in reverse.
        total_out = _leaving_odds(proposal, scores, parents, leaving)
        total_in = _entering_odds(proposal, place, scores, parents, entering)
        back = leaving[place] / total_out * entering[model[place]] / total_in
        gain = min(max((current - shares[step]) / temperatures[step], -500.0), 500.0)
        if draws[step, 2] * there < np.exp(gain) * back:
            model, current, accepted[step] = proposal, shares[step], 1
    return proposals, shares, accepted
