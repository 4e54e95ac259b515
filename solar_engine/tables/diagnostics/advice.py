"""What a user should know about a design before trusting results from it."""

from dataclasses import replace

import numpy as np
from scipy import stats

from solar_engine.messages import Message, Remedy, warnings_among
from solar_engine.problem.copies import first_copies
from solar_engine.problem.powers import Powers
from solar_engine.problem.splits import periods
from solar_engine.runtime.caching import remembered
from solar_engine.solvers.refit import refit
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.common_codes import common_code_warnings
from solar_engine.tables.diagnostics.grouping.advice import grouping_warnings, many_level_hints
from solar_engine.tables.diagnostics.leaks import leak_warnings
from solar_engine.tables.diagnostics.outlier_notes import outlier_warnings
from solar_engine.tables.diagnostics.row_order import autocorrelation_hints
from solar_engine.tables.study.outcome import outcome_offers
from solar_engine.tables.study.plan import other_ways_with_missing
from solar_engine.wording import briefly, counted, listed, named, quoted

_FEW = 5
_UNEVEN = 0.1  # effective rows for each row
_EVENTS_A_LEVEL = 5
_STRONG_SKEW = 1.5
_EXTREME = 6  # interquartile ranges beyond a quartile


def duplicate_notes(design: Design) -> list[Message]:
    """Notes on matrix columns that are duplicates, constants or redundant controls."""
    varying = design.scales > 1e-12 * np.abs(design.problem.X[0])
    firsts = first_copies(design.problem.X, np.where(varying, design.scales, np.inf))
    copies = np.flatnonzero(varying & (firsts != np.arange(len(firsts))))
    notes: list[Message] = []
    if len(copies):
        pairs = (f"{quoted(design.names[j])} of {quoted(design.names[firsts[j]])}" for j in copies)
        text = (
            "Some variables are duplicates, at most in other units, and no method can tell them "
            f"apart: {listed(pairs)}."
        )
        spare, spans = set(copies.tolist()), design.encoding.spans
        whole = [name for name, span in spans.items() if span and spare.issuperset(span)]
        whole = [name for name in whole if name not in design.plan.choices.keep]
        notes.append(
            Message.note(
                "duplicates",
                text,
                remedies=[remedies.leave_out(whole)] if whole else [],
                columns=design.sources_of([*copies, *firsts[copies]]),
            )
        )
    if constant := np.flatnonzero(~varying).tolist():
        absorbed = design.plan.absorbed
        where = f"within each {quoted(absorbed)}" if absorbed else "once prepared"
        names = named(design.names[j] for j in constant)
        notes.append(
            Message.note(
                "constant-terms",
                f"Never selected, being constant {where}: {names}.",
                columns=[*design.sources_of(constant), *filter(None, [absorbed])],
            )
        )
    problem = design.problem
    if len(problem.controls):
        spanned = np.setdiff1d(problem.controls, refit(problem, copies[:0]).columns)
        if len(spanned):
            names = named(design.names[column] for column in spanned)
            notes.append(
                Message.note(
                    "redundant-controls",
                    f"No coefficient for {names}: the other controls already account for it.",
                    columns=design.sources_of(spanned),
                )
            )
    return notes


def power_notes(design: Design) -> list[Message]:
    """A note on powers and products so collinear that the methods use their centred versions."""
    centred = sorted(Powers.of(design.problem).centred)
    if not centred:
        return []
    return [
        Message.note(
            "centred-powers",
            f"As given, {named(design.names[j] for j in centred)} are hard to tell apart: they are "
            "powers or products of values far from zero. The methods rank and test their centred "
            "versions, and one that is selected brings in its lower terms. Coefficients are in "
            "your units, and nearly cancel: use them together, and with all their digits.",
            columns=design.sources_of(centred),
        )
    ]


def design_warnings(design: Design) -> list[Message]:
    """The warnings about a design, each of which needs a decision before a result is trusted."""
    return [*data_warnings(design), *_order_warnings(design)]


def data_warnings(design: Design) -> list[Message]:
    """The warnings about a design that hold however its rows are split for validation."""
    finders = (
        leak_warnings,
        common_code_warnings,
        grouping_warnings,
        outlier_warnings,
        _weight_warnings,
        _imputation_warnings,
        _matching_warnings,
    )
    found = [warning for find in finders for warning in find(design)]
    of_the_outcome = design.family.warnings(design.plan.choices, design.columns)
    return [*design.plan.warnings, *of_the_outcome, *warnings_among(_offers(design)), *found]


def design_hints(design: Design) -> list[Message]:
    """Hints on changes of preparation that would probably improve the analysis."""
    finders = (response_hints, many_level_hints, autocorrelation_hints)
    found = [hint for find in finders for hint in find(design)]
    return [*found, *design.code_hints, *design.order_offers]


def _weight_warnings(design: Design) -> list[Message]:
    name, count = design.plan.choices.weights, design.problem.effective_rows
    if name is None or count >= _UNEVEN * len(design.y):
        return []
    # A column that is no longer the weights would otherwise become a predictor.
    stays_out = {} if name in design.plan.predictors else {"exclude": [name]}
    return [
        Message.warning(
            "uneven-weights",
            f"The weights are so uneven that the {len(design.y):,} rows count for about "
            f"{count:,.0f}.",
            "Check the largest weights: a few rows decide every result.",
            [replace(remedies.NO_WEIGHTS, add=stays_out)],
            columns=[name],
        )
    ]


def _order_warnings(design: Design) -> list[Message]:
    problem = design.problem
    if not problem.is_ordered:
        return []
    try:
        periods(problem, 2)
    except ValueError as error:
        has_times = problem.times is None or np.ptp(problem.times) > 0
        ways_out = [remedies.NO_ORDER, remedies.NO_GROUPS] if has_times else [remedies.NO_ORDER]
        return [
            Message.warning("no-order-in-time", str(error), "Most methods cannot run.", ways_out)
        ]
    return []


def _matching_warnings(design: Design) -> list[Message]:
    """Warn of a control with a level for every few events, which biases ratios away from 1."""
    if not (needed := design.family.words.for_matched_sets):
        return []
    sizes = {x: len(design.encoding.spans[x]) + 1 for x in design.plan.choices.keep}
    return [
        Message.warning(
            "matched-sets",
            f"The control {quoted(name)} has {size:,} levels for "
            f"{counted(design.problem.n_informative, 'event')}, which exaggerates every ratio.",
            "For matched pairs, a ratio can come out as the square of the true one. Matched sets "
            f"need {needed}, which Solar lacks.",
            columns=[name],
        )
        for name, size in sizes.items()
        if size > max(_FEW, design.problem.n_informative / _EVENTS_A_LEVEL)
    ]


def _imputation_warnings(design: Design) -> list[Message]:
    rule = design.plan.choices.missing
    if not design.imputed or (rule != "median" and design.family.is_least_squares):
        return []
    if rule != "median":
        return [
            Message.warning(
                "imputation-bias",
                f"Estimating the missing values of {named(design.imputed)} can bias the "
                f"{design.family.ratio}s.",
                "A column that goes with being missing can then seem to have an effect. Leave the "
                "incomplete rows out to check the result.",
                other_ways_with_missing(design.is_incomplete, rule),
                columns=design.imputed,
            )
        ]
    return [
        Message.warning(
            "median-bias",
            f"Filling {named(design.imputed)} with the median biases the results.",
            "A filled column's effect is partly credited to the columns that correlate with it, "
            "which can then be selected though they have none. Estimate the missing values from "
            "the other predictors, as the “auto” setting does, or leave those rows out.",
            other_ways_with_missing(design.is_incomplete, "median"),
            columns=design.imputed,
        )
    ]


def response_hints(design: Design) -> list[Message]:
    return [*(x for x in _offers(design) if x.severity == "hint"), *_shape_hints(design)]


@remembered
def _offers(design: Design) -> list[Message]:
    return outcome_offers(design.columns, design.plan.choices, design.plan.predictors)


def _shape_hints(design: Design) -> list[Message]:
    y, name = design.y, quoted(design.response_name)
    target = design.plan.choices.target
    low, high = np.quantile(y, [0.25, 0.75])
    is_scored = design.columns[target].is_scored
    if len(np.unique(y)) <= 2 or is_scored or not design.family.is_least_squares:
        return []
    hints: list[Message] = []
    skew = stats.skew(y)
    if abs(skew) > _STRONG_SKEW:
        can_log = skew > 0 and y.min() > 0 and not design.is_logged
        gist = f"{name} is strongly skewed, so a few rows weigh heavily."
        advice = "Its logarithm will probably suit a linear model better."
        label = f"Explain the logarithm of {briefly([design.response_name])}"
        logged = Remedy(label, add={"log": [design.response_name]}, is_recommended=True)
        skewed = Message.hint("skewed-response", gist, columns=[target])
        hints.append(skewed.replaced(detail=advice, remedies=[logged]) if can_log else skewed)
    excess = np.maximum(y - high, low - y)
    if high > low and (count := int(np.sum(excess > _EXTREME * (high - low)))):
        worst = int(excess.argmax())
        hints.append(
            Message.hint(
                "extreme-responses",
                f"{name} has {counted(count, 'extreme value')}.",
                f"The furthest is {y[worst]:,.10g} in data row {design.plan.rows[worst] + 1:,}, "
                f"against a median of {np.median(y):,.10g}.",
                columns=[target],
            )
        )
    return hints
