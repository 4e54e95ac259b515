"""The question of one variable's effect, adjusted for controls that double selection chooses."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np

from solar_engine.analysis.explaining.chances import step_points
from solar_engine.analysis.questions.caveats import UsedErrors, caveats, errors_used
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.questions.records import with_keys
from solar_engine.analysis.questions.tested_rows import for_tests
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import hand_picked
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.errors import InputError
from solar_engine.inference.effect import Effect, Estimate, effect_of
from solar_engine.inference.regression import Errors
from solar_engine.messages import Message
from solar_engine.selectors.options import check_share
from solar_engine.tables.design import Design
from solar_engine.wording import find_column, named, quoted

QUALIFYING = ("one-line", "weak-prior")  # the codes of the notes that belong beside the estimate
_ONE_LINE = (
    "The estimate is the slope of one straight line for all rows, which can differ from the "
    "average effect, even in sign."
)


@dataclass(frozen=True, kw_only=True)
class EffectRequest:
    """Which variable's effect to estimate, with which standard errors and at what level."""

    of: str = ""  # a column of the table, or one level of a category
    errors: Errors = "auto"
    level: float = 0.05
    complete_cases: bool = False  # leave out the rows with missing values, and impute none


@dataclass(frozen=True, eq=False)
class EffectAnswer:
    """The answer to an `EffectRequest`: the estimate, the kind of errors used, and notes."""

    request: EffectRequest  # with `of` as the matrix names it
    errors: UsedErrors
    effect: Effect
    notes: list[Message]
    points: float = np.nan  # an odds ratio for the variable's usual step, in percentage points
    rows_tested: int | None = None  # unknown in an answer that an earlier version saved


def estimable_columns(design: Design) -> dict[str, int]:
    """The columns of the matrix that can change by themselves, as squares and products cannot."""
    own = map(design.encoding.term_of, design.plan.predictors)
    return {design.names[j]: j for term in own for j in term.straight}


def estimate_effect(analysis: Analysis, design: Design, request: EffectRequest) -> EffectAnswer:
    check_share("level", request.level, may_be_one=False)
    design, notes = for_tests(
        design,
        design.sources_of([_column_of(request.of, design)])[0],
        complete_cases=request.complete_cases,
        seed=analysis.seed,
    )
    column, used = _column_of(request.of, design), errors_used(request.errors, design)
    own = design.terms.of_column(column)
    made_of_it = [x for x in design.terms if x is not own and own.sources[0] in x.sources]
    warm_up(family=design.family)
    effect, separates = effect_of(
        design.problem,
        column,
        barred=[j for term in made_of_it for j in term.span],
        unabsorbed=[x.as_given for x in design.completed or [design]],
        errors=request.errors,
        alpha=request.level,
        completed=[x.problem for x in design.completed],
        seed=analysis.seed,
    )
    notes += caveats(design, request.errors)
    if made_of_it:
        notes.append(
            Message.note(
                "one-line",
                f"{named(term.name for term in made_of_it)} cannot stay fixed while "
                f"{quoted(own.name)} changes, and is left out. {_ONE_LINE}",
                columns=(x for term in made_of_it for x in term.sources),
            )
        )
    if own.spline_columns:
        notes.append(
            Message.note(
                "one-line", f"{quoted(own.name)} may bend. {_ONE_LINE}", columns=own.sources
            )
        )
    if separates:
        notes.append(
            Message.note(
                "weak-prior",
                f"Separation would make this {design.family.ratio} 0 or infinite. A weak prior "
                "keeps it finite, so trust its direction and not its size.",
                columns=own.sources,
            )
        )
    name, points = design.names[column], np.nan
    if design.family.has_points:
        points = step_points(hand_picked(design, [name, *effect.controls]), column, effect.coef)
    return EffectAnswer(replace(request, of=name), used, effect, notes, points, len(design.y))


def _column_of(name: str, design: Design) -> int:
    estimable, spans, plan = estimable_columns(design), design.encoding.spans, design.plan
    name = find_column(
        name, dict.fromkeys([*estimable, *spans, *plan.left_out, plan.choices.target])
    )
    if name in estimable:
        return estimable[name]
    if name not in spans:
        why = f"left out ({plan.left_out[name]})" if name in plan.left_out else "the response"
        raise InputError(f"The effect of {quoted(name)} cannot be estimated: it is {why}.")
    if len(spans[name]) == 0:
        how = "shrunk" if name in plan.choices.shrink else "absorbed as a control"
        raise InputError(f"{quoted(name)} is {how}, so its levels get no estimates here.")
    if design.encoding.term_of(name).has_levels:
        levels = named(design.names[j] for j in spans[name])
        raise InputError(f"{quoted(name)} has several levels. Name one of {levels}.")
    return spans[name].start


def _to_record(found: EffectAnswer) -> dict[str, Any]:
    return with_keys(asdict(found), request="cause")


def _from_record(record: dict[str, Any]) -> EffectAnswer:
    def numbers(saved: dict[str, Any]) -> Estimate:
        return Estimate(**{x.name: float(saved[x.name]) for x in fields(Estimate)})

    saved = record["effect"]
    effect = Effect(
        **vars(numbers(saved)), controls=saved["controls"], unadjusted=numbers(saved["unadjusted"])
    )
    points = float(record.get("points", np.nan))
    return EffectAnswer(
        EffectRequest(**record["cause"]),
        record["errors"],
        effect,
        record["notes"],
        points,
        record.get("rows_tested"),
    )


def _relabelled(found: EffectAnswer, labels: Mapping[str, str]) -> EffectAnswer:
    effect = replace(found.effect, controls=[labels[name] for name in found.effect.controls])
    request = replace(found.request, of=labels[found.request.of])
    notes = [note.renamed(labels) for note in found.notes]
    return replace(found, request=request, effect=effect, notes=notes)


QUESTION: Question[EffectRequest, EffectAnswer] = Question(
    name="effect",
    label="the effect of one variable",
    default=EffectRequest(),
    answer=estimate_effect,
    request_of=lambda found: found.request,
    to_record=_to_record,
    from_record=_from_record,
    relabelled=_relabelled,
    subject="of",
)
