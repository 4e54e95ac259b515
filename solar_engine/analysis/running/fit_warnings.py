"""Warnings that show only once the models are fitted, such as separation or too few events."""

from collections.abc import Mapping

from solar_engine.analysis.registry import leading
from solar_engine.analysis.running.checking import as_fitted
from solar_engine.analysis.running.results import MethodResult
from solar_engine.messages import Message
from solar_engine.tables import remedies
from solar_engine.tables.diagnostics.leaks import is_near_exact, leak_warning, leak_warnings
from solar_engine.tables.study.roles import rests_on_one_row
from solar_engine.wording import counted, listed, named

_EVENTS_A_COEFFICIENT = 10
_FEW_EVENTS = 20


def fit_warnings(models: Mapping[str, MethodResult]) -> list[Message]:
    lead, every = models[leading(models)], list(models.values())
    own = lead.design.family.fit_warnings(as_fitted(lead))
    return [*_leak(lead), *_separation(lead, every), *_few_events(lead), *own, *_single_rows(every)]


def _leak(lead: MethodResult) -> list[Message]:
    """Warn of a leak that only the leading model finds, among many columns or shrunk levels."""
    design, size = lead.design, len(lead.fit.columns)
    if not design.family.is_least_squares:
        return []
    is_exact = 0 < size <= len(design.y) / 3 and is_near_exact(design.y, lead.predictions, size)
    if not is_exact or leak_warnings(design):
        return []
    return [leak_warning(design, design.response_name, lead.fit, design.y.std())]


def _single_rows(models: list[MethodResult]) -> list[Message]:
    """Warn of selected variables that differ in only one row, as a product of levels can."""
    design, selected = models[0].design, {j for model in models for j in model.found.tolist()}
    if not (lone := [j for j in sorted(selected) if rests_on_one_row(design.X[:, j])]):
        return []
    text = f"Selected, but resting on a single row: {named(design.names[j] for j in lone)}."
    return [
        Message.warning(
            "rests-on-one-row",
            text,
            "Such a variable only fits that row, and says nothing of others.",
            columns=design.sources_of(lone),
        )
    ]


def _separation(lead: MethodResult, models: list[MethodResult]) -> list[Message]:
    design = lead.design
    columns = sorted({j for model in models for j in model.separating.tolist()})
    if not columns:
        return []
    who = listed(model.label for model in models if len(model.separating))
    sources = design.sources_of(lead.separating)
    can_leave = 0 < len(sources) < len(design.plan.predictors)
    return [
        Message.warning(
            "separation",
            f"Some rows' outcomes follow without exception from "
            f"{named(design.described(design.names[j] for j in columns), 4)} (separation).",
            f"For {who}, the best coefficients would be infinite. A weak prior keeps them finite, "
            "so trust their direction and not their size. Leave out a column that is known only "
            "after the outcome.",
            [remedies.leave_out(sources)] if can_leave else [],
            columns=design.sources_of(columns),
        )
    ]


def _few_events(lead: MethodResult) -> list[Message]:
    design, size = lead.design, len(lead.fit.columns)
    if (has_event := design.family.events(design.response)) is None:
        return []
    count = design.problem.n_informative
    is_reversed = count < has_event.sum()
    events = f"The event is {'absent from' if is_reversed else 'in'} only {counted(count, 'row')}"
    if count < _EVENTS_A_COEFFICIENT * size:
        return [
            Message.warning(
                "few-events-a-coefficient",
                f"{events}, for the {counted(size, 'coefficient')} of {lead.label}'s model.",
                f"With under {_EVENTS_A_COEFFICIENT} for each, the ratios tend to lie too far "
                "from 1, and the selection is unsteady.",
            )
        ]
    if count < _FEW_EVENTS:
        return [
            Message.warning(
                "few-events", f"{events}.", "So few can reveal only a very strong effect."
            )
        ]
    return []
