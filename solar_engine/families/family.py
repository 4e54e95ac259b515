"""The one owner of a kind of outcome: its loss, columns, words, units and checks."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import numpy as np

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families.checks import Check, FittedModel, PredictedRows
from solar_engine.families.event_levels import event_level, is_event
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
    """A kind of outcome. No other module asks which one it has; it asks what this class offers.

    A subclass gives its `name`, `outcome`, `words` and the abstract methods of `Loss`. The defaults
    suit a response that is one column of numbers.
    """

    name: ClassVar[str]  # the value of the argument `family`
    outcome: ClassVar[str]  # as in a sentence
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
        """The change of settings to this family, without those that belong to another."""
        label = f"Treat it as {self.outcome}"
        settings = {**dict.fromkeys(OUTCOME_OPTIONS), "family": self.name}
        if self.is_least_squares:
            return Remedy(label, settings)
        of_a_number = {"shrink": [], "ordered": {target: None}}
        return Remedy(label, settings | of_a_number, remove={"log": [target]})

    def event_column(self, outcome: Outcome, columns: Columns) -> Column | None:
        """The column one of whose levels is the event, if there is one."""
        return None

    def event_level(self, column: Column, wanted: str | None) -> str | None:
        """The level of that column that is the event: the `wanted` one, or else the likeliest."""
        return event_level(column, wanted)

    def usable_rows(self, outcome: Outcome, columns: Columns) -> tuple[Mask, str, str] | None:
        """The rows whose companion can be used, words for the others, and the companion's name."""
        return None

    def response(self, outcome: Outcome, columns: Columns) -> Any:
        """The `Response` that these columns hold."""
        target = columns[outcome.target]
        if outcome.positive is None:
            return Response(np.array(target.values))
        return Response(is_event(target, outcome.positive).astype(float))

    def offset(self, outcome: Outcome, columns: Columns) -> Floats | None:
        """The part of each row's linear predictor that is known, and so not fitted."""
        return None

    def notes(self, outcome: Outcome, columns: Columns, y: Y) -> list[Message]:
        """How the columns were read and will be modelled."""
        text = f"{quoted(outcome.target)} is {self.outcome}, fitted by {self.words.regression}."
        return [Message.note("outcome", text, columns=[outcome.target])]

    def warnings(self, outcome: Outcome, columns: Columns) -> list[Message]:
        """What must be settled about the outcome before any result is trusted."""
        return []

    def offers(self, chosen: "Family[Any]", outcome: Outcome, columns: Columns) -> list[Message]:
        """Hints that the table has companions of this family's, which the user has not named."""
        return []

    def related_columns(
        self, chosen: "Family[Any]", outcome: Outcome, columns: Columns
    ) -> list[Column]:
        """The columns that `warnings` and `offers` need to see, even if they are no predictors."""
        return []

    # Taking the outcome from a program.

    def from_array(self, y: Any) -> Any:
        """The `Response` of what a caller gave as `y`. Its values are checked later, with `X`."""
        return Response(np.asarray(y, dtype=np.float64))

    def example(self, signal: Floats) -> Floats:
        """A valid `y` that follows the signal, on which the kernels can be compiled."""
        return (signal > 0).astype(float)

    def check(self, y: Y, name: str) -> None:
        """Raise an `InputError` that names the cause if `y` cannot be such an outcome."""
        if y.is_constant:
            raise InputError(
                f"The response {quoted(name)} is constant in the rows used, so there is "
                "nothing to explain."
            )

    # Its units.

    predicts_chances: ClassVar[bool] = False  # the pages then show per cent
    has_points: ClassVar[bool] = False  # whether a ratio can also be given in percentage points

    def shown_mean(self, eta: Floats) -> Floats:
        """The value that charts of effects show for a linear predictor. It rises with that."""
        return self.mean(eta)

    def predictions(self, etas: Floats) -> Floats:
        """Turn columns of an estimate and its lower and upper bounds into the predicted figure."""
        return self.mean(etas)

    def horizon(self, outcome: Outcome, columns: Columns, y: Y) -> Horizon | None:
        """What a prediction needs beside the predictors, if anything."""
        return None

    def baseline(self, rows: PredictedRows, X: Floats, clusters: Indices | None) -> Baseline | None:
        """What takes the place of the intercept in a model that has none. `X` has its columns."""
        return None

    # Its words that depend on the data.

    def predicted(self, target: str, event: str) -> str:
        """What a prediction is, as in a sentence."""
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

    # Its checks of a fit.

    checks_unseen_rows: ClassVar[bool] = True

    def checks(self, model: FittedModel, unseen: PredictedRows | None) -> Iterable[Check]:
        """Charts and tests of the model's fit; without `unseen` rows, those that need none."""
        return ()

    def fit_warnings(self, model: FittedModel) -> list[Message]:
        """What the checks find that every reader of the results must know."""
        return []
