"""Whether each hazard ratio holds at all times: Grambsch and Therneau's (1994) score test."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from solar_engine.families.checks import Check, FittedModel, FittedTerm, Statistics
from solar_engine.families.cox.risk_sets import RiskSets
from solar_engine.families.cox.survival import Survival
from solar_engine.messages import Message
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import remembered
from solar_engine.runtime.threads import serial_blas
from solar_engine.wording import listed, named, quoted

CLEAR_FAILURE = 0.01  # the significance level, divided among the terms
_NO_INFORMATION = 1e-8  # for each event, in a standardised column


class Drift(NamedTuple):
    """The test of one term's proportional hazards: whether its coefficients change with time."""

    term: FittedTerm
    chi_squared: float
    df: int  # 0 if the events cannot tell
    trend: str  # a single coefficient "fades" or "grows"; a term with several "changes"

    @property
    def p_value(self) -> float:
        return float(stats.chi2.sf(self.chi_squared, self.df)) if self.df else np.nan


@remembered
def drifts(model: FittedModel) -> list[Drift]:
    """Test proportional hazards for each term, controls too, in the model's unpenalised refit."""
    with serial_blas():
        return _tested(model) if model.n_columns else []


def clear_drifts(model: FittedModel) -> list[Drift]:
    """The tests that fail after Bonferroni's correction, the clearest first."""
    tests = drifts(model)
    failing = (x for x in tests if x.p_value < CLEAR_FAILURE / len(tests))
    return sorted(failing, key=lambda x: x.p_value)


def _tested(model: FittedModel) -> list[Drift]:
    rows, X, coefficients, terms = model.refit()
    # Unequal weights count as fewer rows, or they would make chance look like a drift.
    weights = rows.weights * rows.weights.sum() / (rows.weights @ rows.weights)
    scores, information = _efficient_scores(rows.y, rows.eta, weights, X)
    least = _NO_INFORMATION * (weights @ rows.y.events)

    def test(term: FittedTerm) -> Drift:
        own = term.columns
        variances, directions = np.linalg.eigh(information[np.ix_(own, own)])
        is_estimable = variances > least
        statistic = np.sum(
            (scores[own] @ directions[:, is_estimable]) ** 2 / variances[is_estimable]
        )
        trend = "fades" if scores[own] @ coefficients[own] < 0 else "grows"
        return Drift(
            term, float(statistic), int(is_estimable.sum()), trend if own.sum() == 1 else "changes"
        )

    return list(map(test, terms))


def _efficient_scores(
    y: Survival, eta: Floats, weights: Floats, X: Floats
) -> tuple[Floats, Floats]:
    """The score and information of each column's product with time, adjusted for the columns."""
    sets, is_event = RiskSets.of(y, eta, weights, X), y.events
    time_scale = _share_failed_before(y)
    time_scale -= time_scale[is_event].mean()
    at_steps = np.sort(time_scale[is_event])[::-1]

    def moments(power: int) -> tuple[Floats, Floats]:
        hazards = sets.while_at_risk((sets.hazards * at_steps**power)[:, np.newaxis])[:, 0]
        expected, by_step = weights * sets.risks * hazards, sets.weights * at_steps**power
        score = (weights * is_event * time_scale**power - expected) @ X
        return score, (X.T * expected) @ X - (sets.means.T * by_step) @ sets.means

    (level, own), (drift, shared), (_, timed) = map(moments, range(3))
    slopes = shared @ np.linalg.pinv(own, hermitian=True)
    return drift - slopes @ level, timed - slopes @ shared


def _share_failed_before(y: Survival) -> Floats:
    """One less the Kaplan-Meier curve just before each row's time.

    As the test's time scale, it keeps a few late times from dominating.
    """
    _, place, counts = np.unique(y.values, return_inverse=True, return_counts=True)
    lasting = np.cumprod(1 - np.bincount(place, y.events) / np.cumsum(counts[::-1])[::-1])
    return 1 - np.append(1.0, lasting)[place]


def drift_checks(model: FittedModel) -> Iterator[Check]:
    """The table of each term's test of proportional hazards, if the model has any terms."""
    if not (tests := drifts(model)):
        return
    failing = clear_drifts(model)
    table = pd.DataFrame(
        {
            "Variable": x.term.name,
            "Chi-squared": x.chi_squared if x.df else np.nan,
            "df": x.df,
            "p": x.p_value,
            "Its effect": f"{x.trend} with time" if x in failing else "no clear drift",
        }
        for x in tests
    )
    names = listed(x.term.name for x in failing) or "no variable"
    yield Check(
        Statistics("Proportional hazards", table.sort_values("p", ignore_index=True)),
        "The model assumes that each hazard ratio is the same at all times, and a small p speaks "
        f"against that. It clearly fails for {names}, at a level of "
        f"{CLEAR_FAILURE:.0%} shared among the tests.",
    )


def drift_warnings(model: FittedModel) -> list[Message]:
    if not (failing := clear_drifts(model)):
        return []
    what = f"effect of {quoted(failing[0].term.name)} {failing[0].trend}"
    if len(failing) > 1:
        what = f"effects of {named((x.term.name for x in failing), 4)} change"
    return [
        Message.warning(
            "hazards-not-proportional",
            f"The hazards are not proportional: the {what} with time.",
            f"Such a hazard ratio in {model.label}'s model is an average over the time observed, "
            "and is wrong for early and for late times. The checks of the fit have each test.",
            columns=(name for x in failing for name in x.term.sources),
        )
    ]
