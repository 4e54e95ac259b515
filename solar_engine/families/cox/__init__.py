"""A survival time, perhaps censored, fitted by Cox's proportional hazards."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.utils import check_array

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families.checks import Check, FittedModel, PredictedRows
from solar_engine.families.cox import guessing
from solar_engine.families.cox.baseline import baseline_hazard
from solar_engine.families.cox.censoring import is_evident_status, likely_statuses, settled_event
from solar_engine.families.cox.loss import PartialLikelihood
from solar_engine.families.cox.proportional_hazards import drift_checks, drift_warnings
from solar_engine.families.cox.risk_groups import survival_check
from solar_engine.families.cox.spells import spell_warnings, start_columns
from solar_engine.families.cox.survival import Survival
from solar_engine.families.event_levels import Event, event_note, event_of, is_event, level_counts
from solar_engine.families.family import Columns, Family
from solar_engine.families.horizon import SURVIVAL_AT, Baseline, Horizon
from solar_engine.families.outcome import Companion, Outcome
from solar_engine.families.words import Words
from solar_engine.messages import Message, Remedy, refusal
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.wording import briefly, counted, quoted

_REFERENCES = {
    "Cox, 1972": (
        "Cox, D. R. (1972). Regression models and life-tables. Journal of the Royal Statistical "
        "Society: Series B, 34(2), 187–220. https://doi.org/10.1111/j.2517-6161.1972.tb00899.x"
    ),
    "Efron, 1977": (
        "Efron, B. (1977). The efficiency of Cox's likelihood function for censored data. Journal "
        "of the American Statistical Association, 72(359), 557–565. "
        "https://doi.org/10.1080/01621459.1977.10480613"
    ),
    "Grambsch and Therneau, 1994": (
        "Grambsch, P. M., & Therneau, T. M. (1994). Proportional hazards tests and diagnostics "
        "based on weighted residuals. Biometrika, 81(3), 515–526. "
        "https://doi.org/10.1093/biomet/81.3.515"
    ),
    "Harrell, Califf, Pryor, Lee and Rosati, 1982": (
        "Harrell, F. E., Jr., Califf, R. M., Pryor, D. B., Lee, K. L., & Rosati, R. A. (1982). "
        "Evaluating the yield of medical tests. JAMA, 247(18), 2543–2546. "
        "https://doi.org/10.1001/jama.1982.03320430047030"
    ),
}
_EVENTS = Companion(
    "event",
    "column of events",
    "events",
    blank="(every row had the event)",
    help="It tells the rows that had the event from those last seen without it (censored).",
    holds_events=True,
)


class Cox(PartialLikelihood, Family[Survival]):
    name = "cox"
    outcome = "a survival time"
    ratio = "hazard ratio"
    words = Words(
        kind="A survival time",
        regression="Cox regression",
        r2="explained randomness",
        spread="randomness",
        baseline="one risk for all",
        multiplied="hazard",
        above_one="sooner",
        and_so="a shorter time",
        ranking="concordance",
        is_r2_usual=False,
        residual="Risk of the event",
        for_matched_sets="stratified Cox regression",
        help="A survival time is the time until an event, which in some rows had not happened yet.",
        methods="We used proportional hazards regression (Cox, 1972) with Efron's rule for ties "
        "(Efron, 1977), and tested proportionality for each selected term (Grambsch and Therneau, "
        "1994).",
        measures="The concordance (Harrell, Califf, Pryor, Lee and Rosati, 1982) on unseen rows",
        references=_REFERENCES,
    )
    companions = (_EVENTS,)
    predicts_chances = True

    def event_column(self, outcome: Outcome, columns: Columns) -> Column | None:
        return None if outcome.event is None else columns[outcome.event]

    def event(self, outcome: Outcome, columns: Columns) -> Event | None:
        if (column := self.event_column(outcome, columns)) is None:
            return None
        if column.kind == "date":
            raise refusal(
                f"{quoted(column.name)} holds dates, and not events.",
                _EVENTS.undoing,
                code="dates-as-events",
                columns=[column.name],
            )
        event = event_of(column, outcome.positive)
        if event is None or outcome.positive is not None or len(level_counts(column)) < 2:
            return event
        return settled_event(columns[outcome.target], column, event)

    def usable_rows(self, outcome: Outcome, columns: Columns) -> tuple[Mask, str, str] | None:
        if outcome.event is None:
            return None
        return (
            ~columns[outcome.event].is_missing,
            f"without a {quoted(outcome.event)}",
            outcome.event,
        )

    def response(self, outcome: Outcome, columns: Columns) -> Survival:
        times = columns[outcome.target].values
        events = np.ones(len(times), dtype=bool)
        if outcome.event is not None:
            assert outcome.positive is not None
            events = is_event(columns[outcome.event], outcome.positive)
        return Survival.of(times, events, outcome.target)

    def summaries(self, y: Survival, offset: Floats | None) -> list[Floats]:
        """The event, and the Nelson-Aalen cumulative hazard (White and Royston, 2009)."""
        ones = np.ones(len(y))
        return [ones * y.events, y.events - self.residuals(y, 0 * ones, ones)]

    def notes(self, outcome: Outcome, columns: Columns, y: Survival) -> list[Message]:
        start = super().notes(outcome, columns, y)[0]
        notes = [
            start.replaced(detail="No column of events is named, so every time counts as an event.")
        ]
        if outcome.event is not None:
            notes = [event_note(start, columns[outcome.event], outcome, "and censored are")]
        if count := int(np.sum(y.values == 0)):
            notes.append(
                Message.note(
                    "time-of-zero",
                    f"A time of 0, in {counted(count, 'row')}, counts as before all the others.",
                    columns=[outcome.target],
                )
            )
        return notes

    def rows_named(self, outcome: Outcome, columns: Columns, rows: Mask) -> str:
        return "rows" if self.response(outcome, columns).events[rows].any() else "censored rows"

    def related_columns(
        self, chosen: Family[Any], outcome: Outcome, columns: Columns
    ) -> list[Column]:
        starts = start_columns(columns[outcome.target], columns.values()) if chosen is self else []
        return [*self._unnamed_events(chosen, outcome, columns), *starts]

    def _unnamed_events(
        self, chosen: Family[Any], outcome: Outcome, columns: Columns
    ) -> list[Column]:
        """The column that seems to say which times are censored, if the user has named none."""
        if outcome.companions or outcome.positive is not None:
            return []
        return likely_statuses(columns[outcome.target], list(columns.values()), chosen is self)[:1]

    def warnings(self, outcome: Outcome, columns: Columns) -> list[Message]:
        unnamed = [
            Message.warning(
                "unnamed-events",
                f"Every time counts as an event, but {quoted(events.name)} seems to say that some "
                "are censored.",
                "If so, name it as the column of events: otherwise the hazard ratios are wrong.",
                self._remedies(columns[outcome.target], events, "Use"),
                columns=[events.name],
            )
            for events in self._unnamed_events(self, outcome, columns)
        ]
        return [*unnamed, *spell_warnings(columns[outcome.target], columns.values())]

    def offers(
        self, chosen: Family[Any], outcome: Outcome, columns: Columns, predictors: Collection[str]
    ) -> list[Message]:
        if chosen is self:
            return []
        target = columns[outcome.target]
        for events in self._unnamed_events(chosen, outcome, columns):
            why = "A censored time is not the whole time."
            if events.name in predictors and is_evident_status(target, events):
                why += f" And {quoted(events.name)} is part of the outcome, not a cause."
                return [self._offer(target, events, why).replaced(severity="warning")]
            return [self._offer(target, events, why)]
        if guessing.looks_like_events(target):
            for time in guessing.likely_times(target, columns.values()):
                return [self._offer(time, target, "The time is part of the outcome, not a cause.")]
        return []

    def _offer(self, time: Column, events: Column, why: str) -> Message:
        return Message.hint(
            "likely-survival",
            f"{quoted(time.name)} looks like a survival time, with its events in "
            f"{quoted(events.name)}.",
            f"{why} Cox regression takes the time as the response, and the other as its column of "
            "events.",
            self._remedies(time, events, "Explain survival, with"),
            columns=[time.name, events.name],
        )

    def _remedies(self, time: Column, events: Column, start: str) -> list[Remedy]:
        """Make a button for each level that could be the event."""
        levels = list(level_counts(events))
        if len(levels) < 2:  # in the rows used
            return []
        if len(levels) == 2 and (guess := event_of(events, None)):
            likely, is_sure = settled_event(time, events, guess)
            levels = [likely] if is_sure else sorted(levels, key=lambda level: level != likely)
        elif levels[0] == "0":
            levels = levels[1:]
        remedy, columns = self.remedy(time.name), {"target": time.name, "event": events.name}
        return [
            replace(
                remedy,
                label=f"{start} {briefly([f'{events.name} = {level}'])} as the event",
                settings={**remedy.settings, **columns, "positive": level},
            )
            for level in levels
        ]

    def from_array(self, y: Any) -> Survival:
        pairs = np.asarray(y)
        if pairs.ndim != 2 or pairs.shape[1] != 2:
            raise InputError("For a survival time, y has two columns: the time, and the event.")
        times, events = check_array(pairs, dtype=np.float64, input_name="y").T
        if not np.isin(events, (0, 1)).all():
            raise InputError(
                "The second column of y must be 1 for an event, and 0 for none by then."
            )
        return Survival.of(times, events == 1, "y")

    def example(self, signal: Floats) -> Floats:
        return np.column_stack([np.abs(signal), signal > 0])

    def check(self, y: Survival, name: str) -> None:
        if not y.events.any():
            raise InputError(f"Every {quoted(name)} is censored, so there is no event to explain.")
        super().check(y, name)

    def shown_mean(self, eta: Floats) -> Floats:
        """The chance of the event so far, where `eta` is the logarithm of the cumulative hazard."""
        return -np.expm1(-self.mean(eta))

    def predictions(self, etas: Floats) -> Floats:
        """The chance of surviving, with its bounds swapped since it falls as the hazard rises."""
        return np.exp(-self.mean(etas))[:, [0, 2, 1]]

    def horizon(self, outcome: Outcome, columns: Columns, y: Survival) -> Horizon:
        last, middle = float(y.values.max()), np.median(y.values[y.events])
        return Horizon(SURVIVAL_AT, min(float(f"{middle:.2g}"), last), 0.0, last)

    def baseline(self, rows: PredictedRows, X: Floats, clusters: Indices | None) -> Baseline:
        return baseline_hazard(rows, X, clusters)

    def predicted(self, target: str, event: str) -> str:
        return f"chance of surviving without {event or 'the event'}"

    def multiplied(self, outcome: Outcome) -> str:
        if outcome.event_name:
            return super().multiplied(outcome)
        return f"the hazard that {quoted(outcome.target)} ends"

    def described(self, outcome: Outcome, y: Survival) -> list[str]:
        censored = counted(int(np.sum(~y.events)), "time was", "times were")
        time = f"The time was {outcome.target}, and {censored} censored."
        return [*super().described(outcome, y), time]

    def strata(self, y: Survival) -> dict[str, Mask]:
        return {"Had the event": y.events, "Censored": ~y.events}

    def checks(self, model: FittedModel, unseen: PredictedRows | None) -> Iterator[Check]:
        if unseen is not None:
            yield survival_check(unseen, model.outcome)
        yield from drift_checks(model)

    def fit_warnings(self, model: FittedModel) -> list[Message]:
        return drift_warnings(model)
