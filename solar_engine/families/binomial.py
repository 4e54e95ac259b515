"""A yes-or-no outcome, as 1 and 0, fitted by logistic regression."""

import numpy as np
from scipy.special import expit, logit

from solar_engine.errors import InputError
from solar_engine.families.concordance import concordance
from solar_engine.families.family import Family
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.wording import quoted

_RAREST = 1e-9  # keeps the intercept finite in a fold without events


class Binomial(Family):
    name = "binomial"
    outcome = "a yes-or-no outcome"
    ratio = "odds ratio"

    def check(self, y: Floats, name: str) -> None:
        if np.ptp(y) == 0:
            raise InputError(
                f"The response {quoted(name)} is constant in the rows used: the event "
                f"{'always' if y[0] else 'never'} happens, so there is nothing to explain."
            )

    def row_losses(self, y: Floats, eta: Floats, weights: Floats) -> Floats:
        return 2 * (np.maximum((1 - 2 * y) * eta, 0) + np.log1p(np.exp(-np.abs(eta))))

    def derivatives(self, y: Floats, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        signs = 1 - 2 * y
        missed = expit(signs * eta)  # the chance of what did not happen keeps its digits
        weighted = weights * missed
        return signs * weighted, weighted * (1 - missed)

    def null_fit(self, y: Floats, weights: Floats, offset: Floats | None = None) -> float:
        return float(logit(min(max(weights @ y / weights.sum(), _RAREST), 1 - _RAREST)))

    def mean(self, eta: Floats) -> Floats:
        return expit(eta)

    def events(self, y: Floats) -> Mask:
        return y == 1

    def n_informative(self, y: Floats) -> int:
        return int(min(y.sum(), len(y) - y.sum()))

    def discrimination(self, y: Floats, eta: Floats, weights: Floats) -> dict[str, float]:
        # The area under the ROC curve is the concordance, if all else outlasts the events.
        return {"auc": concordance(2 * y - 1, eta, weights)}
