"""A count, perhaps with an exposure, fitted by Poisson regression with overdispersion."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

import numpy as np

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families.checks import Check, FittedModel, PredictedRows
from solar_engine.families.family import Columns, Family
from solar_engine.families.horizon import Horizon
from solar_engine.families.outcome import Companion, Outcome
from solar_engine.families.poisson import advice
from solar_engine.families.poisson.checks import dispersion_checks, rate_check
from solar_engine.families.poisson.exposures import Exposure, are_counts, likely_exposure
from solar_engine.families.poisson.guessing import looks_like_a_count, looks_like_an_exposure
from solar_engine.families.poisson.loss import PoissonLoss
from solar_engine.families.response import Response
from solar_engine.families.words import Words
from solar_engine.messages import Message, refusal
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.wording import counted, quoted

_REFERENCES = {
    "Wedderburn, 1974": (
        "Wedderburn, R. W. M. (1974). Quasi-likelihood functions, generalized linear models, and "
        "the Gauss-Newton method. Biometrika, 61(3), 439–447. "
        "https://doi.org/10.1093/biomet/61.3.439"
    ),
}
_EXPOSURE = Companion(
    "exposure",
    "exposure",
    "exposure",
    blank="(the same in every row)",
    help="The time, or the population, in which each count arose. The model is then of a rate.",
)


class Poisson(PoissonLoss, Family[Response]):
    name = "poisson"
    outcome = "a count"
    ratio = "rate ratio"
    words = Words(
        kind="A count",
        regression="Poisson regression",
        baseline="the overall rate",
        multiplied="rate",
        above_one="more",
        help="A count is how often something happened.",
        methods="We used Poisson regression, allowing for overdispersion (Wedderburn, 1974).",
        references=_REFERENCES,
    )
    companions = (_EXPOSURE,)

    def evidence(self, target: Column) -> str:
        return "It looks like a count: small whole numbers." if looks_like_a_count(target) else ""

    def usable_rows(self, outcome: Outcome, columns: Columns) -> tuple[Mask, str, str] | None:
        if outcome.exposure is None:
            return None
        column = columns[outcome.exposure]
        if column.kind != "number" or np.any(column.values < 0) or np.isinf(column.values).any():
            text = f"The exposures in {quoted(column.name)} must be finite numbers, 0 or more."
            is_number = column.kind == "number"
            ways = advice.undoing_a_logarithm(column, columns[outcome.target]) if is_number else []
            text += " These seem to be logarithms." * len(ways)
            raise refusal(
                text, *ways, _EXPOSURE.undoing, code="bad-exposure", columns=[column.name]
            )
        return column.values > 0, "whose exposure is 0 or missing", column.name

    def uninformative_rows(self, outcome: Outcome, columns: Columns) -> Mask:
        if outcome.exposure is None:
            return super().uninformative_rows(outcome, columns)
        return (columns[outcome.exposure].values == 0) & (columns[outcome.target].values == 0)

    def offset(self, outcome: Outcome, columns: Columns) -> Floats | None:
        return None if outcome.exposure is None else np.log(columns[outcome.exposure].values)

    def summaries(self, y: Response, offset: Floats | None) -> list[Floats]:
        """The count and its logarithm, and the same of any exposure."""
        exposures = [] if offset is None else [np.exp(offset), offset]
        return [y.values, np.log1p(y.values), *exposures]

    def notes(self, outcome: Outcome, columns: Columns, y: Response) -> list[Message]:
        name = quoted(outcome.target)
        per = f", for each unit of {quoted(outcome.exposure)}" if outcome.exposure else ""
        notes = [
            Message.note(
                "outcome",
                f"{name} is a count{per}, fitted by Poisson regression that allows for "
                "overdispersion.",
                columns=[outcome.target, *outcome.companions.values()],
            )
        ]
        if count := int(np.sum(y.values != np.round(y.values))):
            notes.append(
                Message.note(
                    "fractional-count",
                    f"{name} is not a whole number in {counted(count, 'row')}. The fit needs only "
                    "that the variables multiply its mean. If it is a rate, explain the count "
                    "itself, with an exposure.",
                    columns=[outcome.target],
                )
            )
        return notes

    def warnings(self, outcome: Outcome, columns: Columns) -> list[Message]:
        if outcome.exposure is None:
            return []
        return advice.logarithm_warnings(columns[outcome.exposure], columns[outcome.target])

    def related_columns(
        self, chosen: Family[Any], outcome: Outcome, columns: Columns
    ) -> list[Column]:
        found = self._evident_exposure(chosen, outcome, columns)
        return [] if found is None else [found.column]

    def _evident_exposure(
        self, chosen: Family[Any], outcome: Outcome, columns: Columns
    ) -> Exposure | None:
        """The exposure that the values show, if the response may be a count that lacks one."""
        counts = columns[outcome.target]
        is_open = chosen is self or (chosen.is_least_squares and outcome.positive is None)
        if not is_open or outcome.companions or not are_counts(counts):
            return None
        others = [column for column in columns.values() if column is not counts]
        return likely_exposure(counts, others, chosen is self or looks_like_a_count(counts))

    def offers(
        self, chosen: Family[Any], outcome: Outcome, columns: Columns, predictors: Collection[str]
    ) -> list[Message]:
        counts = columns[outcome.target]
        switch = self.remedy(counts.name)
        if found := self._evident_exposure(chosen, outcome, columns):
            return [advice.exposure_offer(counts, found, switch, is_shown=True)]
        if chosen is not self and not (chosen.is_least_squares and looks_like_a_count(counts)):
            return []
        named = (
            x for x in columns.values() if x is not counts and looks_like_an_exposure(x, counts)
        )
        return [
            advice.exposure_offer(counts, Exposure(x, "population"), switch, is_shown=False)
            for x in islice(named, 1)
        ]

    def check(self, y: Response, name: str) -> None:
        if (count := int(np.sum(y.values < 0))) > 0:
            raise InputError(
                f"A count cannot be negative, and {quoted(name)} is in {counted(count, 'row')}: "
                f"as low as {y.values.min():g}."
            )
        super().check(y, name)

    def horizon(self, outcome: Outcome, columns: Columns, y: Response) -> Horizon | None:
        if outcome.exposure is None:
            return None
        values = columns[outcome.exposure].values
        typical = float(f"{np.median(values):.3g}")
        return Horizon(outcome.exposure, typical, float(values.min()), float(values.max()))

    def predicted(self, target: str, event: str) -> str:
        return f"mean count of {target}"

    def multiplied(self, outcome: Outcome) -> str:
        rate = super().multiplied(outcome)
        return f"{rate} per unit of {quoted(outcome.exposure)}" if outcome.exposure else rate

    def n_events(self, y: Response) -> float:
        return float(y.values.sum())

    def described(self, outcome: Outcome, y: Response) -> list[str]:
        return [f"The counts added up to {self.n_events(y):,.10g}."]

    def checks(self, model: FittedModel, unseen: PredictedRows | None) -> Iterator[Check]:
        if unseen is not None:
            yield rate_check(unseen, model.outcome.exposure)
        yield from dispersion_checks(model)
