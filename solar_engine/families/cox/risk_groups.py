"""Kaplan-Meier curves of the rows with a low, a middling and a high predicted risk."""

from typing import NamedTuple

import numpy as np

from solar_engine.families.checks import Chart, Check, PredictedRows, Series, thinned
from solar_engine.families.outcome import Outcome
from solar_engine.runtime.arrays import Floats
from solar_engine.wording import counted, listed

_NAMES = {1: ["All rows"], 2: ["Low risk", "High risk"], 3: ["Low risk", "Middle", "High risk"]}


class RiskGroup(NamedTuple):
    """The Kaplan-Meier curve of a group of rows with similar predicted risks."""

    name: str
    n_rows: int
    n_events: int
    times: Floats  # 0, each event's time, and the last time at which a row was seen
    survival: Floats  # from each of the times on

    @property
    def median(self) -> float:
        """The time by which half have had the event; NaN if that is not reached."""
        reached = self.times[self.survival <= 0.5 + 1e-12]
        return float(reached[0]) if len(reached) else np.nan


def risk_groups(rows: PredictedRows) -> list[RiskGroup]:
    groups = rows.grouped(rows.eta, len(_NAMES))
    return [_curve(name, x) for name, x in zip(_NAMES[len(groups)], groups, strict=True)]


def _curve(name: str, group: PredictedRows) -> RiskGroup:
    from statsmodels.duration.survfunc import SurvfuncRight  # slow to import

    times, events = group.y.values, group.y.events
    with np.errstate(all="ignore"):  # of its standard errors, where the curve reaches 0
        curve = SurvfuncRight(times, events, freq_weights=group.weights / group.weights.mean())
    steps, survival = np.append(0.0, curve.surv_times), np.append(1.0, curve.surv_prob)
    ends = np.append(steps, times.max()), np.append(survival, survival[-1])
    return RiskGroup(name, len(times), int(events.sum()), *ends)


def survival_check(rows: PredictedRows, outcome: Outcome) -> Check:
    groups = risk_groups(rows)
    medians = listed(
        f"{'not reached' if np.isnan(x.median) else f'{round(x.median, 9):,.6g}'} "
        f"({x.name.lower()})"
        for x in groups
    )
    chart = Chart(
        "Survival by predicted risk, on unseen rows",
        outcome.target,
        f"Share still without {outcome.event_name or 'the event'}",
        list(map(_series, groups)),
        in_percent="y",
    )
    return Check(
        [chart],
        "Kaplan-Meier curves of the rows, grouped by their predicted risk. The further apart "
        f"they lie, the better the model tells who has the event sooner. Median: {medians}.",
    )


def _series(group: RiskGroup) -> Series:
    shown = thinned(len(group.times))
    name = f"{group.name}: {counted(group.n_events, 'event')} in {group.n_rows:,}"
    return Series(group.times[shown], group.survival[shown], "steps", name=name)
