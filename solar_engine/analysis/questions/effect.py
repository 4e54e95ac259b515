"""The question of one variable's effect, adjusted for controls that double selection chooses."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.chances import step_points
from solar_engine.analysis.questions.bends import BENDS, as_lines
from solar_engine.analysis.questions.caveats import UsedErrors, caveats, errors_used
from solar_engine.analysis.questions.consequences import effect_doubts
from solar_engine.analysis.questions.missing import to_impute, without_blank_levels
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.questions.records import with_keys, with_tuples
from solar_engine.analysis.questions.subgroups import (
    MOST_LEVELS,
    Subgroups,
    can_split,
    split_effect,
)
from solar_engine.analysis.questions.tested_rows import for_tests
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import hand_picked
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.inference.effect import Effect, Estimate, effect_of
from solar_engine.inference.regression import Errors
from solar_engine.messages import Message, warnings_among
from solar_engine.selectors.options import check_share
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.grouping.advice import code_questions
from solar_engine.wording import find_column, named, quoted

# The codes of the notes that belong beside the estimate.
QUALIFYING = ("one-line", BENDS, "weak-prior")
_ONE_LINE = (
    "The estimate is the slope of one straight line for all rows, which can differ from the "
    "average effect, even in sign."
)


@dataclass(frozen=True, kw_only=True)
class EffectRequest:
    """Which variable's effect to estimate, for which subgroups, and with which kind of test."""

    of: str = ""  # a column of the table, or one level of a category
    by: str | None = None  # a category, for an estimate within each of its levels
    after: tuple[str, ...] = ()  # the columns not measured before it, which are never controls
    errors: Errors = "auto"
    level: float = 0.05
    complete_cases: bool = False  # leave out the rows with missing values, and impute none


@dataclass(frozen=True, eq=False)
class EffectAnswer:
    """The effect of one variable. Only the attributes below are public.

    Attributes
    ----------
    coef, se, lower, upper, p_value : float
        The estimate for all rows, on the scale of the model: for a ratio, its logarithm.
    controls : list of str
        What was held fixed.
    unadjusted : Estimate
        The first five, from a fit of the variable by itself.
    by : DataFrame or None
        The first five and `rows`, for each level of the category that splits the effect.
    p_differ : float or None
        The p-value of the test that the effect is the same in all those levels.
    rows_tested : int
        How many rows the estimate used.
    notes : list of str
        All that was done to the table, and what limits the estimate.
    warnings : list of str
        The notes that need a decision.
    """

    request: EffectRequest  # with `of` as the matrix names it
    errors: UsedErrors
    effect: Effect
    notes: list[Message]
    points: float = np.nan  # an odds ratio for the variable's usual step, in percentage points
    rows_tested: int | None = None  # unknown in an answer that an earlier version saved
    subgroups: Subgroups | None = None

    coef = property(lambda self: self.effect.coef)
    se = property(lambda self: self.effect.se)
    lower = property(lambda self: self.effect.lower)
    upper = property(lambda self: self.effect.upper)
    p_value = property(lambda self: self.effect.p_value)
    controls = property(lambda self: self.effect.controls)
    unadjusted = property(lambda self: self.effect.unadjusted)

    @property
    def by(self) -> pd.DataFrame | None:
        if self.subgroups is None:
            return None
        estimates, rows = self.subgroups.estimates, self.subgroups.rows
        levels = pd.Index(estimates, name=self.request.by)
        return pd.DataFrame(map(vars, estimates.values()), levels).assign(rows=pd.Series(rows))

    @property
    def p_differ(self) -> float | None:
        return None if self.subgroups is None else self.subgroups.p_value

    @property
    def warnings(self) -> list[Message]:
        return warnings_among(self.notes)


def estimable_columns(design: Design) -> dict[str, str]:
    """The labels of the matrix that can have an effect, each with its column of the table.

    Squares and products cannot change by themselves, and blanks that are imputed are no level.
    """
    encoding = without_blank_levels(design, to_impute(design)).encoding
    terms = {name: encoding.term_of(name) for name in design.plan.predictors}
    return {encoding.terms.labels[j]: name for name, term in terms.items() for j in term.straight}


def possible_controls(design: Design) -> list[str]:
    """The predictors that can be controls or not, unlike those whose levels have intercepts."""
    return [name for name in design.plan.predictors if design.encoding.spans[name]]


def splitting_columns(design: Design) -> dict[str, Column]:
    """The columns by whose levels an effect can be split."""
    names = [*design.plan.predictors, design.plan.choices.split_by]
    return {x: design.columns[x] for x in names if x and can_split(design.columns[x])}


def estimate_effect(analysis: Analysis, design: Design, request: EffectRequest) -> EffectAnswer:
    check_share("level", request.level, may_be_one=False)
    subject = estimable_columns(design)[_label_of(request.of, design)]
    request = _checked(request, design, subject)
    codes = code_questions(design, subject)  # before the tests add curves of their own
    design, notes = for_tests(
        design.without(request.after) if request.after else design,
        subject,
        complete_cases=request.complete_cases,
        seed=analysis.seed,
    )
    column = design.names.index(_label_of(request.of, design))
    used = errors_used(request.errors, design)
    own = design.terms.of_column(column)
    made_of_it = [x for x in design.terms if x is not own and own.sources[0] in x.sources]
    warm_up(family=design.family)
    effect, separates, adjustment = effect_of(
        design.problem,
        column,
        barred=[j for term in made_of_it for j in term.span],
        unabsorbed=[x.as_given for x in design.completed or [design]],
        errors=request.errors,
        alpha=request.level,
        completed=[x.problem for x in design.completed],
        seed=analysis.seed,
    )
    subgroups = None
    if request.by is not None:
        by = design.columns[request.by]
        subgroups, some_separate = split_effect(design, by, adjustment, request.level)
        separates |= some_separate
    doubts = effect_doubts(design, column, effect, request.level, request.after)
    notes = [*codes, *doubts, *notes, *caveats(design, request.errors)]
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
        which = "an estimated" if subgroups else "this"
        notes.append(
            Message.note(
                "weak-prior",
                f"Separation would make {which} {design.family.ratio} 0 or infinite. A weak prior "
                "keeps it finite, so trust its direction and not its size.",
                columns=own.sources,
            )
        )
    name, points = design.names[column], np.nan
    if design.family.has_points:
        points = step_points(hand_picked(design, [name, *effect.controls]), column, effect.coef)
    request = replace(request, of=name)
    effect = replace(effect, controls=as_lines(effect.controls, design, notes))
    return EffectAnswer(request, used, effect, notes, points, len(design.y), subgroups)


def _checked(request: EffectRequest, design: Design, subject: str) -> EffectRequest:
    """The request with `by` and `after` as the table spells them, or else a refusal."""
    plan = design.plan
    names = dict.fromkeys([*design.columns, *plan.left_out])
    after = dict.fromkeys(find_column(name, names) for name in request.after)
    if subject in after:
        raise InputError(f"{quoted(subject)} cannot have been measured after itself.")
    possible = possible_controls(design)
    if grouping := [x for x in after if x in plan.predictors and x not in possible]:
        raise InputError(f"The levels of {named(grouping)} have intercepts. Leave it out instead.")
    by = None if request.by is None else find_column(request.by, names)
    if by is not None and (by == subject or by in after or by not in splitting_columns(design)):
        if by in plan.left_out:
            why = f"it is left out ({plan.left_out[by]})"
        elif by == subject or by in after:
            why = "only a column that was measured before the variable can split it"
        else:
            why = f"that takes a predictor with 2 to {MOST_LEVELS} values"
        raise InputError(f"The effect cannot be split by {quoted(by)}: {why}.")
    return replace(request, by=by, after=tuple(x for x in after if x in possible))


def _label_of(name: str, design: Design) -> str:
    """The label in the matrix of the variable or level that a user named, or else a refusal."""
    estimable, spans, plan = estimable_columns(design), design.encoding.spans, design.plan
    name = find_column(
        name, dict.fromkeys([*estimable, *spans, *plan.left_out, plan.choices.target])
    )
    if name in estimable:
        return name
    if name not in spans:
        why = f"left out ({plan.left_out[name]})" if name in plan.left_out else "the response"
        raise InputError(f"The effect of {quoted(name)} cannot be estimated: it is {why}.")
    if len(spans[name]) == 0:
        how = "shrunk" if name in plan.choices.shrink else "absorbed as a control"
        raise InputError(f"{quoted(name)} is {how}, so its levels get no estimates here.")
    labels = [label for label, source in estimable.items() if source == name]
    if len(labels) > 1:
        raise InputError(f"{quoted(name)} has several levels. Name one of {named(labels)}.")
    return labels[0]


def _to_record(found: EffectAnswer) -> dict[str, Any]:
    return with_keys(asdict(found), request="cause")


def _from_record(record: dict[str, Any]) -> EffectAnswer:
    def numbers(saved: dict[str, Any]) -> Estimate:
        return Estimate(**{x.name: float(saved[x.name]) for x in fields(Estimate)})

    saved = record["effect"]
    effect = Effect(
        **vars(numbers(saved)),
        controls=saved["controls"],
        unadjusted=numbers(saved["unadjusted"]),
        has_faint_confounders=saved.get("has_faint_confounders", False),
    )
    if split := record.get("subgroups"):
        estimates = {level: numbers(x) for level, x in split["estimates"].items()}
        split = Subgroups(**split | {"estimates": estimates, "p_value": float(split["p_value"])})
    points = float(record.get("points", np.nan))
    return EffectAnswer(
        EffectRequest(**with_tuples(record["cause"])),
        record["errors"],
        effect,
        record["notes"],
        points,
        record.get("rows_tested"),
        split,
    )


def _relabelled(found: EffectAnswer, labels: Mapping[str, str]) -> EffectAnswer:
    effect = replace(found.effect, controls=[labels[name] for name in found.effect.controls])
    by, after = found.request.by, tuple(labels.get(x, x) for x in found.request.after)
    by = by and labels.get(by, by)
    request = replace(found.request, of=labels[found.request.of], by=by, after=after)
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
