"""Who is still at risk at each event, with Efron's rule for ties."""

from typing import NamedTuple

import numpy as np

from solar_engine.families.cox.survival import Survival
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.compiling import kernel

WIDEST = 300.0  # range of `eta` whose exponentials can be multiplied


class RiskSets(NamedTuple):
    """The risk set of each event, the latest first, with its total risk and its means of `X`.

    Each event is one step. By Efron's rule, tied events leave the set by equal shares at each step.
    """

    risks: Floats  # (rows,) the exponential of `eta` less its largest value
    firsts: Indices  # (rows,) the first step at which the row is at risk
    n_tied: Indices  # (rows,) the events at its time, if the row is one of them; or else 0
    weights: Floats  # (steps,) the mean weight of the tied events
    gone: Floats  # (steps,) the part of the tied events that has left
    totals: Floats  # (steps,) the sum of the weighted risks in the set
    means: Floats  # (steps, columns) the means of `X` in the set, weighted by those risks

    @classmethod
    def of(cls, y: Survival, eta: Floats, weights: Floats, X: Floats | None = None) -> "RiskSets":
        risks = np.exp(np.clip(eta - eta[weights > 0].max(), -WIDEST, 0))
        X = np.empty((len(y), 0)) if X is None else X
        arrays = (
            np.require(x, np.float64, ["C", "W"]) for x in (y.values, weights, X)
        )  # compiles once
        return cls(risks, *_steps(np.argsort(-y.values), risks, y.events & (weights > 0), *arrays))

    @property
    def hazards(self) -> Floats:
        """The baseline hazard of each step, for a risk of 1."""
        return self.weights / self.totals

    def while_at_risk(self, by_step: Floats) -> Floats:
        """For each row, the sums of `by_step` over the steps at which the row was at risk."""
        return _while_at_risk(self.firsts, self.n_tied, self.gone, by_step)

    def at_event(self, by_step: Floats) -> Floats:
        """For each row with an event, the means of `by_step` over its time's steps; else 0."""
        sums = np.vstack([np.zeros(by_step.shape[1]), by_step.cumsum(axis=0)])
        tied = np.maximum(self.n_tied, 1)[:, np.newaxis]
        return (sums[self.firsts + self.n_tied] - sums[self.firsts]) / tied

    @property
    def expected(self) -> Floats:
        """Each row's expected number of events: its cumulative hazard when it was last seen."""
        return self.risks * self.while_at_risk(self.hazards[:, np.newaxis])[:, 0]


@kernel
def _steps(
    order: Indices, risks: Floats, events: Mask, times: Floats, weights: Floats, X: Floats
) -> tuple[Indices, Indices, Floats, Floats, Floats, Floats]:
    n, p = X.shape
    count = np.count_nonzero(events)
    firsts, n_tied = np.empty(n, dtype=np.intp), np.zeros(n, dtype=np.intp)
    step_weights, gone, totals = np.empty(count), np.empty(count), np.empty(count)
    means, sums, tied_sums = np.empty((count, p)), np.zeros(p), np.zeros(p)
    start, step, total = 0, 0, 0.0
    while start < n:
        end, tied, tied_weight, tied_total = start, 0, 0.0, 0.0
        tied_sums[:] = 0.0
        while end < n and times[order[end]] == times[order[start]]:
            row, end = order[end], end + 1
            risk, firsts[row] = weights[row] * risks[row], step
            total += risk
            for j in range(p):
                sums[j] += risk * X[row, j]
            if events[row]:
                tied, tied_weight, tied_total = (
                    tied + 1,
                    tied_weight + weights[row],
                    tied_total + risk,
                )
                for j in range(p):
                    tied_sums[j] += risk * X[row, j]
        for place in range(start, end):
            if events[order[place]]:
                n_tied[order[place]] = tied
        for left in range(tied):
            part = left / tied
            step_weights[step], gone[step] = tied_weight / tied, part
            totals[step] = total - part * tied_total
            inverse = 1 / totals[step]
            for j in range(p):
                means[step, j] = (sums[j] - part * tied_sums[j]) * inverse
            step += 1
        start = end
    return firsts, n_tied, step_weights, gone, totals, means


@kernel
def _while_at_risk(firsts: Indices, n_tied: Indices, gone: Floats, by_step: Floats) -> Floats:
    count, p = by_step.shape
    since, since_gone = np.zeros((count + 1, p)), np.zeros((count + 1, p))
    for step in range(count - 1, -1, -1):
        for j in range(p):
            since[step, j] = since[step + 1, j] + by_step[step, j]
            since_gone[step, j] = since_gone[step + 1, j] + gone[step] * by_step[step, j]
    sums = np.empty((len(firsts), p))
    for row, first in enumerate(firsts):
        for j in range(p):
            sums[row, j] = (
                since[first, j] - since_gone[first, j] + since_gone[first + n_tied[row], j]
            )
    return sums
