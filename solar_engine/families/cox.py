"""A survival time, fitted by Cox's proportional hazards, with Efron's rule for ties.

The response is the time, with a minus sign if the event had not happened by then.
"""

import numpy as np

from solar_engine.errors import InputError
from solar_engine.families.concordance import concordance
from solar_engine.families.event_order import EventOrder
from solar_engine.families.family import Family
from solar_engine.families.risk_sets import WIDEST, RiskSets
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.wording import counted, quoted

_JUST_AFTER_ZERO = 1e-300  # a time of 0 has no sign


def survival(times: Floats, events: Mask, name: str) -> Floats:
    """The response of these times."""
    if (count := int(np.sum(times < 0))) > 0:
        raise InputError(
            f"A survival time cannot be negative, and {quoted(name)} is in "
            f"{counted(count, 'row')}: as low as {times.min():g}."
        )
    return np.where(events, 1.0, -1.0) * np.maximum(times, _JUST_AFTER_ZERO)


class Cox(Family):
    name = "cox"
    outcome = "a survival time"
    ratio = "hazard ratio"
    has_intercept = False
    is_sum_over_rows = False
    working_copies = 4.0

    def check(self, y: Floats, name: str) -> None:
        if not np.any(y > 0):
            raise InputError(f"Every {quoted(name)} is censored, so there is no event to explain.")
        super().check(y, name)

    def loss(self, y: Floats, eta: Floats, weights: Floats) -> float:
        sets = RiskSets.of(y, eta, weights)
        return 2 * float(
            sets.weights @ np.log(sets.totals) - weights * (y > 0) @ np.log(sets.risks)
        )

    def losses(self, y: Floats, etas: Floats, weights: Floats) -> Floats:
        order = EventOrder.of(y, weights)
        etas, weights = etas[order.rows], weights[order.rows]
        etas -= etas.max(axis=0)
        np.maximum(etas, -WIDEST, out=etas)
        own = (weights * (y[order.rows] > 0)) @ etas
        risks = np.exp(etas, out=etas)
        risks *= weights[:, np.newaxis]
        return 2 * (order.weights @ np.log(order.totals(risks)) - own)

    def row_losses(self, y: Floats, eta: Floats, weights: Floats) -> Floats:
        """Those of the full likelihood, with the baseline hazard at its best."""
        sets = RiskSets.of(y, eta, weights)
        totals = sets.at_event(np.log(sets.totals)[:, np.newaxis])[:, 0]
        return 2 * (totals + sets.expected - (y > 0) * (1 + np.log(sets.risks)))

    def derivatives(self, y: Floats, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        expected = weights * RiskSets.of(y, eta, weights).expected
        return expected - weights * (y > 0), expected

    def expansion(
        self, y: Floats, eta: Floats, weights: Floats, X: Floats
    ) -> tuple[Floats, Floats]:
        sets = RiskSets.of(y, eta, weights, X)
        expected = weights * sets.expected
        rows = X * np.sqrt(expected)[:, np.newaxis]
        means = sets.means * np.sqrt(sets.weights)[:, np.newaxis]
        return (weights * (y > 0) - expected) @ X, rows.T @ rows - means.T @ means

    def scores(self, y: Floats, eta: Floats, weights: Floats, X: Floats) -> Floats:
        """The score residuals of Lin and Wei (1989)."""
        sets = RiskSets.of(y, eta, weights, X)
        at_event = sets.at_event(sets.means)
        before = sets.while_at_risk(sets.hazards[:, np.newaxis] * sets.means)
        own = X * ((y > 0) - sets.expected)[:, np.newaxis]
        return weights[:, np.newaxis] * (own - at_event + sets.risks[:, np.newaxis] * before)

    def null_fit(self, y: Floats, weights: Floats, offset: Floats | None = None) -> float:
        return 0.0

    def mean(self, eta: Floats) -> Floats:
        """The relative hazard."""
        return np.exp(np.minimum(eta, 700.0))

    def events(self, y: Floats) -> Mask:
        return y > 0

    def explained(self, loss: float, null_loss: float, y: Floats, weights: Floats) -> float:
        """Explained randomness (O'Quigley, Xu and Stare, 2005): a partial likelihood has no 0."""
        n_events = float(weights @ (y > 0))
        return float(-np.expm1(min((loss - null_loss) / n_events, 700))) if n_events else np.nan

    def discrimination(self, y: Floats, eta: Floats, weights: Floats) -> dict[str, float]:
        return {"concordance": concordance(y, eta, weights)}

    def residuals(self, y: Floats, eta: Floats, weights: Floats) -> Floats:
        """The martingale residuals."""
        return (y > 0) - RiskSets.of(y, eta, weights).expected
