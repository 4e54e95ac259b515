"""What a user should know about a design before trusting results from it."""

from dataclasses import replace

import numpy as np
from scipy import stats

from solar_engine.problem.copies import first_copies
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.grams import gram, partial_correlations
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem
from solar_engine.solvers.lar.paths import entry_order
from solar_engine.solvers.refit import refit
from solar_engine.solvers.subsets.searches import backward_steps
from solar_engine.tables.design import Design
from solar_engine.wording import counted, listed, named, quoted

_CANDIDATES, _FEW = 20, 5
_ALMOST_EXACT = 1e-3  # of the response's sum of squares
_MANY_LEVELS = 40
_UNEVEN = 0.1  # effective rows for each row
_STRONG_SKEW = 1.5
_EXTREME = 6  # interquartile ranges beyond a quartile


def duplicate_notes(design: Design) -> list[str]:
    varying = design.scales > 1e-12 * np.abs(design.problem.X[0])
    firsts = first_copies(design.problem.X, np.where(varying, design.scales, np.inf))
    copies = np.flatnonzero(varying & (firsts != np.arange(len(firsts))))
    notes = []
    if len(copies):
        pairs = (f"{quoted(design.names[j])} of {quoted(design.names[firsts[j]])}" for j in copies)
        notes.append(
            "Some variables are duplicates, at most in other units, and no method can tell them "
            f"apart: {listed(pairs)}."
        )
    if constant := [design.names[j] for j in np.flatnonzero(~varying)]:
        absorbed = design.plan.absorbed
        where = f"within each {quoted(absorbed)}" if absorbed else "once prepared"
        notes.append(f"Never selected, being constant {where}: {named(constant)}.")
    problem = design.problem
    if len(problem.controls):
        spanned = np.setdiff1d(problem.controls, refit(problem, copies[:0]).columns)
        if len(spanned):
            names = named(design.names[column] for column in spanned)
            notes.append(f"No coefficient for {names}: the other controls already account for it.")
    return notes


def power_notes(design: Design) -> list[str]:
    centred = sorted(Powers.of(design.problem).centred)
    if not centred:
        return []
    return [
        f"As given, {named(design.names[j] for j in centred)} are hard to tell apart: they are "
        "powers or products of values far from zero. The methods rank and test their centred "
        "versions, and one that is selected brings in its lower terms. Coefficients are in your "
        "units, and nearly cancel: use them together, and with all their digits."
    ]


def grouping_hints(design: Design) -> list[str]:
    """A category with dozens of levels is usually a place or a person, and not a cause."""
    choices = design.plan.choices
    widths = {x: len(span) for x, span in design.encoding.spans.items() if x not in choices.keep}
    return [
        f"{quoted(name)} becomes {width} variables. To learn what matters in any {name}, and not "
        "which ones stand out, test the models on whole groups of rows, grouped by it."
        for name, width in widths.items()
        if width >= _MANY_LEVELS and choices.split_by is None
    ]


def design_warnings(design: Design) -> list[str]:
    """What needs a decision before any result is trusted."""
    warnings, count = leak_warnings(design), design.problem.effective_rows
    if count < _UNEVEN * len(design.y):
        warnings.append(
            f"The weights are so uneven that the {len(design.y):,} rows count for about "
            f"{count:,.0f}. Check the largest weights: a few rows decide every result."
        )
    if design.plan.choices.missing == "median" and design.filled:
        warnings.append(
            f"Filling {named(design.filled)} with the median biases the results: a filled "
            "column's effect is partly credited to the columns that correlate with it, which can "
            "then be selected though they have none. Set missing values to “auto”, which "
            "estimates them from the other predictors, or leave those rows out."
        )
    return warnings


def leak_warnings(design: Design) -> list[str]:
    """Whether a few columns reproduce the response, as a total's parts do."""
    target = design.plan.choices.target
    versions = {target: design.columns[target].values, design.response: design.y}
    for response, y in versions.items():  # before any logarithm, and after
        if fit := _near_exact_fit(replace(design, y=y)):
            names = named(design.names[column] for column in np.sort(fit.columns))
            is_sum = np.allclose(fit.coefficients, 1, atol=0.01) and len(fit.columns) > 1
            is_sum = is_sum and abs(fit.intercept) < 0.01 * y.std()
            relation = "is the sum of" if is_sum else "follows from"
            return [
                f"{quoted(response)} {relation} {names}, exactly or almost. If that holds by "
                f"definition, leave {'them' if len(fit.columns) > 1 else 'it'} out: otherwise the "
                "methods will only rediscover the definition."
            ]
    return []


def _near_exact_fit(design: Design) -> LinearFit | None:
    problem = Problem.of(design.X, design.y)
    order = entry_order(problem, min(_CANDIDATES, len(design.y) // 3))
    order = refit(problem, order).columns
    correlations = partial_correlations(gram(problem, problem.rows, order), 0)
    steps = [(order[kept], rss) for kept, rss in backward_steps(correlations)]
    best, total = steps[0][1], steps[-1][1]
    few = [(columns, rss) for columns, rss in steps if len(columns) <= _FEW]
    # The smallest set that does nearly as well as all the candidates, or else the largest.
    enough = [step for step in few if step[1] <= 2 * best + 1e-12 * total]
    columns, rss = enough[-1] if enough else few[0]
    return refit(problem, columns) if rss < _ALMOST_EXACT * total else None


def response_hints(design: Design) -> list[str]:
    y, name = design.y, quoted(design.response)
    low, high = np.quantile(y, [0.25, 0.75])
    if len(np.unique(y)) <= 2:
        return []
    hints = []
    skew = stats.skew(y)
    if abs(skew) > _STRONG_SKEW:
        can_log = skew > 0 and y.min() > 0 and design.response == design.plan.choices.target
        advice = " Its logarithm will probably suit a linear model better." if can_log else ""
        hints.append(f"{name} is strongly skewed, so a few rows weigh heavily.{advice}")
    excess = np.maximum(y - high, low - y)
    if high > low and (count := int(np.sum(excess > _EXTREME * (high - low)))):
        worst = int(excess.argmax())
        hints.append(
            f"{name} has {counted(count, 'extreme value')}. The furthest is {y[worst]:,.10g} in "
            f"data row {design.plan.rows[worst] + 1:,}, against a median of {np.median(y):,.10g}."
        )
    return hints
