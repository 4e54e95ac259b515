"""Kaplan-Meier curves of the rows with a low, a middling and a high predicted risk."""

from typing import NamedTuple

import numpy as np

from solar_engine.analysis.checks.predicted_rows import PredictedRows
from solar_engine.runtime.arrays import Floats

_NAMES = {1: ["All rows"], 2: ["Low risk", "High risk"], 3: ["Low risk", "Middle", "High risk"]}


class RiskGroup(NamedTuple):
    name: str
    n_rows: int
    n_events: int
    times: Floats  # 0, each event's time, and the last time at which a row was seen
    survival: Floats  # from that time on

    @property
    def median(self) -> float:
        """NaN if over half are still without the event at the end."""
        reached = self.times[self.survival <= 0.5 + 1e-12]
        return float(reached[0]) if len(reached) else np.nan


def risk_groups(rows: PredictedRows) -> list[RiskGroup]:
    groups = rows.grouped(rows.eta, len(_NAMES))
    return [_curve(name, x) for name, x in zip(_NAMES[len(groups)], groups, strict=True)]


def _curve(name: str, group: PredictedRows) -> RiskGroup:
    from statsmodels.duration.survfunc import SurvfuncRight  # slow to import

    times, events = np.abs(group.y), group.y > 0
    with np.errstate(all="ignore"):  # of its standard errors, where the curve reaches 0
        curve = SurvfuncRight(times, events, freq_weights=group.weights / group.weights.mean())
    steps, survival = np.append(0.0, curve.surv_times), np.append(1.0, curve.surv_prob)
    ends = np.append(steps, times.max()), np.append(survival, survival[-1])
    return RiskGroup(name, len(times), int(events.sum()), *ends)
