"""The one owner of a kind of outcome: its loss, columns, words, units and checks."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, ClassVar

import numpy as np

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families.checks import Check, FittedModel, PredictedRows
from solar_engine.families.event_levels import Event, event_of, is_event
from solar_engine.families.horizon import Baseline, Horizon
from solar_engine.families.loss import Loss
from solar_engine.families.outcome import OUTCOME_OPTIONS, Companion, Outcome
from solar_engine.families.response import Response, Y
from solar_engine.families.words import Words
from solar_engine.messages import Message, Remedy
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.wording import counted, quoted

Columns = Mapping[str, Column]


class Family(Loss[Y]):
    """A kind of outcome, such as a count: how it is read, fitted, worded, predicted and checked.

    Other modules never test which family they have. A subclass gives its `name`, `outcome`, `words`
    and the abstract methods of `Loss`. The defaults suit a response that is one column of numbers.
    """

    name: ClassVar[str]  # the value of the argument `family`
    outcome: ClassVar[str]  # the kind of outcome within a sentence, such as "a count"
    ratio: ClassVar[str] = ""  # what the exponential of a coefficient is called
    words: ClassVar[Words]

    # Reading the outcome from a table.

    companions: ClassVar[tuple[Companion, ...]] = ()
    takes_text: ClassVar[bool] = False  # whether the target may be a column of words

    def is_implied(self, outcome: Outcome, is_text: bool) -> bool:
        """Whether the user's other settings mean this family, though they do not name it."""
        return any(companion.option in outcome.companions for companion in self.companions)

    def evidence(self, target: Column) -> str:
        """A sentence on why the column looks like this kind of outcome; blank if it does not."""
        return ""

    def remedy(self, target: str) -> Remedy:
        """The change of settings that switches to this family and clears the others' options."""
        label = f"Treat it as {self.outcome}"
        settings = {**dict.fromkeys(OUTCOME_OPTIONS), "family": self.name}
        if self.is_least_squares:
            return Remedy(label, settings)
        of_a_number = {"shrink": [], "ordered": {target: None}}
        return Remedy(label, settings | of_a_number, remove={"log": [target]})

    def event_column(self, outcome: Outcome, columns: Columns) -> Column | None:
        """The column one of whose levels is the event, if there is one."""
        return None

    def event(self, outcome: Outcome, columns: Columns) -> Event | None:
        """The event, if the outcome has one: the level that the user named, or the likeliest."""
        column = self.event_column(outcome, columns)
        return None if column is None else event_of(column, outcome.positive)

    def is_event_sure(self, outcome: Outcome, columns: Columns) -> bool:
        """Whether there is no need to ask: the event is named or evident, or there is none."""
        try:
            event = None if outcome.positive is not None else self.event(outcome, columns)
        except InputError:  # such as one of many levels
            return False
        return event is None or event.is_sure

    def usable_rows(self, outcome: Outcome, columns: Columns) -> tuple[Mask, str, str] | None:
        """Which rows have a usable event status or exposure, if the outcome has such a column.

        Returns a mask of those rows, words that describe the other rows, and the column's name.
        """
        return None

    def uninformative_rows(self, outcome: Outcome, columns: Columns) -> Mask:
        """The rows that would tell a fit nothing, so that losing them does no harm."""
        return np.zeros(len(columns[outcome.target].values), dtype=bool)

    def rows_named(self, outcome: Outcome, columns: Columns, rows: Mask) -> str:
        """What these rows are called in a sentence, such as "censored rows"."""
        return "rows"

    def response(self, outcome: Outcome, columns: Columns) -> Any:
        """Read the typed `Response` from the outcome's columns."""
        target = columns[outcome.target]
        if outcome.positive is None:
            return Response(np.array(target.values))
        return Response(is_event(target, outcome.positive).astype(float))

    def offset(self, outcome: Outcome, columns: Columns) -> Floats | None:
        """The part of each row's linear predictor that is known, and so not fitted."""
        return None

    def summaries(self, y: Y, offset: Floats | None) -> list[Floats]:
        """Columns that stand for the outcome in a regression which imputes a predictor."""
        return [y.values]

    def notes(self, outcome: Outcome, columns: Columns, y: Y) -> list[Message]:
        """Notes on how the outcome's columns were read and will be modelled."""
        text = f"{quoted(outcome.target)} is {self.outcome}, fitted by {self.words.regression}."
        return [Message.note("outcome", text, columns=[outcome.target])]

    def warnings(self, outcome: Outcome, columns: Columns) -> list[Message]:
        """Warnings about the outcome that the user must settle before trusting any result."""
        return []

    def offers(
        self, chosen: "Family[Any]", outcome: Outcome, columns: Columns, predictors: Collection[str]
    ) -> list[Message]:
        """Hints or warnings that a column looks like this family's event status or exposure."""
        return []

    def related_columns(
        self, chosen: "Family[Any]", outcome: Outcome, columns: Columns
    ) -> list[Column]:
        """The columns that `warnings` and `offers` need to see, even if they are no predictors."""
        return []

    # Taking the outcome from a program.

    def from_array(self, y: Any) -> Any:
        """Convert an estimator's `y` to a `Response`. Its values are checked later, with `X`."""
        return Response(np.asarray(y, dtype=np.float64))

    def example(self, signal: Floats) -> Floats:
        """A valid `y` that follows the signal, on which the kernels can be compiled."""
        return (signal > 0).astype(float)

    def check(self, y: Y, name: str) -> None:
        """Raise an `InputError` that names the cause if this family cannot fit `y`."""
        if y.is_constant:
            raise InputError(
                f"The response {quoted(name)} is constant in the rows used, so there is "
                "nothing to explain."
            )

    # The scale of predictions and effects.

    predicts_chances: ClassVar[bool] = False  # the pages then show per cent
    has_points: ClassVar[bool] = False  # whether a ratio can also be given in percentage points

    def shown_mean(self, eta: Floats) -> Floats:
        """The value that charts of effects show for a linear predictor, rising as that rises."""
        return self.mean(eta)

    def predictions(self, etas: Floats) -> Floats:
        """Turn linear predictors into predictions, in three columns: estimate, lower, upper."""
        return self.mean(etas)

    def horizon(self, outcome: Outcome, columns: Columns, y: Y) -> Horizon | None:
        """The exposure or time that a prediction needs beside the predictors, if it needs one."""
        return None

    def baseline(self, rows: PredictedRows, X: Floats, clusters: Indices | None) -> Baseline | None:
        """The baseline hazard, if the model has that for an intercept. `X` has its columns."""
        return None

    # Wording that depends on the data.

    def predicted(self, target: str, event: str) -> str:
        """The name of the predicted quantity within a sentence, such as "mean count of visits"."""
        return target

    def multiplied(self, outcome: Outcome) -> str:
        """What a ratio multiplies, as in: the odds of “Attrition = Yes”."""
        return f"the {self.words.multiplied} of {quoted(outcome.event_name or outcome.target)}"

    def n_events(self, y: Y) -> float | None:
        """The number of events that a table's foot gives beside the rows, if there are events."""
        return None if (events := self.events(y)) is None else int(events.sum())

    def described(self, outcome: Outcome, y: Y) -> list[str]:
        """Sentences on the observed outcome, for a paper."""
        count = self.n_events(y)
        return [] if count is None else [f"The event occurred in {counted(int(count), 'row')}."]

    def strata(self, y: Y) -> dict[str, Mask]:
        """The kinds of row that a histogram of the response sets apart, the events first."""
        return {}

    # Diagnostics of a fit.

    checks_unseen_rows: ClassVar[bool] = True

    def checks(self, model: FittedModel, unseen: PredictedRows | None) -> Iterable[Check]:
        """Diagnostic charts and tests of a model. Some need `unseen`, its held-out predictions."""
        return ()

    def fit_warnings(self, model: FittedModel) -> list[Message]:
        """Warnings about the model's failed assumptions, which every reader must see."""
        return []
