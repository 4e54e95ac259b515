"""What the errors on unseen rows allow us to say about the models."""

from dataclasses import dataclass, field

import numpy as np
from scipy import stats

from solar_engine.analysis.running.results import Results
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices

NO_BETTER = 0.005  # than the mean: an R² that rounds to 0%
_LEVEL = 0.025  # one-sided, and shared among the rivals
WORTH_SAYING = 0.01  # of R²; with many rows, any difference passes a test
_PERIODS = 20


@dataclass(frozen=True)
class Verdict:
    """Whether the leading model clearly beats the mean, and whether another clearly beats it."""

    r2: dict[str, float]  # of the methods that have it so far; NaN if one failed in a fold
    may_be_chance: bool  # the leading model is not clearly better than the mean
    better: str | None  # the best of the methods that predict clearly better than it
    rankings: dict[str, float] = field(default_factory=dict)  # as `CrossValidation` has them


def judge(results: Results, unseen: CrossValidation) -> Verdict:
    problem, lead = results.design.as_given, results.lead.key
    r2 = {name: share for name, share in unseen.r2.items() if name in results.methods}
    predictions, rankings = dict(unseen.predictions), unseen.rankings
    if lead not in r2 or lead not in predictions:
        return Verdict(r2, r2.get(lead, 1) < NO_BETTER, None, rankings)
    own = predictions[lead]
    better = [
        name
        for name in r2.keys() & predictions.keys()
        if r2[name] >= max(r2[lead], 0) + WORTH_SAYING
        and is_clearly_better(problem, predictions[name], own, len(results.methods) - 1)
    ]
    beats_the_mean = r2[lead] >= NO_BETTER and is_clearly_better(
        problem, own, unseen.null_predictions
    )
    best = max(sorted(better), key=r2.__getitem__, default=None)
    return Verdict(r2, not beats_the_mean, best, rankings)


def best_predictor(results: Results, unseen: CrossValidation) -> str:
    """The method to predict with: the one that Compare reports first, unless another wins."""
    return judge(results, unseen).better or results.lead.key


def is_clearly_better(problem: Problem, one: Floats, other: Floats, n_tests: int = 1) -> bool:
    """Whether the linear predictor `one` beats `other` in a paired t-test of the rows' losses.

    Rows that belong together count once.
    """
    rows = np.flatnonzero(np.isfinite(one) & np.isfinite(other))
    y, weights = problem.response[rows], problem.weights[rows]
    losses = (problem.family.row_losses(y, eta[rows], weights) for eta in (other, one))
    gains = np.subtract(*losses)
    clusters = np.arange(len(rows))
    if problem.row_groups is not None:
        clusters = problem.row_groups[rows]
    elif problem.is_ordered:
        clusters = equal_periods(len(rows))
    count = len(np.unique(clusters))
    if count < 2 or not gains.any():
        return False
    gains /= np.abs(gains).max()
    gain = np.average(gains, weights=weights)
    sums = np.bincount(clusters, weights * (gains - gain)) / weights.sum()
    error = np.sqrt(sums @ sums * count / (count - 1))
    return bool(gain > stats.t.isf(_LEVEL / n_tests, count - 1) * error)


def equal_periods(n_rows: int) -> Indices:
    """Each row's period, to cluster rows in time order, whose nearby errors are related."""
    return np.arange(n_rows) * _PERIODS // n_rows
