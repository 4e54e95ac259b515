"""The notes at the foot of a journal table: its rows, its method, and what it leaves out."""

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.ratios import multiplied
from solar_engine.analysis.questions.inference import Inference
from solar_engine.analysis.questions.missing import IMPUTED
from solar_engine.analysis.validating.cross_validation import N_FOLDS, CrossValidation
from solar_engine.messages import Message
from solar_engine.reporting import formats
from solar_engine.reporting.journal.remarks import selector_label
from solar_engine.tables.design import Design
from solar_engine.tables.study.studied import LONGEST_SHOWN
from solar_engine.wording import capital, counted, listed, quoted

ERRORS = {
    "classical": "classical",
    "hc3": "robust (HC3)",
    "cluster": "clustered (CR2)",
    "autocorrelated": "autocorrelation-robust",
}
_SOURCES = {"hc3": " (MacKinnon and White, 1985)", "cluster": " (Bell and McCaffrey, 2002)"}
_MOST_PAIRS, _MOST_NAMED = 4, 10


def cited_errors(kind: str) -> str:
    """The name of a kind of standard errors, with its citation if it has one."""
    return f"{ERRORS[kind]} standard errors{_SOURCES.get(kind, '')}"


def model_name(design: Design) -> str:
    return capital(design.family.words.regression) if design.family.ratio else "Linear regression"


def rows_used(given: Design, design: Design, notes: list[Message]) -> str:
    """A sentence on the rows behind a table: their number, events, groups and missing values.

    `given` has all the rows of the analysis, and `design` those that were tested, as `notes` say.
    """
    size, choices = f"N = {len(design.y):,}", design.plan.choices
    if (n_events := design.family.n_events(design.response)) is not None:
        size += f", with {n_events:,.0f} events"
    if choices.split_by:
        groups = len(np.unique(design.columns[choices.split_by].values))
        size += f", in {counted(groups, 'group')} of {choices.split_by}"
    if choices.where:
        size += f", where {quoted(choices.where, LONGEST_SHOWN)}"
    if choices.weights:
        size += f", weighted by {choices.weights}"
    if drawn := [name for note in notes if note.code == IMPUTED for name in note.columns]:
        n_rows = int(np.any([design.columns[name].is_missing for name in drawn], axis=0).sum())
        size += f"; missing values in {counted(n_rows, 'row')} had multiple imputation"
    elif design.imputed:  # in an answer that an earlier version saved
        how = "replaced by the median" if choices.missing == "median" else "estimated"
        size += f"; missing values were {how} in {counted(int(design.is_incomplete.sum()), 'row')}"
    if n_lost := len(given.y) - len(design.y):
        size += (
            f"; {counted(n_lost, 'other row')} lacked a value, and served only for the selection"
        )
        size += " and its fit"
    return f"{size}."


def validation(design: Design) -> str:
    """The kind of validation in words, such as "5-fold cross-validation"."""
    if design.plan.choices.validation == "latest":
        return f"{N_FOLDS} later periods, each predicted from the rows before it"
    return f"{N_FOLDS}-fold cross-validation"


def uncertainty(design: Design, errors: str) -> str:
    """Say what a reader needs, beyond the kind of standard errors, to reproduce the intervals."""
    words = "Intervals use Student's t"
    if errors != "classical" or design.family.ratio:
        words += " with Satterthwaite's degrees of freedom"
    if design.as_given.is_ordered and design.problem.clusters is None and not design.family.ratio:
        words = f"The fit is generalised least squares, for autoregressive noise. {words}"
    return f"{words}."


def unseen_fit(found: Inference, design: Design, cross_validation: CrossValidation) -> str:
    """A sentence on the cross-validated fit of the table's model; blank until that is known."""
    assert found.options.model is not None
    if not (measures := cross_validation.measures(found.options.model)):
        return ""
    words, label = design.family.words, selector_label(found)
    if np.isnan(measures["r2"]):
        return f"The model of {label} could not be tested on unseen rows."
    named = {words.ranking: words.ranking.lower()} | ({words.r2: "r2"} if words.is_r2_usual else {})
    fit = listed(
        f"{x} {formats.with_decimals(measures[key], 2)}"
        for x, key in named.items()
        if key in measures
    )
    return f"Fit of the model of {label} on unseen rows ({validation(design)}): {fit}."


def measure_key(design: Design) -> str:
    """A sentence on what a ratio or a percentage change measures; blank for plain coefficients."""
    if design.family.ratio:
        return f"Each {design.family.ratio} multiplies {multiplied(design)}."
    if design.is_logged:
        return f"Changes are in the geometric mean, from a model of {design.response_name}."
    return ""


def adjustment(found: Inference) -> str:
    return "hierarchical testing of correlated groups" if found.report.has_tree else "Holm's method"


def whole_model(found: Inference) -> str:
    """A sentence on the test of all variables at once; blank if no one fit has them all.

    It is blank too if that test fails while a term or a group passes, which is the sharper finding.
    """
    if found.report.method == "double-selection" or np.isnan(found.overall_p_value):
        return ""
    level, table = found.options.level, found.report.table
    if found.overall_p_value > level and (found.groups or (table["p_adjusted"] <= level).any()):
        return ""
    return f"Test of the whole model: {formats.p_statement(found.overall_p_value)}."


def method(found: Inference, design: Design, *, has_levels: bool) -> str:
    """Sentences on how a regression table's estimates, intervals and p-values were computed."""
    count = counted(found.n_terms, "candidate variable")
    how = f"Estimates are from one fit of all {count}"
    if found.report.method == "double-selection":
        how = f"Each estimate has controls chosen by double selection from {count}"
    splines = (
        [f"natural cubic splines for {listed(found.curves, _MOST_NAMED)}"] if found.curves else []
    )
    if intercepts := splines + [
        f"{'random' if term in design.shrunk else 'fixed'} intercepts for {term.name}"
        for term in design.terms
        if not term.span
    ]:
        how += f", with {listed(intercepts)}"
    sentences = [
        f"{how}; standard errors are {ERRORS[found.errors]}.",
        uncertainty(design, found.errors),
        measure_key(design),
        f"P-values are adjusted for all candidates by {adjustment(found)}; confidence intervals "
        "(CI) are not adjusted.",
        whole_model(found),
        "A category has one p-value, for all its levels together." if has_levels else "",
    ]
    return " ".join(filter(None, sentences))


def not_shown(found: Inference, shown: pd.Index, n_cut: int) -> str:
    """Sentences on the candidates that a table omits, and why. `n_cut` were cut for length."""
    table, label = found.report.table, selector_label(found)
    others = table[~table["is_part"] & ~table.index.isin(shown)]
    fates = np.select(
        [others["obstacle"] != "", others["p_value"].isna()],
        ["and untestable", "and so not tested"],
        "and not significant after the adjustment",
    )
    sentences = [f"The full table has {n_cut:,} more."] if n_cut else []
    for fate in dict.fromkeys(fates):
        names = others.index[fates == fate]
        which = (
            listed(names, _MOST_NAMED) if len(names) <= _MOST_NAMED else f"{len(names):,} variables"
        )
        sentences.append(f"Not shown, as not selected by {label} {fate}: {which}.")
    return " ".join([*sentences, *(note.gist for note in found.notes if note.code == "aliased")])


def correlates(rows: pd.DataFrame) -> str:
    """A sentence naming close correlates, which can make a good predictor fail its test."""
    pairs = [f"{name} with {listed(x, 3)}" for name, x in rows["correlates"].items() if x]
    more = f"; and {len(pairs) - _MOST_PAIRS:,} more" if len(pairs) > _MOST_PAIRS else ""
    return f"Closely correlated: {'; '.join(pairs[:_MOST_PAIRS])}{more}." if pairs else ""
