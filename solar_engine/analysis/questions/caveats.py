"""The kind of standard errors that tests on a design use, and the caveats that go with them."""

from typing import Literal

import numpy as np

from solar_engine.inference.double_selection import rows_allow_all_columns
from solar_engine.inference.regression import Errors, Regression, kind_of_errors
from solar_engine.messages import Message, Remedy
from solar_engine.problem.intercepts.absorbing import within
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.advice import data_warnings
from solar_engine.tables.diagnostics.row_order import autocorrelation_hints
from solar_engine.wording import briefly, named

UsedErrors = Errors | Literal["autocorrelated"]
_OF_THE_COMPARISON = ("imputation-bias", "median-bias")  # the tests impute for themselves
_FEW_GROUPS = 10
_BEYOND_CHANCE = 3.5  # standard errors
_LARGE = 0.25  # one group's share of the rows


def errors_used(errors: Errors, design: Design) -> UsedErrors:
    problem = design.problem
    if problem.is_ordered and problem.clusters is None and errors in ("auto", "cluster"):
        return "autocorrelated"
    return kind_of_errors(errors, problem)


def caveats(design: Design, errors: Errors) -> list[Message]:
    """Notes and warnings on what limits the tests on a design's rows."""
    problem = design.problem
    notes = [x for x in data_warnings(design) if x.code not in _OF_THE_COMPARISON]
    notes += [hint.replaced(severity="warning") for hint in autocorrelation_hints(design)]
    notes += _related_to_their_levels(design)
    is_dependent = problem.is_ordered or problem.clusters is not None
    assumes_noise = errors == "classical" and design.family.has_free_variance
    if assumes_noise or (errors in ("classical", "hc3") and is_dependent):
        alike = "independent, with equal noise" if assumes_noise else "independent"
        text = f"The standard errors that you chose hold only if the rows are {alike}."
        automatic = Remedy("Use automatic standard errors", request={"errors": "auto"})
        notes.append(Message.warning("unsuited-errors", text, remedies=[automatic]))
    if problem.is_ordered and problem.clusters is None and design.family.ratio:
        notes.append(
            Message.note(
                "errors-by-period",
                "The rows are in time order, so the standard errors allow for related rows within "
                "a period. A drift that outlasts the periods can still pass as an effect.",
            )
        )
    elif problem.is_ordered and problem.clusters is None:
        notes.append(
            Message.note(
                "autoregressive-noise",
                "The rows are in time order, so the fit allows for noise that follows its own "
                "past. Its coefficients may differ from the comparison's.",
            )
        )
    weights = problem.weights
    if weights.mean() >= 2 and np.allclose(weights, weights.round()):
        notes.append(
            Message.note(
                "weights-are-not-counts",
                f"The weights are not read as counts of cases: the tests rest on {len(weights):,} "
                "rows. If a row stands for that many independent cases, give each its own row.",
            )
        )
    clusters = problem.times if problem.clusters is None else problem.clusters
    if clusters is not None and (count := len(np.unique(clusters))) < _FEW_GROUPS:
        kind = "times" if problem.clusters is None else "groups"
        notes.append(
            Message.note(
                "few-clusters",
                f"With only {count} {kind}, the intervals are wide and little can pass.",
            )
        )
    if (
        problem.clusters is not None
        and (share := np.bincount(problem.clusters).max() / len(design.y)) > _LARGE
    ):
        notes.append(
            Message.note(
                "one-large-cluster",
                f"One group holds {share:.0%} of the rows, so the intervals may be somewhat too "
                "narrow.",
            )
        )
    return notes


def _related_to_their_levels(design: Design) -> list[Message]:
    """Warn where Hausman's check finds columns related to random intercepts, which assume not."""
    if not design.shrunk or not rows_allow_all_columns(design.problem):
        return []
    every = np.arange(len(design.names))

    def estimates(problem: Problem) -> Floats:
        return Regression(problem, every, "classical").t_tests(every)[:, :2].T

    shrunk, errors = estimates(design.problem)
    moved = {}
    for term, levels in zip(design.shrunk, design.levels, strict=True):
        fixed, wider = estimates(within(design.as_given, levels))
        chance = np.sqrt(np.maximum(wider**2 - errors**2, 0.0))
        if (is_moved := np.abs(fixed - shrunk) > np.maximum(errors, _BEYOND_CHANCE * chance)).any():
            moved[term.name] = every[is_moved]
    if not moved:
        return []
    columns = np.unique(np.concatenate(list(moved.values())))
    names = dict.fromkeys(design.terms.of_column(j).name for j in columns)
    as_controls = [
        Remedy(
            f"Compare only within each {briefly([x])}", add={"keep": [x]}, remove={"shrink": [x]}
        )
        for x in moved
    ]
    return [
        Message.warning(
            "related-to-levels",
            f"The estimates of {named(names, 4)} partly reflect differences between the levels of "
            f"{named(moved)}.",
            "Within the levels alone, they move by more than a standard error. That is the safer "
            "comparison, but columns that vary only between levels get no test.",
            as_controls,
            columns=[*moved, *design.sources_of(columns)],
        )
    ]
