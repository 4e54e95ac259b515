"""What the reported table and the effect of one variable both need to know of the rows."""

from typing import Literal

import numpy as np
import pandas as pd

from solar_engine.inference.regression import Errors, Filled, kind_of_errors
from solar_engine.messages import Message, Remedy
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics import design_warnings
from solar_engine.tables.plan import other_ways_with_missing
from solar_engine.tables.row_order import autocorrelation_hints
from solar_engine.wording import named, quoted

UsedErrors = Errors | Literal["autocorrelated"]
_FEW_GROUPS = 10
_LARGE = 0.25  # one group's share of the rows


def errors_used(errors: Errors, design: Design) -> UsedErrors:
    problem = design.problem
    if problem.is_ordered and problem.units is None and errors in ("auto", "cluster"):
        return "autocorrelated"
    return kind_of_errors(errors, problem)


def filled_cells(design: Design) -> Filled:
    spans = design.encoding.spans
    return {spans[name].start: design.columns[name].is_missing for name in design.filled}


def caveats(design: Design, errors: Errors) -> list[str]:
    problem = design.problem
    notes = [*design_warnings(design), *autocorrelation_hints(design), *_shared_values(design)]
    is_dependent = problem.is_ordered or problem.units is not None
    if errors == "classical" or (errors == "hc3" and is_dependent):
        alike = "independent" if errors == "hc3" else "independent, with equal noise"
        text = f"The standard errors that you chose hold only if the rows are {alike}."
        automatic = Remedy("Use automatic standard errors", request={"errors": "auto"})
        notes.append(Message(text, remedies=[automatic]))
    if problem.is_ordered and problem.units is None:
        notes.append(
            "The rows are in time order, so the fit allows for noise that follows its own past. "
            "Its coefficients may differ from the comparison's."
        )
    units = problem.times if problem.units is None else problem.units
    if units is not None and (count := len(np.unique(units))) < _FEW_GROUPS:
        kind = "times" if problem.units is None else "groups"
        notes.append(f"With only {count} {kind}, the intervals are wide and little can pass.")
    if (
        problem.units is not None
        and (share := np.bincount(problem.units).max() / len(design.y)) > _LARGE
    ):
        notes.append(
            f"One group holds {share:.0%} of the rows, so the intervals may be somewhat too narrow."
        )
    return [*notes, *_filling_caveats(design)]


def _filling_caveats(design: Design) -> list[str]:
    if not (filled := filled_cells(design)):
        return []
    gists = []
    if design.plan.absorbed:
        gists.append(
            f"The missing values were filled without regard to {quoted(design.plan.absorbed)}, "
            "which can bias the estimates."
        )
    sources = {design.terms.of_column(column).sources[0] for column in filled}
    derived = list(design.terms)[len(design.encoding.encoders) :]
    if rough := [term.name for term in derived if sources.intersection(term.sources)]:
        gists.append(
            f"Filled values enter {named(rough)}, and the intervals do not allow for that."
        )
    ways = other_ways_with_missing(design.is_incomplete, design.plan.choices.missing)
    dropping = [way for way in ways if way == remedies.DROP_INCOMPLETE]
    return [
        Message(x, "Leave the incomplete rows out to check the result.", dropping) for x in gists
    ]


def _hardly_varies_within(values: np.ndarray, levels: np.ndarray) -> bool:
    """Not "never": two suburbs of one name, or a typing error, must not silence the warning."""
    numbers = pd.Series(values)
    within = numbers - numbers.groupby(levels).transform("mean")
    return bool(within.var() < 0.05 * numbers.var())


def _shared_values(design: Design) -> list[str]:
    """A suburb's income has as many values as there are suburbs, however many sales there are."""
    if design.problem.units is not None:
        return []
    predictors = [design.columns[name] for name in design.plan.predictors]
    for category in sorted(predictors, key=lambda column: -len(column.levels)):
        if not _FEW_GROUPS <= len(category.levels) <= len(design.y) / 2:
            continue
        shared = [
            column.name
            for column in predictors
            if column.kind != "category" and _hardly_varies_within(column.values, category.values)
        ]
        if shared:
            return [
                Message(
                    f"These hardly vary within the levels of {quoted(category.name)}: "
                    f"{named(shared)}.",
                    "Their intervals are too narrow until you test the models on whole groups of "
                    "rows, grouped by it.",
                    [remedies.whole_groups(category.name, design.plan.choices)],
                )
            ]
    return []
