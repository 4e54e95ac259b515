"""Cox's partial likelihood, with Efron's rule for ties."""

import numpy as np

from solar_engine.families.compiled import CompiledRows, Derivatives, fast_exp
from solar_engine.families.concordance import concordance
from solar_engine.families.cox.event_order import EventOrder
from solar_engine.families.cox.risk_sets import WIDEST, RiskSets
from solar_engine.families.cox.survival import Survival
from solar_engine.families.loss import Loss
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.compiling import kernel


@kernel
def _differentiate(rows: CompiledRows, eta: Floats, out: Derivatives) -> None:
    events, weights, n = rows.values, rows.weights, len(rows.values)
    residuals, risks, shares = out
    highest = eta[0]
    for i in range(n):
        highest = max(highest, eta[i])
    for i in range(n):
        risks[i] = weights[i] * fast_exp(max(eta[i] - highest, -WIDEST))
    sums, hazards, total = np.empty(n + 1), np.zeros(n + 1), 0.0
    sums[0] = 0.0
    for i in range(n):
        total += risks[i]
        sums[i + 1] = total
    starts, ends, gone, step_weights = (
        rows.risk_sets[0],
        rows.risk_sets[1],
        rows.risk_sets[2],
        rows.risk_sets[3],
    )
    for step in range(len(gone)):
        start, end, part = np.uintp(starts[step]), np.uintp(ends[step]), gone[step]
        hazard = step_weights[step] / ((1 - part) * sums[end] + part * sums[start])
        hazards[start] += part * hazard
        hazards[end] += (1 - part) * hazard
    total = 0.0
    for i in range(n, 0, -1):
        total += hazards[np.uintp(i)]
        hazards[np.uintp(i)] = total
    for i in range(n):
        shares[i], expected = risks[i] / sums[i + 1], risks[i] * hazards[i + 1]
        residuals[i] = weights[i] * events[i] - expected
        risks[i] = expected * (1 - shares[i])  # the curvatures take their place


class PartialLikelihood(Loss[Survival]):
    """Twice the negative logarithm of Cox's partial likelihood, as a loss."""

    has_intercept = False
    is_sum_over_rows = False
    events_a_column = 25
    working_copies = 3.4
    differentiate = staticmethod(_differentiate)

    def loss(self, y: Survival, eta: Floats, weights: Floats) -> float:
        sets = RiskSets.of(y, eta, weights)
        return 2 * float(
            sets.weights @ np.log(sets.totals) - weights * y.events @ np.log(sets.risks)
        )

    def losses(self, y: Survival, etas: Floats, weights: Floats) -> Floats:
        order = EventOrder.of(y, weights)
        etas, weights = etas[order.rows], weights[order.rows]
        etas -= etas.max(axis=0)
        np.maximum(etas, -WIDEST, out=etas)
        own = (weights * y.events[order.rows]) @ etas
        risks = np.exp(etas, out=etas)
        risks *= weights[:, np.newaxis]
        return 2 * (order.weights @ np.log(order.totals(risks)) - own)

    def row_losses(self, y: Survival, eta: Floats, weights: Floats) -> Floats:
        """Each row's deviance in the full likelihood, with the baseline hazard profiled out."""
        sets = RiskSets.of(y, eta, weights)
        totals = sets.at_event(np.log(sets.totals)[:, np.newaxis])[:, 0]
        return 2 * (totals + sets.expected - y.events * (1 + np.log(sets.risks)))

    def derivatives(self, y: Survival, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        expected = weights * RiskSets.of(y, eta, weights).expected
        return expected - weights * y.events, expected

    def score_and_information(
        self, y: Survival, eta: Floats, weights: Floats, X: Floats
    ) -> tuple[Floats, Floats]:
        sets = RiskSets.of(y, eta, weights, X)
        expected = weights * sets.expected
        rows = X * np.sqrt(expected)[:, np.newaxis]
        means = sets.means * np.sqrt(sets.weights)[:, np.newaxis]
        return (weights * y.events - expected) @ X, rows.T @ rows - means.T @ means

    def scores(self, y: Survival, eta: Floats, weights: Floats, X: Floats) -> Floats:
        """The score residuals of Lin and Wei (1989)."""
        sets = RiskSets.of(y, eta, weights, X)
        at_event = sets.at_event(sets.means)
        before = sets.while_at_risk(sets.hazards[:, np.newaxis] * sets.means)
        own = X * (y.events - sets.expected)[:, np.newaxis]
        return weights[:, np.newaxis] * (own - at_event + sets.risks[:, np.newaxis] * before)

    def null_fit(self, y: Survival, weights: Floats, offset: Floats | None = None) -> float:
        return 0.0

    def mean(self, eta: Floats) -> Floats:
        """The relative hazard."""
        return np.exp(np.minimum(eta, 700.0))

    def events(self, y: Survival) -> Mask:
        return y.events

    def explained(self, loss: float, null_loss: float, y: Survival, weights: Floats) -> float:
        """Explained randomness (O'Quigley, Xu and Stare, 2005): a partial likelihood has no 0."""
        n_events = float(weights @ y.events)
        return float(-np.expm1(min((loss - null_loss) / n_events, 700))) if n_events else np.nan

    def discrimination(self, y: Survival, eta: Floats, weights: Floats) -> dict[str, float]:
        return {"concordance": concordance(y.values, y.events, eta, weights)}

    def residuals(self, y: Survival, eta: Floats, weights: Floats) -> Floats:
        """The martingale residuals."""
        return y.events - RiskSets.of(y, eta, weights).expected

    def compiled_rows(
        self, y: Survival, weights: Floats, offset: Floats
    ) -> tuple[Indices, CompiledRows]:
        order = EventOrder.of(y, weights)
        rows, steps = order.rows, np.array([order.starts, order.ends, order.gone, order.weights])
        return rows, CompiledRows(y.events[rows].astype(float), weights[rows], offset[rows], steps)
