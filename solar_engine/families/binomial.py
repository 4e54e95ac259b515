"""A yes-or-no outcome, as 1 and 0, fitted by logistic regression."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit, logit
from sklearn.utils import column_or_1d

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families.calibration import TAIL, calibration, calibration_check
from solar_engine.families.checks import Chart, Check, FittedModel, PredictedRows, Series, thinned
from solar_engine.families.compiled import LARGEST_LOG, CompiledRows, Derivatives, fast_exp
from solar_engine.families.concordance import concordance
from solar_engine.families.event_levels import event_note
from solar_engine.families.family import Columns, Family
from solar_engine.families.outcome import Outcome
from solar_engine.families.response import Response
from solar_engine.families.words import Words
from solar_engine.messages import Message
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.runtime.compiling import kernel
from solar_engine.wording import quoted

_RAREST = 1e-9  # keeps the intercept finite in a fold without events


@kernel
def _differentiate(rows: CompiledRows, eta: Floats, out: Derivatives) -> None:
    y, weights, offset = rows.values, rows.weights, rows.offset
    residuals, curvatures = out.residuals, out.curvatures
    for i in range(len(y)):
        sign = 2 * y[i] - 1
        odds = fast_exp(min(max(sign * (eta[i] + offset[i]), -LARGEST_LOG), LARGEST_LOG))
        missed = 1 / (1 + odds)  # the chance of what did not happen keeps its digits
        residuals[i] = weights[i] * sign * missed
        curvatures[i] = weights[i] * missed * (odds * missed)


class Binomial(Family[Response]):
    name = "binomial"
    outcome = "a yes-or-no outcome"
    ratio = "odds ratio"
    words = Words(
        kind="Yes or no",
        regression="logistic regression",
        baseline="the overall share of events",
        multiplied="odds",
        above_one="more likely",
        ranking="AUC",
        for_matched_sets="conditional logistic regression",
        methods="We used logistic regression. Changes in percentage points were averaged over the "
        "rows.",
        measures="The area under the ROC curve (AUC), the deviance explained and the calibration "
        "on unseen rows",
    )
    takes_text = True
    predicts_chances = True
    has_points = True
    differentiate = staticmethod(_differentiate)

    def row_losses(self, y: Response, eta: Floats, weights: Floats) -> Floats:
        return 2 * (np.maximum((1 - 2 * y.values) * eta, 0) + np.log1p(np.exp(-np.abs(eta))))

    def derivatives(self, y: Response, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        signs = 1 - 2 * y.values
        missed = expit(signs * eta)  # the chance of what did not happen keeps its digits
        weighted = weights * missed
        return signs * weighted, weighted * (1 - missed)

    def null_fit(self, y: Response, weights: Floats, offset: Floats | None = None) -> float:
        return float(logit(min(max(weights @ y.values / weights.sum(), _RAREST), 1 - _RAREST)))

    def mean(self, eta: Floats) -> Floats:
        return expit(eta)

    def events(self, y: Response) -> Mask:
        return y.values == 1

    def n_informative(self, y: Response) -> int:
        return int(min(y.values.sum(), len(y) - y.values.sum()))

    def discrimination(self, y: Response, eta: Floats, weights: Floats) -> dict[str, float]:
        # The area under the ROC curve is the concordance, if all else outlasts the events.
        return {"auc": concordance(np.ones(len(y)), self.events(y), eta, weights)}

    def is_implied(self, outcome: Outcome, is_text: bool) -> bool:
        return is_text or outcome.positive is not None

    def evidence(self, target: Column) -> str:
        can_be = target.is_text or (target.kind == "number" and not target.is_scored)
        if can_be and len(np.unique(target.present)) == 2:
            return "It has two values, so it looks like yes or no."
        return "It holds words, so one is compared with the rest." if target.is_text else ""

    def event_column(self, outcome: Outcome, columns: Columns) -> Column:
        return columns[outcome.target]

    def notes(self, outcome: Outcome, columns: Columns, y: Response) -> list[Message]:
        start = super().notes(outcome, columns, y)[0]
        return [event_note(start, columns[outcome.target], outcome, "against")]

    def from_array(self, y: Any) -> Response:
        codes, values = pd.factorize(column_or_1d(y), sort=True)
        if np.any(codes < 0):
            raise InputError("y has missing values.")
        if len(values) > 2:
            raise InputError(
                f"A yes-or-no outcome has two values, and y has {len(values):,}. To compare one "
                "with the rest, pass `y == value`."
            )
        return Response(
            codes * 1.0 if len(values) == 2 else np.full(len(codes), float(any(values)))
        )

    def check(self, y: Response, name: str) -> None:
        if y.is_constant:
            raise InputError(
                f"The response {quoted(name)} is constant in the rows used: the event "
                f"{'always' if y.values[0] else 'never'} happens, so there is nothing to explain."
            )

    def predicted(self, target: str, event: str) -> str:
        return f"chance of {event}"

    def checks(self, model: FittedModel, unseen: PredictedRows | None) -> Iterator[Check]:
        if unseen is None:
            return
        if not unseen.y.is_constant:  # the latest rows may all be alike
            yield self._roc_check(unseen)
        share = f"Share with {model.outcome.event_name}"
        titles = "Calibration on unseen rows", "Predicted chance", share
        yield calibration_check(calibration(unseen, self, share_interval), titles, are_shares=True)

    def _roc_check(self, rows: PredictedRows) -> Check:
        from sklearn.metrics import roc_curve  # slow to import

        curve = np.array(roc_curve(rows.y.values, rows.eta, sample_weight=rows.weights))
        false, true, cuts = curve[:, thinned(curve.shape[1])]
        hover = [
            f"Flagging chances from {cut:.0%} finds {y:.0%} of the events, and {x:.0%} of the rest"
            for x, y, cut in zip(false, true, self.mean(cuts), strict=True)
        ]
        auc = self.discrimination(rows.y, rows.eta, rows.weights)["auc"]
        chart = Chart(
            f"ROC curve on unseen rows: AUC {auc:.3f}",
            "Other rows flagged (1 − specificity)",
            "Events flagged (sensitivity)",
            [Series(false, true, "line", hover)],
            guide=(1, 0, 1),
            in_percent="xy",
        )
        return Check(
            [chart],
            "The AUC is the area under the curve: how often a row with the event gets a higher "
            "chance than one without. Guessing gives the dashed line, and 0.5.",
        )


def share_interval(group: PredictedRows, share: float) -> tuple[float, float]:
    """Clopper and Pearson's exact interval for the share of rows with the event."""
    yes, no = group.effective_rows * share, group.effective_rows * (1 - share)
    lower = stats.beta.ppf(TAIL, yes, no + 1) if group.y.values.any() else 0.0
    return lower, 1.0 if group.y.values.all() else stats.beta.isf(TAIL, yes + 1, max(no, 1e-9))
